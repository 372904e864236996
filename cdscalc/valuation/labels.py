"""Tenors and rates as the texts that results and assumptions show."""

from __future__ import annotations

from cdscalc.arrays import Array, Floats, Ints, Labels
from cdscalc.days import term_label


def term_labels(terms: Ints) -> Array:
    return Labels.shown(terms, term_label).array()


def in_percent(values: Floats) -> Labels:
    return Labels.shown(values, lambda value: f"{value * 100:g}%")

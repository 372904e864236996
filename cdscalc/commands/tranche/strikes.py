"""The strikes of tranches, as users write them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.engine.base_correlation import BaseCurve
from cdscalc.engine.tranches import Strikes
from cdscalc.errors import refuse
from cdscalc.models.quantities import STRIKE
from cdscalc.spelling.numbers import Style

FRACTIONS_OR_PERCENT = "could be fractions or percent. Write 3 or 3% for three percent."


def span_labels(strikes: Strikes) -> list[str]:
    pairs = zip(strikes.attach.tolist(), strikes.detach.tolist(), strict=True)
    return [f"{attach * 100:g}-{detach * 100:g}%" for attach, detach in pairs]


def as_decimals(typed: Sequence[object]) -> Floats:
    """A number is in percent, and a text says its own unit."""
    return np.array([STRIKE.measure(strike, Style()).value for strike in typed])


def look_like_fractions(strikes: Floats) -> bool:
    """Whether strikes without a unit were written like 0.03 rather than 3."""
    return bool(strikes.max() <= 0.01 and ((strikes > 0) & (strikes < 0.01)).any())


class Fault(NamedTuple):
    row: int
    message: str


def first_fault(strikes: Strikes) -> Fault | None:
    """The first tranche that is reversed, or that overlaps an earlier one."""
    attach, detach = strikes
    labels = span_labels(strikes)
    for row, label in enumerate(labels):
        if attach[row] >= detach[row]:
            return Fault(row, f"{label} is reversed or empty. The lower strike comes first.")
        for earlier in range(row):
            if max(attach[row], attach[earlier]) < min(detach[row], detach[earlier]):
                return Fault(row, f"{label} overlaps {labels[earlier]}. Give each alone.")
    return None


def typed_tranches(ends: Sequence[float | str]) -> Strikes:
    """From --tranches, which has each attachment and then its detachment."""
    decimals = _typed_strikes(ends, "--tranches")
    strikes = Strikes(attach=decimals[::2], detach=decimals[1::2])
    if fault := first_fault(strikes):
        raise refuse(fault.message, column="--tranches")
    return strikes


def typed_base_curve(pairs: Sequence[tuple[float | str, float]]) -> BaseCurve:
    strikes = _typed_strikes([strike for strike, _ in pairs], "--base-correlation")
    correlations = np.array([correlation for _, correlation in pairs])
    if len(set(strikes)) < len(strikes):
        raise refuse("has a strike twice. Remove one.", column="--base-correlation")
    order = np.argsort(strikes)
    return BaseCurve(strikes[order], correlations[order])


def _typed_strikes(typed: Sequence[float | str], flag: str) -> Floats:
    strikes = as_decimals(typed)
    has_a_unit = any(isinstance(strike, str) for strike in typed)
    if not has_a_unit and look_like_fractions(strikes):
        raise refuse(f"these strikes {FRACTIONS_OR_PERCENT}", column=flag)
    return strikes

"""Values as the columns of a report."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from cdscalc.arrays import Array, Floats, Ints, Labels, bp, pct
from cdscalc.conventions.dates import as_dates
from cdscalc.conventions.days import term_label
from cdscalc.models.quantities import PER_BP, Quantity
from cdscalc.models.record import Declared, Record, declared
from cdscalc.models.units import Dated
from cdscalc.report import Table


def one_row(**values: Any) -> Table:
    return {
        name: np.array([v], object if isinstance(v, str) else None).ravel()
        for name, v in values.items()
    }


def joined(tables: Sequence[Table]) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def term_labels(terms: Ints) -> Array:
    return Labels.shown(terms, term_label).array()


def in_percent(values: Floats) -> Labels:
    return Labels.shown(values, lambda value: f"{value * 100:g}%")


def echoed(field: Declared, values: Array | Labels) -> Table:
    """An input as an output column, with its unit in its name."""
    if isinstance(values, Labels):
        return {field.name: values.array()}
    if isinstance(field.unit, Dated):
        return {field.name: as_dates(values)}
    if isinstance(field.unit, Quantity) and field.unit.per != 1:
        return {field.name + field.unit.suffix: (bp if field.unit.per == PER_BP else pct)(values)}
    return {field.name: values}


def echo(
    record: type[Record], present: Collection[str], names: str, values: Mapping[str, Any]
) -> Table:
    """Some of the `values`. A name marked ? is left out unless the user gave it."""
    table: Table = {}
    for marked in names.split():
        name = marked.rstrip("?")
        if name == marked or name in present:
            table |= echoed(declared(record)[name], values[name])
    return table

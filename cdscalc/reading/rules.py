"""A record's own rules, applied to columns. `models/rules.py` says how they are written."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Labels, group
from cdscalc.findings import RowChecks
from cdscalc.models import rules
from cdscalc.models.columns import BY_CELL, AnyColumn, TextColumn, one_of
from cdscalc.models.record import Record, declared
from cdscalc.models.units import TEXT
from cdscalc.reading.cells import Parsed
from cdscalc.spelling.text import BY_FORMAT


class _Checked(NamedTuple):
    value: object  # as the model holds it
    fault: str


def with_field_rule(record: type[Record], name: str, cells: Parsed) -> Parsed:
    """The cells as the field's validators leave them: each is refused, changed or as it was."""
    validate = rules.field_rule(record, name)
    if validate is None:
        return cells
    unit = declared(record)[name].unit or TEXT
    is_read = ~cells.blank & cells.faults.equals("")
    # A model tells 4 from 400% where a unit is read by column, so those are distinct too.
    distinct = group(_codes(cells.values), cells.bare.astype(np.int8), is_read.astype(np.int8))

    def checked(row: int) -> _Checked:
        if not is_read[row]:
            return _Checked(None, cells.faults[row])
        value = unit.in_model(cells.values[row], bare=bool(cells.bare[row]))
        try:
            return _Checked(validate(value), fault="")
        except ValueError as error:
            return _Checked(None, str(error))

    outcomes = [checked(row) for row in distinct.first.tolist()]
    held = [unit.in_column(outcome.value) for outcome in outcomes]
    if isinstance(cells.values, Labels):
        values: Array | Labels = Labels.of(held).take(distinct.of)
    else:
        values = np.array(held, cells.values.dtype)[distinct.of]
    faults = Labels.of(outcome.fault for outcome in outcomes).take(distinct.of)
    return cells._replace(values=values, faults=faults)


def _codes(values: Array | Labels) -> Array:
    return values.codes if isinstance(values, Labels) else values


def check_row_rules(record: type[Record], columns: dict[str, AnyColumn], checks: RowChecks) -> None:
    """On the rows that are sound so far, once for each distinct combination of a rule's fields."""
    fields = declared(record)
    for rule in rules.row_rules(record):
        used = [(columns[name], fields[name].unit or TEXT) for name in rule.fields]
        keys = [_codes(column.values) for column, _ in used]
        keys += [column.bare.astype(np.int8) for column, _ in used]
        distinct = group(*keys, checks.good.astype(np.int8))
        faults = [
            rule.fault([unit.in_model(c.values[row], bare=bool(c.bare[row])) for c, unit in used])
            if not checks.bad[row]
            else ""
            for row in distinct.first.tolist()
        ]
        checks.reject_with(rule.fields[0], Labels.of(faults).take(distinct.of))


def check_exclusive(record: type[Record], columns: dict[str, AnyColumn], checks: RowChecks) -> None:
    for names in record.file_rules.exclusive:
        one_of([columns[name] for name in names], checks, needed=False)


def with_currency_marks(currency: TextColumn, marks: Labels, checks: RowChecks) -> TextColumn:
    """`marks` are the currencies that one column's amounts were written with, as in €10m."""
    by_format: Bools = marks.map(lambda mark: mark.endswith(BY_FORMAT), bool)
    marks = marks.relabel(lambda mark: mark.removesuffix(BY_FORMAT))
    takes_mark = ~marks.equals("") & ~currency.given
    marked = marks.relabel(lambda mark: rules.marked_currency(mark, stated=""))
    codes = currency.values.replace(takes_mark, marked)
    pairs = group(marks.codes, codes.codes)
    clashes = Labels.of(rules.mark_clash(marks[row], codes[row]) for row in pairs.first)
    clash = clashes.take(pairs.of)
    # A cell's format is often just the workbook's default, so a stated currency outranks it.
    checks.reject(~clash.equals("") & ~by_format, "currency", clash.__getitem__)
    checks.warn(~clash.equals("") & by_format, "currency", clash.__getitem__)
    return currency._replace(values=codes, origin=np.where(takes_mark, BY_CELL, currency.origin))

"""A sheet and some options as a record's columns: the option fills what the sheet leaves blank."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from cdscalc.arrays import Bools, Labels, group
from cdscalc.errors import InputError, Problem, flag_of, refuse
from cdscalc.findings import Places, RowChecks
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.columns import BY_CELL, BY_OPTION, Column, default_column, uniform
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Declared, Record, declared, mark_clash
from cdscalc.models.units import Dated, Unit
from cdscalc.reading.cells import Parsed, joined_text, parse, style_of
from cdscalc.reading.headers import Found
from cdscalc.spelling.numbers import NO_UNIT, Style
from cdscalc.spelling.text import BY_FORMAT, is_column


def parse_options(
    record: type[Record], fills: Mapping[str, Any], style: Style
) -> dict[str, Parsed]:
    """Options that stand for columns. In Python each may be a whole column."""
    parsed, problems = {}, []
    for name, given in fills.items():
        unit, cells = declared(record)[name].unit, Cells.of(given if is_column(given) else [given])
        own_style = style_of([(unit, cells)], style._replace(decimal=None))
        parsed[name] = parse(unit, cells, own_style)
        faults = filter(None, parsed[name].faults.values)
        problems += [Problem(text, column=flag_of(name)) for text in faults]
    if problems:
        raise InputError(problems)
    return parsed


def places_of(sheet: Sheet | None, fills: Mapping[str, Any]) -> Places:
    sizes = {name: len(given) for name, given in fills.items() if is_column(given)}
    if sheet:
        sizes[sheet.source] = len(sheet.lines)
    if len(set(sizes.values())) > 1:
        lengths = ", ".join(f"{name} has {size}" for name, size in sizes.items())
        raise refuse(f"the columns differ in length: {lengths}.")
    if sheet:
        return Places.of(sheet.files, sheet.lines)
    lines = np.arange(1, max(sizes.values()) + 1) if sizes else np.zeros(1, np.int64)
    return Places.of(Labels.filled("", len(lines)), lines)


def parse_sheet(sheet: Sheet, found: Mapping[str, Found], style: Style) -> dict[str, Parsed]:
    columns = [(match.field.unit, sheet.columns[at]) for at, match in found.values()]
    style = style_of(columns, style, semicolons=sheet.semicolons)._replace(
        from_1904=sheet.from_1904
    )
    return {
        name: parse(
            match.field.unit and match.field.unit.under(sheet.headers[at]),
            sheet.columns[at],
            style,
            sheet.units.get(name, NO_UNIT) if match.unit == NO_UNIT else match.unit,
        )
        for name, (at, match) in found.items()
    }


def styles_met(columns: Iterable[tuple[Unit | None, Cells]]) -> Iterator[str]:
    """The reading options that some of these cells give something to decide."""
    for unit, cells in columns:
        text = "" if isinstance(cells.values, np.ndarray) else joined_text(cells.values)
        if isinstance(unit, Quantity) and ("." in text or "," in text):
            yield "decimal"
        if isinstance(unit, Dated) and re.search(r"(?m)^\s*\d\d?[/-]\d\d?[/-]", text):
            yield "date_order"


def merge(
    field: Declared, count: int, cells: Parsed | None, option: Parsed | None, *, required: bool
) -> Column[Any]:
    """Each row's cell, else the option, else the default."""
    column = default_column(field, count, blank=required)
    for origin, layer in ((BY_OPTION, option), (BY_CELL, cells)):
        if layer is not None and not layer.blank.all():
            given = ~layer.blank
            column = column._replace(
                values=_overlay(column.values, given, _stretched(layer.values, count)),
                origin=_overlay(column.origin, given, uniform(np.int8(origin), count)),
                bare=_overlay(column.bare, given, _stretched(layer.bare, count)),
            )
    if isinstance(column.values, np.ndarray):
        column.values.flags.writeable = False
    return column


def _stretched(values: Any, count: int) -> Any:
    size = len(values.codes if isinstance(values, Labels) else values)
    return values if size == count else uniform(values[0], count)


def _overlay(base: Any, where: Bools, values: Any) -> Any:
    if where.all():
        return values
    return (
        base.replace(where, values) if isinstance(base, Labels) else np.where(where, values, base)
    )


def is_overruled(column: Column[Any], option: Parsed) -> bool:
    """Whether every row has its own value, and some differ from the option's."""
    typed = _stretched(option.values, len(column.origin))
    own, other = (v.array() if isinstance(v, Labels) else v for v in (column.values, typed))
    return bool((column.origin == BY_CELL).all() and (own != other).any())


def reject_cells(checks: RowChecks, sheet: Sheet, parsed: Mapping[str, Parsed]) -> Bools:
    """Returns the rows that could not be split into cells, of which no more is said."""
    unread = np.zeros(checks.places.size, bool)
    if sheet.faults:
        places = list(zip(sheet.files.array().tolist(), sheet.lines.tolist(), strict=True))
        unread = np.array([place in sheet.faults for place in places], bool)
        checks.reject(unread, "", lambda row: sheet.faults[places[row]])
    for name, cells in parsed.items():
        if any(cells.faults.values):
            checks.reject(~cells.faults.equals("") & ~unread, name, cells.faults.__getitem__)
    return unread


def with_marks(currency: Column[Labels], marks: Labels, checks: RowChecks) -> Column[Labels]:
    """An amount written as €10m gives its row's currency, or must agree with it."""
    marks = _stretched(marks, len(currency.origin))
    # A cell's format is often just the workbook's default, so a stated currency outranks it.
    by_format = marks.map(lambda mark: mark.endswith(BY_FORMAT), bool)
    marks = marks.relabel(lambda mark: mark.removesuffix(BY_FORMAT))
    fills = ~marks.equals("") & ~currency.given
    codes = currency.values.replace(fills, marks.relabel(lambda m: "USD" if m == "$" else m))
    pairs = group(marks.codes, codes.codes)
    clashes = Labels.of(codes[r] and mark_clash(marks[r], codes[r]) for r in pairs.first)
    clash = clashes.take(pairs.of)
    checks.reject(~clash.equals("") & ~by_format, "currency", clash.__getitem__)
    checks.warn(~clash.equals("") & by_format, "currency", clash.__getitem__)
    return currency._replace(values=codes, origin=np.where(fills, BY_CELL, currency.origin))

"""A sheet as its layout declares it: with the rows that count, and a meaning for each column."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from functools import cache, partial

import numpy as np

from cdscalc.arrays import Ints
from cdscalc.days import NO_DATE
from cdscalc.errors import InputError, quoted, refuse
from cdscalc.formats.sheet import Cells, Meaning, Sheet, UnderLayout, editable_copy
from cdscalc.models.kinds import IGNORE
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Record, declared
from cdscalc.models.units import DAY, encoded
from cdscalc.reading.cells import parse, style_of
from cdscalc.reading.headers import Headers, split_header
from cdscalc.reading.layouts import recoding
from cdscalc.reading.layouts.changes import refuse_changes, with_mappings
from cdscalc.reading.layouts.constants import constants_of
from cdscalc.reading.layouts.filtering import Filtered, column_of, filtered
from cdscalc.reading.layouts.fitting import Entry, Fit, distinct_headers, fit_of
from cdscalc.reading.layouts.footers import unbalanced_total
from cdscalc.reading.layouts.remarks import warnings_of
from cdscalc.reading.layouts.soundness import refuse_if_unsound
from cdscalc.reading.layouts.stored import Stored, as_toml
from cdscalc.spelling.numbers import BARE, DECIMAL_MARKS, UNIT_WORDS, UNITS, HeaderUnit, Style


def laid_out(
    sheet: Sheet,
    stored: Stored,
    record: type[Record],
    mappings: Headers,
    typed: Mapping[str, object],
    date: datetime.date | None,
) -> Sheet:
    """`mappings` are those of --column, and `typed` the options that outrank a constant.

    `date` is the valuation date, if an option gives it.
    """
    layout = stored.layout
    refuse_if_unsound(stored, record)
    sheet = editable_copy(sheet)
    sheet.headers = distinct_headers(sheet)
    fit = with_mappings(fit_of(layout, sheet.headers), stored, mappings, sheet)
    refuse_changes(fit, stored, sheet)
    _refuse_unstated_units(fit.entries, stored, record)

    sheet, dropped = _rows_that_count(sheet, fit, stored, date)
    if layout.encoding:
        sheet.notes = [note for note in sheet.notes if note != sheet.encoding_note]
    sheet.layout = UnderLayout(
        name=stored.name,
        kind=layout.kind,
        is_shipped=stored.is_shipped,
        style=Style(DECIMAL_MARKS.get(layout.decimal or ""), date_order=layout.date_order),
        dropped=dropped,
        place_of=partial(_place_of, stored, fit.entries),
    )
    sheet = _with_meanings(sheet, fit, stored)
    constants = constants_of(sheet, stored, record, typed)
    for field, text in constants.values.items():
        cells = Cells([text], np.zeros_like(sheet.lines))
        sheet.add(cells, Meaning(field, yields=layout.others == "read"))
    sheet.notes += [*constants.notes, *warnings_of(fit, stored, sheet)]
    return sheet


def _rows_that_count(
    whole: Sheet, fit: Fit, stored: Stored, date: datetime.date | None
) -> Filtered:
    """A declared footer counts among the dropped rows, and needs no warning."""
    valuation_day = cache(partial(_valuation_day, date, fit, whole))
    sheet, dropped = filtered(whole, fit.entries, stored, valuation_day)
    if stored.layout.footer and sheet.closing_lines:
        dropped["the row closes the file"] = len(sheet.closing_lines)
        sheet.notes = [note for note in sheet.notes if note.line not in sheet.closing_lines]
        sheet.notes += unbalanced_total(whole, sheet)
    return Filtered(sheet, dropped)


def _valuation_day(date: datetime.date | None, fit: Fit, sheet: Sheet) -> int:
    """That of the option, or else the file's own, or else today."""
    header = next((h for h, entry in fit.entries.items() if entry.rule.field == "date"), None)
    if date is None and header is not None:
        cells = recoding.recoded(column_of(sheet, header), fit.entries[header].rule, str, str)
        latest = int(parse(DAY, cells, style_of([(DAY, cells)], Style())).values.max())
        if latest != NO_DATE:
            return latest
    return encoded(date or datetime.date.today())


def _place_of(stored: Stored, entries: Mapping[str, Entry], header: str) -> str:
    """The quotes of a wide file have no header of their own, and go by its first column."""
    wide = (entry for entry in entries.values() if entry.rule.tenor or entry.rule.name)
    entry = entries.get(header) or (next(wide, None) if header else None)
    return stored.place(*entry.keys) if entry else stored.place("columns")


def _refuse_unstated_units(
    entries: Mapping[str, Entry], stored: Stored, record: type[Record]
) -> None:
    """A header's unit is not guessed at, but neither may Size (mm) be read as units."""
    problems = []
    for header, (rule, keys) in entries.items():
        unit = declared(record)[rule.field].unit if rule.field in declared(record) else None
        is_stated = rule.unit or rule.scale or rule.values or rule.tenor or rule.name
        if not isinstance(unit, Quantity) or is_stated:
            continue
        in_header = split_header(header).unit
        if in_header.scale != 1:
            cure = f"scale = {in_header.scale:.0f}"
        elif unit.divisor(in_header.unit) not in (unit.per, None):
            cure = f'unit = "{UNIT_WORDS[in_header.unit]}"'
        else:
            continue
        message = f"has a unit in its header, and none here. Write {cure}, or scale = 1 for none."
        problems.append(stored.problem(keys, message))
    if problems:
        raise InputError(problems)


def _with_meanings(sheet: Sheet, fit: Fit, stored: Stored) -> Sheet:
    layout = stored.layout
    declared_sheet = editable_copy(sheet)
    for position, header in enumerate(sheet.headers):
        if header in fit.entries:
            cells, meaning = _declared_column(header, fit.entries[header], stored, sheet)
            declared_sheet.columns[position] = cells
            declared_sheet.meanings[header] = meaning
        elif header in fit.new and layout.others != "read":
            declared_sheet.meanings[header] = Meaning(IGNORE)
    for field, headers in layout.joined.items():
        cells = recoding.joined(column_of(sheet, header) for header in headers)
        declared_sheet.add(cells, Meaning(field))
    return declared_sheet


def _declared_column(
    header: str, entry: Entry, stored: Stored, sheet: Sheet
) -> tuple[Cells, Meaning]:
    if entry.rule.field == IGNORE:
        return column_of(sheet, header), Meaning(IGNORE)
    meaning = _meaning(header, entry, stored, sheet)
    cells = _cells(header, entry, stored, sheet)
    if not entry.rule.sign_by:
        return cells, meaning
    amounts, signs = _signed_by_another(cells, entry, stored, sheet)
    return amounts, meaning._replace(signs=signs)


def _meaning(header: str, entry: Entry, stored: Stored, sheet: Sheet) -> Meaning:
    rule = entry.rule
    try:
        tenor = None if rule.tenor is None else recoding.tenor_of(rule.tenor)
    except ValueError as error:
        raise refuse(str(error), sheet.source, sheet.header_line, header) from None
    unit = HeaderUnit(
        unit=UNITS[rule.unit].unit if rule.unit else BARE,
        scale=rule.scale or 1.0,
        currency="" if rule.tenor or rule.name else split_header(header).unit.currency,
        sign=rule.sign or "",
    )
    return Meaning(
        rule.field,
        unit,
        tenor=tenor,
        name=rule.name,
        is_translated=rule.values is not None,
        blanks_are_meant=rule.blank is not None,
        yields=rule.optional and stored.layout.others == "read",
    )


def _cells(header: str, entry: Entry, stored: Stored, sheet: Sheet) -> Cells:
    rule, cells = entry.rule, column_of(sheet, header)
    if rule.per and sheet.layout:
        return recoding.divided(cells, column_of(sheet, rule.per), sheet.layout.style)
    misdated: list[str] = []  # the first such cell speaks for them all

    def why_misdated(text: str) -> str:
        misdated.append(text)
        cause = f"dates such as {quoted(misdated[0])} are not written {rule.format}"
        cure = f"Mend them, or the format at {stored.place(*entry.keys)}."
        return f"{cause}, as the layout {stored.name} says. {cure}"

    def why_unlisted(text: str) -> str:
        meaning = '"buy" or "sell"' if rule.field == "side" else '"its meaning"'
        cure = f"At {stored.place(*entry.keys)}, add {as_toml(text)} = {meaning} to values."
        return f"{quoted(text)} under {header} is not listed by the layout {stored.name}. {cure}"

    return recoding.recoded(cells, rule, why_unlisted, why_misdated)


def _signed_by_another(
    amounts: Cells, entry: Entry, stored: Stored, sheet: Sheet
) -> tuple[Cells, Ints]:
    rule = entry.rule

    def why_unlisted(code: str) -> str:
        cause = f"{quoted(code)} under {rule.sign_by} is not listed by the layout {stored.name}"
        return f"has no sign: {cause}. At {stored.place(*entry.keys)}, add it to signs."

    directions = column_of(sheet, rule.sign_by or "")
    return recoding.with_signs(amounts, directions, rule.signs or {}, why_unlisted)

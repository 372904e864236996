"""Rate tables with a row per date and a column per tenor, and the publishers' forms of them."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cdscalc.days import DAYS, MONTHS, iso
from cdscalc.errors import Problem, refuse
from cdscalc.formats.sheet import Cells, Sheet, editable_copy, only_columns
from cdscalc.reading.headers import Headers
from cdscalc.reading.wide import melt, refuse_unread_tenors, shared_unit, tenor_columns
from cdscalc.spelling.dates import read_date, read_term
from cdscalc.spelling.text import Unreadable, as_text, squeeze

# The headers of each publisher's tenors, in upper case.
_BANK_OF_ENGLAND = re.compile(r"(?P<years>\d+(\.\d+)?)")
_TREASURY = re.compile(r"(?P<count>\d+(\.\d+)?) (?P<unit>MO|MONTH|YR)")
_FRED = re.compile(r"D?GS(?P<count>\d+)(?P<in_months>MO?)?")
_ERIS = re.compile(r"SOFR(?P<tenor>\d+[DWMY])")
# Eris also has a file with a row per tenor.
_ERIS_LIST = ("symbol", "evaluationdate", "faircoupon")

_DAYS_IN_A_MONTH = 30.44
_ROUNDING_OF_MONTHS = 0.01


class _Publisher(NamedTuple):
    """What its files leave unsaid. Their rates are in percent, and their dates month first."""

    currency: str
    type: str
    tenors: dict[int, int]  # by the position of the column


def as_long_table(sheet: Sheet, headers: Headers) -> Sheet:
    """With a row per point, under the usual headers."""
    if set(_ERIS_LIST) <= set(map(squeeze, sheet.headers)):
        return _from_eris_list(sheet)
    if "tenor" in headers.names(sheet):
        return sheet
    if publisher := _bank_of_england(sheet) or _treasury(sheet) or _fred(sheet) or _eris(sheet):
        return _from_publisher(sheet, publisher)
    columns = tenor_columns(sheet, headers)
    refuse_unread_tenors(sheet, headers, columns)
    if not columns:
        return sheet
    tenors = {position: column.tenor for position, column in columns.items()}
    return melt(sheet, tenors, "rate", shared_unit(sheet, columns)).sheet


def _bank_of_england(sheet: Sheet) -> _Publisher | None:
    if sheet.headers[0].lower() != "years:":
        return None
    if "fwd" in sheet.title:
        raise refuse("holds forward rates. Choose the sheet 'spot curve'.", sheet.source)
    tenors = {
        position: _tenor(float(match["years"]), in_years=True)
        for position, match in _matching_headers(sheet, _BANK_OF_ENGLAND).items()
    }
    return _Publisher("GBP", "zero", tenors)


def _treasury(sheet: Sheet) -> _Publisher | None:
    """Anyone may write 5 Yr, but only the Treasury writes 6 Mo and names no currency."""
    matches = _matching_headers(sheet, _TREASURY)
    has_months = any(match["unit"] == "MO" for match in matches.values())
    if not has_months or "currency" in map(squeeze, sheet.headers):
        return None
    tenors = {
        position: _tenor(float(match["count"]), in_years=match["unit"] == "YR")
        for position, match in matches.items()
    }
    return _Publisher("USD", "government", tenors)


def _fred(sheet: Sheet) -> _Publisher | None:
    tenors = {
        position: _tenor(int(match["count"]), in_years=not match["in_months"])
        for position, match in _matching_headers(sheet, _FRED).items()
    }
    return _Publisher("USD", "government", tenors) if tenors else None


def _eris(sheet: Sheet) -> _Publisher | None:
    tenors = {
        position: read_term(match["tenor"], None, days=True)
        for position, match in _matching_headers(sheet, _ERIS).items()
    }
    return _Publisher("USD", "ois", tenors) if tenors else None


def _matching_headers(sheet: Sheet, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
    return {
        position: match
        for position, header in enumerate(sheet.headers)
        if (match := pattern.fullmatch(header.upper()))
    }


def _tenor(count: float, *, in_years: bool) -> int:
    """In whole months if it can be, and otherwise in days, as for the Treasury's 1.5 months."""
    months = 12 * count if in_years else count
    if abs(months - round(months)) < _ROUNDING_OF_MONTHS:
        return MONTHS + round(months)
    return DAYS + round(months * _DAYS_IN_A_MONTH)


def _from_publisher(sheet: Sheet, publisher: _Publisher) -> Sheet:
    date_position = _date_position(sheet)
    wide = editable_copy(sheet)
    for position, header in enumerate(sheet.headers):
        if position in publisher.tenors:
            wide.columns[position] = _with_blank_gaps(sheet.columns[position])
        elif position == date_position:
            wide.headers[position] = "date"
            wide.columns[position] = _month_first(sheet.columns[position])
        else:
            wide.headers[position] = ""
            wide.columns[position] = _constant(None, sheet)
            if header:
                message = "is not a tenor, and is not used."
                wide.notes.append(
                    Problem(message, sheet.source, sheet.header_line, header, rule="")
                )
    long = melt(wide, publisher.tenors, "rate", "pct").sheet
    return _with_currency_and_type(long, publisher.currency, publisher.type)


def _date_position(sheet: Sheet) -> int:
    """The Bank of England has its dates under the corner of its header, which says years."""
    for position, header in enumerate(sheet.headers):
        if squeeze(header).endswith(("date", "years")):
            return position
    raise refuse("has no column of dates.", sheet.source, sheet.header_line)


def _with_blank_gaps(cells: Cells) -> Cells:
    """FRED marks a day without a rate with a point, and a workbook with an error."""
    values, codes = cells.distinct()
    rates = [None if value == "." or isinstance(value, Unreadable) else value for value in values]
    return Cells(rates, codes)


def _month_first(cells: Cells) -> Cells:
    """A cell that is not a date stays as it is, to be refused with its line."""

    def as_iso(value: object) -> object:
        if isinstance(value, str):
            with suppress(ValueError):
                return iso(read_date(value, "mdy"))
        return value

    values, codes = cells.distinct()
    return Cells(list(map(as_iso, values)), codes)


def _from_eris_list(sheet: Sheet) -> Sheet:
    keys = list(map(squeeze, sheet.headers))
    long = only_columns(sheet, [keys.index(key) for key in _ERIS_LIST])
    symbols, dates, rates = long.columns
    tenors = [as_text(symbol).removeprefix("SOFR") for symbol in symbols.values]
    long.headers = ["tenor", "date", "rate pct"]
    long.columns = [Cells(tenors, symbols.codes), _month_first(dates), rates]
    return _with_currency_and_type(long, "USD", "ois")


def _with_currency_and_type(sheet: Sheet, currency: str, kind: str) -> Sheet:
    wider = editable_copy(sheet)
    wider.headers += ["currency", "type"]
    wider.columns += [_constant(currency, sheet), _constant(kind, sheet)]
    return wider


def _constant(value: str | None, sheet: Sheet) -> Cells:
    return Cells([value], np.zeros_like(sheet.lines))

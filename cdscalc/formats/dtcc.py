"""DTCC's public trade reports: their columns, and what the cells hold."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Floats, Ints, Labels, NamedColumns, stack
from cdscalc.days import NO_DATE
from cdscalc.errors import refuse
from cdscalc.formats.sheet import Sheet
from cdscalc.spelling.dates import read_date
from cdscalc.spelling.text import as_text, squeeze

_COLUMNS = {
    "id": "Dissemination Identifier",
    "original": "Original Dissemination Identifier",
    "action": "Action type",
    "event": "Event type",
    "reported": "Event timestamp",
    "asset": "Asset Class",
    "product": "Product name",
    "time": "Execution Timestamp",
    "effective": "Effective Date",
    "maturity": "Expiration Date",
    "venue": "Platform identifier",
    "notional": "Notional amount-Leg 1",
    "currency": "Notional currency-Leg 1",
    "rate": "Fixed rate-Leg 1",
    "other_rate": "Fixed rate-Leg 2",
    "quote": "Spread-Leg 1",
    "notation": "Spread notation-Leg 1",
    "payment": "Other payment amount",
    "payment_type": "Other payment type",
    "payment_currency": "Other payment currency",
    "factor": "Index factor",
    "underlier": "Underlier ID-Leg 1",
    "underlier_kind": "Underlier ID source-Leg 1",
    "other_underlier": "Underlier ID-Leg 2",
    "asset_name": "Underlying Asset Name",
    "fisn": "UPI FISN",
    "upi_name": "UPI Underlier Name",
}
_KEYS = {squeeze(header): key for key, header in _COLUMNS.items()}
_OPTIONAL = ("product", "underlier_kind", "other_underlier", "other_rate")
_UPI_COLUMNS = ("fisn", "upi_name")  # older files name the product instead
_DIGITS_OF_EXCEL = 15
_HUGE = 1e15
_SAMPLE_ROWS = 100
_LONGEST_HEADER = 100
_DAY_IN_NAME = re.compile(r"(?i)_(?:CREDITS|RATES)_(\d{4})_(\d\d)_(\d\d)")
# pandas and spreadsheets save a column of whole numbers with blanks in it as decimals.
_WHOLE_AS_DECIMAL = re.compile(r"\d{1,15}\.0")
_ROUNDED_ID = re.compile(r"(?i)\d{16,}\.0|\d(\.\d+)?e\+?\d+")
_UPFRONT = "UFRO"  # the kind of a payment
_LONGEST_ID = 64  # characters


class Reports(NamedTuple):
    """A row per report. What few rows share is held as bytes or numbers, to keep a year small."""

    id: Array  # bytes, like the next three
    original: Array  # the id that it amends
    reported: Array
    time: Array  # of the dealing
    date: Ints  # of the dealing; NO_DATE for junk
    file_day: Ints
    quote: Floats  # in the column of spreads, in whatever unit
    upfront: Floats  # without a sign; NaN unless there is exactly one
    has_payment: Bools  # of any kind
    texts: NamedColumns  # the other columns, by the short names above

    def text(self, key: str) -> Labels:
        return self.texts.labels(key, len(self.date))


@lru_cache(maxsize=1024)
def _key_of(header: str) -> str | None:
    return _KEYS.get(squeeze(header[:_LONGEST_HEADER]))


def is_report_column(header: str) -> bool:
    return _key_of(header) is not None


def is_report(sheet: Sheet) -> bool:
    return has_report_headers(sheet.headers)


def has_report_headers(headers: Sequence[str]) -> bool:
    return {"id", "action", "time"} <= set(map(_key_of, headers))


def is_of_rates(sheet: Sheet) -> bool:
    """Whether most of a report is of interest rate swaps."""
    return bool(_column(sheet, "asset").equals("IR").mean() > 0.5)


def joined_reports(files: Sequence[Reports]) -> Reports:
    """One below the other. There may be none."""
    if files:
        return stack(files)
    return _as_reports({key: Labels.filled("", 0) for key in _COLUMNS}, NO_DATE)


def report_of(sheet: Sheet) -> Reports:
    """The rows of a file. One that has too many cells has no action."""
    columns = {key: _column(sheet, key) for key in _COLUMNS}
    if _is_respelt(columns):
        message = "has other dates or decimals than DTCC writes. A spreadsheet also spoils its ids."
        raise refuse(f"{message} Give the file as it was published.", sheet.source)
    for key in ("id", "original", "notation"):
        columns[key] = _as_whole_numbers(columns[key], sheet, _COLUMNS[key])
    return _as_reports(columns, _day_of_file(sheet, columns["reported"]))


def _as_reports(columns: dict[str, Labels], file_day: int) -> Reports:
    texts = NamedColumns(columns)
    for key in ("id", "original", "reported", "time", "quote", "payment"):
        del texts[key]
    payments, time = columns["payment"], _as_bytes(columns["time"])
    amount = _numbers(payments)
    lists_several = np.strings.find(_as_bytes(payments), b";") >= 0
    return Reports(
        id=_as_bytes(columns["id"]),
        original=_as_bytes(columns["original"]),
        reported=_as_bytes(columns["reported"]),
        time=time,
        date=_days_of_times(time),
        file_day=np.full(len(time), file_day),
        quote=_numbers(columns["quote"]),
        upfront=_upfronts(payments, amount, columns["payment_type"]),
        has_payment=lists_several | (np.abs(amount) > 0),
        texts=texts,
    )


def _as_bytes(column: Labels) -> Array:
    values = column.values
    if max(map(len, values), default=0) > _LONGEST_ID or not "".join(values).isascii():
        return np.array([text[:_LONGEST_ID].encode() for text in values], bytes)[column.codes]
    return np.array(values, bytes)[column.codes]


def as_texts(column: Array) -> Array:
    """A column of bytes, as the user should see it."""
    return np.array([cell.decode() for cell in column.tolist()], object)


def _numbers(column: Labels) -> Floats:
    """Like `number` on each cell, but at once where none has anything unusual."""
    try:
        values = np.array([float(text or "nan") for text in column.values])
    except ValueError:
        return column.map(number)
    return np.where(np.abs(values) < _HUGE, values, np.nan)[column.codes]


def _upfronts(payments: Labels, amount: Floats, kinds: Labels) -> Floats:
    """A cell may list several payments. One of zero is only a filled cell, and no price."""
    upfront = np.where(kinds.equals(_UPFRONT), amount, np.nan)
    for row in np.flatnonzero(kinds.map(lambda kind: ";" in kind, bool)).tolist():
        listed = zip(payments[row].split(";"), kinds[row].split(";"), strict=False)
        upfronts = [amount for amount, kind in listed if kind == _UPFRONT]
        upfront[row] = number(upfronts[0]) if len(upfronts) == 1 else np.nan
    return np.where(upfront == 0, np.nan, np.abs(upfront))


def _days_of_times(time: Array) -> Ints:
    dates, of = np.unique(time.astype("S10"), return_inverse=True)
    return np.array([_day(date.decode(errors="replace")) for date in dates.tolist()], np.int64)[of]


def _as_whole_numbers(column: Labels, sheet: Sheet, header: str) -> Labels:
    """An id that has lost digits would match no trade, which would then keep a wrong report."""
    has_points = "." in "".join(column.values)
    long_ids = [text for text in column.values[:_SAMPLE_ROWS] if len(text) > _DIGITS_OF_EXCEL + 1]
    ends_in_zeros = len(long_ids) > 2 and not any(
        text[_DIGITS_OF_EXCEL:].strip("0") for text in long_ids
    )
    if ends_in_zeros or (has_points and any(map(_ROUNDED_ID.fullmatch, column.values))):
        message = "has been rounded, as by pandas or a spreadsheet. Give the file as published."
        raise refuse(message, sheet.source, sheet.header_line, header)
    if not has_points:
        return column
    return column.relabel(lambda text: text[:-2] if _WHOLE_AS_DECIMAL.fullmatch(text) else text)


def _day_of_file(sheet: Sheet, reported: Labels) -> int:
    """That in its name, unless most events are later. A weekend's may all be older."""
    named = _DAY_IN_NAME.search(PurePath(sheet.source).name)
    return max(_day("-".join(named.groups())) if named else NO_DATE, _commonest_day(reported))


def has_events_of(sheet: Sheet, day: int) -> bool:
    return bool((_days_of_times(_as_bytes(_column(sheet, "reported"))) == day).any())


def _commonest_day(timestamps: Labels) -> int:
    days = _days_of_times(_as_bytes(timestamps))
    distinct, counts = np.unique(days, return_counts=True)
    return int(distinct[counts.argmax()])


def _is_respelt(columns: dict[str, Labels]) -> bool:
    """Whether most of the first rows have dates or decimals as a spreadsheet would save them."""

    def sample(key: str) -> Labels:
        column = columns[key]
        return Labels.of(column.values[code] for code in column.codes[:_SAMPLE_ROWS].tolist())

    signs: list[Bools] = [
        days_of(sample("time")) == NO_DATE,
        days_of(sample("maturity")) == NO_DATE,
        sample("rate").map(_has_decimal_comma, bool),
    ]
    return any(len(sign) > 1 and sign.mean() > 0.5 for sign in signs)


def _has_decimal_comma(text: str) -> bool:
    return text.startswith("0,")


def _column(sheet: Sheet, key: str) -> Labels:
    keys = list(map(_key_of, sheet.headers))
    if key not in keys:
        if key in _OPTIONAL or (key in _UPI_COLUMNS and "product" in keys):
            return Labels.filled("", len(sheet.lines))
        message = "the column is missing. Give DTCC's file as it was published."
        raise refuse(message, sheet.source, sheet.header_line, _COLUMNS[key])
    values, codes = sheet.columns[keys.index(key)].distinct()
    try:
        texts = list(map(str.strip, values))
    except TypeError:  # A workbook or a data frame has numbers and dates too.
        texts = [value.strip() if isinstance(value, str) else as_text(value) for value in values]
    if key == "action" and sheet.faults:
        is_broken = np.isin(sheet.lines, [line for _file, line in sheet.faults])
        return Labels([*texts, ""], np.where(is_broken, len(texts), codes))
    return Labels(texts, codes)


def number(text: str) -> float:
    """NaN for junk. A capped amount ends in a plus."""
    try:
        value = float(text.replace(",", "").removesuffix("+"))
    except ValueError:
        return math.nan
    return value if abs(value) < _HUGE and not text.startswith("0,") else math.nan


def days_of(column: Labels) -> Ints:
    """Of dates or timestamps; NO_DATE for junk."""
    return column.relabel(_date_part).map(_day, np.int64)


def _date_part(timestamp: str) -> str:
    return timestamp[:10]


def _day(text: str) -> int:
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return NO_DATE
    try:
        return read_date(text, None)
    except ValueError:
        return NO_DATE

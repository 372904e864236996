"""DTCC's public trade reports: their columns, and which rows are live new trades."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple, TypeAlias

import numpy as np

from cdscalc.arrays import Bools, Ints, Labels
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
_AMENDMENTS = ("CORR", "MODI", "EROR", "REVI")  # corrected, modified, cancelled and revived
_CORRECTING_EVENTS = ("", "TRAD")  # A MODI for any other event reports what befell a trade later.
_LONGEST_CHAIN = 100  # of amendments; a longer one is a loop
_SAMPLE_ROWS = 100
_LONGEST_HEADER = 100
_DAY_IN_NAME = re.compile(r"(?i)_(?:CREDITS|RATES)_(\d{4})_(\d\d)_(\d\d)")
# pandas and spreadsheets save a column of whole numbers with blanks in it as decimals.
_WHOLE_AS_DECIMAL = re.compile(r"\d{1,15}\.0")
_ROUNDED_ID = re.compile(r"(?i)\d{16,}\.0|\d(\.\d+)?e\+?\d+")
_NOT_NEW = {"EXER": "exercise", "NOVA": "novation", "ETRM": "termination"}

Reports: TypeAlias = dict[str, Labels]  # by the short names above, and `day`: that of the file


def is_report_column(header: str) -> bool:
    return squeeze(header[:_LONGEST_HEADER]) in _KEYS


def is_report(sheet: Sheet) -> bool:
    return has_report_headers(sheet.headers)


def has_report_headers(headers: Sequence[str]) -> bool:
    return {"id", "action", "time"} <= {_KEYS.get(squeeze(header)) for header in headers}


def is_of_rates(sheet: Sheet) -> bool:
    """Whether most of a report is of interest rate swaps."""
    return bool(_column(sheet, "asset").equals("IR").mean() > 0.5)


def joined_reports(files: Sequence[Reports]) -> Reports:
    """One below the other. There may be none."""
    nothing = Labels.filled("", 0)
    keys = (*_COLUMNS, "day")
    return {key: Labels.joined([nothing, *(file[key] for file in files)]) for key in keys}


def report_of(sheet: Sheet) -> Reports:
    """The rows of a file, as text. One that has too many cells has no action."""
    columns = {key: _column(sheet, key) for key in _COLUMNS}
    if _is_respelt(columns):
        message = "has other dates or decimals than DTCC writes. A spreadsheet also spoils its ids."
        raise refuse(f"{message} Give the file as it was published.", sheet.source)
    for key in ("id", "original", "notation"):
        columns[key] = _as_whole_numbers(columns[key], sheet, _COLUMNS[key])
    return columns | {"day": Labels.filled(_day_of_file(sheet, columns), len(sheet.lines))}


def _as_whole_numbers(column: Labels, sheet: Sheet, header: str) -> Labels:
    """An id that has lost digits would match no trade, which would then keep a wrong report."""
    if "." not in "".join(column.values):
        return column
    if any(map(_ROUNDED_ID.fullmatch, column.values)):
        message = "has been rounded, as by pandas or a spreadsheet. Give the file as published."
        raise refuse(message, sheet.source, sheet.header_line, header)
    return column.relabel(lambda text: text[:-2] if _WHOLE_AS_DECIMAL.fullmatch(text) else text)


def _day_of_file(sheet: Sheet, columns: Reports) -> str:
    """That in its name, since a weekend's file may hold only older events; else their commonest."""
    if named := _DAY_IN_NAME.search(PurePath(sheet.source).name):
        return "-".join(named.groups())
    days = columns["reported"].relabel(_date_part)
    return days.values[int(np.bincount(days.codes).argmax())]


def _is_respelt(columns: Reports) -> bool:
    """Whether most of the first rows have dates or decimals as a spreadsheet would save them."""

    def sample(key: str) -> Labels:
        return Labels.of(columns[key].take(slice(_SAMPLE_ROWS)).array())

    signs: list[Bools] = [
        days_of(sample("time")) == NO_DATE,
        days_of(sample("maturity")) == NO_DATE,
        sample("rate").map(_has_decimal_comma, bool),
    ]
    return any(len(sign) > 1 and sign.mean() > 0.5 for sign in signs)


def _has_decimal_comma(text: str) -> bool:
    return text.startswith("0,")


def _column(sheet: Sheet, key: str) -> Labels:
    keys = [_KEYS.get(squeeze(header)) for header in sheet.headers]
    if key not in keys:
        if key in _OPTIONAL or (key in _UPI_COLUMNS and "product" in keys):
            return Labels.filled("", len(sheet.lines))
        message = "the column is missing. Give DTCC's file as it was published."
        raise refuse(message, sheet.source, sheet.header_line, _COLUMNS[key])
    values, codes = sheet.columns[keys.index(key)].distinct()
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
    return value if abs(value) < 1e15 and not text.startswith("0,") else math.nan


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


class Live(NamedTuple):
    first: Ints  # the row that reported each live new trade
    last: Ints  # the row that last restated it
    reasons: Labels  # for every row, why it is not one of `first`


class _Tape:
    """The reports as lists, since chains of amendments can only be followed a row at a time."""

    def __init__(self, reports: Reports) -> None:
        self.ids: list[str] = reports["id"].array().tolist()
        self.originals: list[str] = reports["original"].array().tolist()
        self.actions: list[str] = reports["action"].array().tolist()
        self.events: list[str] = reports["event"].array().tolist()
        self.times = reports["reported"]
        self.row_of_id: dict[str, int] = {}
        self.reasons = [""] * len(self.ids)
        self.latest = np.arange(len(self.ids))  # the row that last restated each
        self.changed: set[int] = set()  # trades that a novation or a credit event has since altered

    def sort_out(self) -> list[int]:
        """Give a reason to each row that is no new trade. Amendments are returned instead."""
        amendments = []
        rows = zip(self.ids, self.actions, self.events, strict=True)
        for row, (id_, action, event) in enumerate(rows):
            if not id_ or not action:
                self.reasons[row] = "unreadable row"
            elif self.row_of_id.setdefault(id_, row) != row:
                self.reasons[row] = "repeated row"
            elif action in _AMENDMENTS:
                amendments.append(row)
            elif action != "NEWT" or event != "TRAD":
                otherwise = "termination" if action == "TERM" else "other event"
                self.reasons[row] = _NOT_NEW.get(event, otherwise)
        return amendments

    def when(self, row: int) -> tuple[str, int, str]:
        """Reports of the same moment go by their ids, which are numbers of any length."""
        return self.times[row], len(self.ids[row]), self.ids[row]

    def amend(self, row: int) -> None:
        trade = self._origin(row)
        if self.actions[trade] != "NEWT" or self.events[trade] != "TRAD":
            self.reasons[row] = "amends no new trade in these files"
        elif self.actions[row] == "EROR":
            self.reasons[row] = "cancellation"
            self.reasons[trade] = "cancelled trade"
        elif self._is_later_event(row, trade):
            self.reasons[row] = "later event in the life of a trade"
            self.changed.add(trade)
        else:
            self.reasons[row] = "amendment, applied to its trade"
            self.latest[trade] = row
            if self.actions[row] == "REVI":
                self.reasons[trade] = ""

    def _is_later_event(self, row: int, trade: int) -> bool:
        """Once a trade has been altered, even a correction is of what it has become."""
        if self.actions[row] == "MODI" and self.events[row] not in _CORRECTING_EVENTS:
            return True
        return trade in self.changed and self.actions[row] != "REVI"

    def _origin(self, row: int) -> int:
        """An amendment may name another amendment, rather than the trade."""
        for _ in range(_LONGEST_CHAIN):
            if self.actions[row] == "NEWT" or self.originals[row] not in self.row_of_id:
                break
            row = self.row_of_id[self.originals[row]]
        return row


def live_trades(reports: Reports) -> Live:
    """The new trades that still stand once every amendment is applied, in the order reported."""
    tape = _Tape(reports)
    for row in sorted(tape.sort_out(), key=tape.when):
        tape.amend(row)
    reasons = Labels.of(tape.reasons)
    first = np.flatnonzero(reasons.equals(""))
    return Live(first=first, last=tape.latest[first], reasons=reasons)

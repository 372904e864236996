"""Dates and tenors as people write them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from typing import TypeAlias

from cdscalc.days import DAYS, FIRST_YEAR, LAST_YEAR, MONTHS, calendar_date, day_number
from cdscalc.errors import TwoReadingsError, listed, quoted

MOST_YEARS = 100
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
).split()
_FUTURES_CODES = {3: "h", 6: "m", 9: "u", 12: "z"}
_DAYS_AGO = {"today": 0, "yesterday": 1}
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_MILLISECONDS_A_DAY = 86_400_000
LAST_CENTURY_FROM = 90  # a year of two digits from here on is in the 1900s

_TIME = (
    r"[T ,:]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|[-+]\d\d:?(?:\d\d)?)?$"
)
_YEAR = r"(?P<year>\d{4}|\d\d)"
_ISO = r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)Z?"
_COMPACT = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:\.0)?"
_DOTTED = rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}"
_SLASHES = rf"(?P<first>\d\d?)[/-](?P<second>\d\d?)[/-]{_YEAR}"
_EXCEL_SERIAL = r"(?P<days>\d{5})(?:[.,]\d+)?"
_TIMESTAMP = r"(?P<milliseconds>\d{7,8}00000)(?:\.0)?"  # of a midnight, as pandas writes it

_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? "
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})"
_GAP = r"[-/ .,]"
_WITH_MONTH_NAME = (
    f"{_DAY}{_GAP}*{_MONTH}{_GAP}*{_YEAR}",
    f"{_MONTH}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
    rf"(?P<year>\d{{4}}){_GAP}*{_MONTH}{_GAP}*{_DAY}",
)
_TENOR = (
    r"(?P<count>\d{1,5}(?:[.,]\d\d?)?)[ -]?"
    r"(?P<unit>y|yrs?|years?|m|mos?|mths?|months?|w|wks?|weeks?|d|days?)"
    r"(?: ?(?P<odd_months>\d\d?)m)?"
)
# A tenor is counted in months or in days.
_MONTHS_IN = {"y": 12, "m": 1}
_DAYS_IN = {"w": 7, "d": 1}

# As it is written, so it may be no day of the calendar.
_YearMonthDay: TypeAlias = tuple[int, int, int]


class _NotADateError(ValueError):
    """The text has none of a date's forms."""


def date_order(texts: Iterable[str]) -> str | None:
    """The order of the first slash date that can be read only one way."""
    for first, second, _year_digits in re.findall(rf"(?m)^\s*{_SLASHES}(?!\d)", "\n".join(texts)):
        if (int(first) > 12) != (int(second) > 12):
            return "dmy" if int(first) > 12 else "mdy"
    return None


def read_date(value: object, order: str | None) -> int:
    """A day number. `order` is dmy or mdy, if it is known. A ValueError gives the cure."""
    year, month, day = _year_month_day(value, order)
    try:
        number = day_number(year, month, day)
    except (ValueError, OverflowError):
        message = f"{quoted(value)} is not a day of the calendar"
        if order and re.match(_SLASHES, str(value)):
            message += f" when read as {order}, like the other dates"
        raise ValueError(f"{message}.") from None
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(f"{quoted(value)} is outside the years {FIRST_YEAR} to {LAST_YEAR}.")
    return number


def _year_month_day(value: object, order: str | None) -> _YearMonthDay:
    if isinstance(value, datetime.date):
        return value.year, value.month, value.day
    text = " ".join(str(value).split())
    if text.lower() in _DAYS_AGO:
        return _counted_from(datetime.date.today(), -_DAYS_AGO[text.lower()])
    if match := re.fullmatch(_TIMESTAMP, text):
        return _counted_from(calendar_date(0), int(match["milliseconds"]) // _MILLISECONDS_A_DAY)
    if ":" in text:
        text = re.sub(_TIME, "", text, flags=re.IGNORECASE)
    if match := re.fullmatch(_ISO, text) or re.fullmatch(_COMPACT, text):
        return int(match["year"]), int(match["month"]), int(match["day"])
    if match := re.fullmatch(_EXCEL_SERIAL, text):
        return _counted_from(_EXCEL_EPOCH, int(match["days"]))
    if match := re.fullmatch(_DOTTED, text):
        return _year(match["year"]), int(match["month"]), int(match["day"])
    if match := re.fullmatch(_SLASHES, text):
        return _with_slashes(value, match, order)
    return _with_month_name(value, text)


def _counted_from(start: datetime.date, days: int) -> _YearMonthDay:
    date = start + datetime.timedelta(days)
    return date.year, date.month, date.day


def _with_slashes(value: object, match: re.Match[str], order: str | None) -> _YearMonthDay:
    first, second = int(match["first"]), int(match["second"])
    if not order and first != second and max(first, second) <= 12:
        raise TwoReadingsError(
            f"{quoted(value)} could be day/month or month/day. Write it as YYYY-MM-DD",
            options="--date-order dmy or --date-order mdy",
        )
    is_day_first = order == "dmy" if order else first > 12
    if is_day_first:
        return _year(match["year"]), second, first
    return _year(match["year"]), first, second


def _with_month_name(value: object, text: str) -> _YearMonthDay:
    """This is the last form to be tried, so it refuses whatever it cannot read."""
    text = re.sub(_WEEKDAY, "", text.lower())
    for pattern in _WITH_MONTH_NAME:
        if match := re.fullmatch(pattern, text):
            written = match["month"]
            for month, name in enumerate(_MONTH_NAMES, 1):
                if name.startswith(written):
                    return _year(match["year"]), month, int(match["day"])
    if text.startswith("perp"):
        raise ValueError(f"{quoted(value)} marks a perpetual, which cdscalc cannot value.")
    raise _NotADateError(f"{quoted(value)} is not a date. Write it like 2031-12-20.")


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + (1900 if year >= LAST_CENTURY_FROM else 2000)


def read_tenor(text: str) -> int | None:
    """A tenor in the encoding of `conventions.days`, or None if the text is not one."""
    tidy = re.sub(r"^p(?=\d)", "", text.strip().lower())  # ISO 8601 writes P5Y
    if tidy in ("on", "o/n"):
        return DAYS + 1
    match = re.fullmatch(_TENOR, tidy)
    if not match:
        return None
    unit = match["unit"][:1]
    if match["odd_months"] and unit != "y":
        return None
    count = float(match["count"].replace(",", "."))
    in_months = unit in _MONTHS_IN
    if in_months:
        count = count * _MONTHS_IN[unit] + int(match["odd_months"] or 0)
    else:
        count *= _DAYS_IN[unit]
    if count != int(count):
        raise ValueError(f"{quoted(text)} is not a whole number of months or days.")
    if count > MOST_YEARS * (12 if in_months else 365):
        raise ValueError(f"{quoted(text)} is longer than {MOST_YEARS} years, the limit.")
    return int(count) + (MONTHS if in_months else DAYS)


def _with_units(count: float, *, days: bool) -> str:
    """The tenors that a bare number could be, and that would be accepted."""
    tenors = []
    if (count * 12).is_integer():
        tenors.append(f"{count:g}Y")
    if count.is_integer():
        tenors.append(f"{count:g}M")
    if not tenors:
        tenors.append(f"{round(count * 365)}D" if days else f"{round(count * 12)}M")
    return listed([*tenors, "a date"])


def _imm_month(text: str) -> int | None:
    """The 20th of a month such as Dec31, Dec 2031 or the futures code Z31."""
    match = re.fullmatch(rf"(?P<month>[a-z]+)[-' ]?{_YEAR}", text.lower())
    if not match:
        return None
    written = match["month"]
    for month, code in _FUTURES_CODES.items():
        if written == code or (len(written) >= 3 and _MONTH_NAMES[month - 1].startswith(written)):
            return read_date(f"{_year(match['year'])}-{month}-20", None)
    return None


def read_term(value: object, order: str | None, *, days: bool) -> int:
    """A date or a tenor. Only rates and horizons may count in `days` or weeks."""
    tenor = read_tenor(value) if isinstance(value, str) else None
    if tenor is not None:
        if tenor < MONTHS and not days:
            raise ValueError(f"{quoted(value)} is not a CDS tenor. Write months, years or a date.")
        return tenor
    text = str(value).strip()
    if re.fullmatch(r"\d\d?(?:\.\d+)?", text):
        cure = f"Write {_with_units(float(text), days=days)}."
        raise ValueError(f"{quoted(value)} has no unit. {cure}")
    if not days and (day := _imm_month(text)):
        return day
    try:
        return read_date(value, order)
    except _NotADateError:
        cure = "Write 5Y or 2031-12-20."
        raise ValueError(f"{quoted(value)} is not a date or a tenor. {cure}") from None

"""The publishers' files: what each is called, where it is, and how to know it."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias
from urllib.parse import quote, urlsplit

import numpy as np

from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.days import calendar_date
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.formats.dtcc import has_events_of, is_of_rates, is_report, is_report_column
from cdscalc.formats.sheet import Wanted
from cdscalc.formats.sources import load_table
from cdscalc.models.options import Reading
from cdscalc.progress import silenced
from cdscalc.reading.opening import Opener
from cdscalc.reading.rates import read_rates
from cdscalc.reading.reader import Reader


class _DtccReport(NamedTuple):
    regulator: str
    asset_class: str


_DTCC_REPORTS = {
    "rates": _DtccReport("CFTC", "RATES"),
    "indices": _DtccReport("CFTC", "CREDITS"),
    "names": _DtccReport("SEC", "CREDITS"),
}
ISDA = "isda"
SOURCES = (*_DTCC_REPORTS, ISDA)

_HOSTS = {"ISDA": "https://rfr.spglobal.com", "DTCC": "https://pddata.dtcc.com/ppd/api/report"}
_SATURDAY = 5
_ROWS_OF_A_BUSY_DAY = 500
_MOST_DAYS_OFF_ITS_NAME = 5


class PublishedFile(NamedTuple):
    name: str
    url: str
    check: Callable[[str], None]  # raises an InputError if the file at a path is not this one
    is_of_weekend: bool = False  # Such a report holds next to nothing.
    is_forbidden_if_absent: bool = False  # whether its store answers 403 for a day that it lacks


Feed: TypeAlias = Callable[[int], PublishedFile]  # the file that serves each day


def dtcc_feed(source: str) -> Feed:
    return partial(_dtcc_file, _host("DTCC"), _DTCC_REPORTS[source])


def isda_feed(currency: str, email: str, options: Reading) -> Feed:
    return partial(_isda_file, _host("ISDA"), currency, email, options)


def _host(publisher: str) -> str:
    variable = f"CDSCALC_{publisher}_URL"
    url = os.environ.get(variable) or _HOSTS[publisher]
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname:
            return url.rstrip("/")
    raise refuse("must be an address that starts with https:// or http://.", variable)


def _dtcc_file(host: str, report: _DtccReport, day: int) -> PublishedFile:
    def check(path: str) -> None:
        with silenced():
            sheet = load_table(path, Wanted("trades", is_report_column), [])
        if not is_report(sheet) or is_of_rates(sheet) != (report.asset_class == "RATES"):
            raise refuse("is another file.")
        # A quiet day's few rows may all be of earlier events.
        is_busy = len(sheet.lines) >= _ROWS_OF_A_BUSY_DAY and date.weekday() < _SATURDAY
        if is_busy and not has_events_of(sheet, day):
            raise refuse("is another day's.")

    date = calendar_date(day)
    name = f"{report.regulator}_CUMULATIVE_{report.asset_class}_{date:%Y_%m_%d}.zip"
    url = f"{host}/cumulative/{report.regulator.lower()}/{name}"
    return PublishedFile(
        name, url, check, is_of_weekend=date.weekday() >= _SATURDAY, is_forbidden_if_absent=True
    )


def _isda_file(host: str, currency: str, email: str, options: Reading, day: int) -> PublishedFile:
    """A file is named for the weekday before the day that it serves."""
    served = WEEKDAYS.following(np.array([day]))
    published = WEEKDAYS.add_business_days(served, -1).item()

    def check(path: str) -> None:
        curves = read_rates(Reader(Opener(options)), path, Findings())
        currencies = [curve.currency for curve in curves]
        is_near = all(abs(curve.date - published) <= _MOST_DAYS_OFF_ITS_NAME for curve in curves)
        if currencies != [currency] or not is_near:
            raise refuse("is another file.")

    name = f"InterestRates_{currency}_{calendar_date(published):%Y%m%d}.zip"
    return PublishedFile(name, f"{host}/{name}?email={quote(email, safe='@')}", check)

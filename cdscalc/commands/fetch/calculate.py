"""Which files the sources have for the days that were asked for."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote, urlsplit

import numpy as np

from cdscalc.arrays import texts
from cdscalc.commands.fetch import FetchOptions
from cdscalc.commands.fetch.download import FAILED, NOT_PUBLISHED, PRESENT, SAVED, Outcome, download
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.days import calendar_date, iso
from cdscalc.errors import listed, quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.formats.dtcc import is_of_rates, is_report, is_report_column
from cdscalc.formats.sheet import Wanted
from cdscalc.formats.sources import load_table
from cdscalc.models.lists import items_of
from cdscalc.models.units import encoded
from cdscalc.progress import silenced
from cdscalc.reading.rates import read_rates
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_DTCC = {
    "rates": "cftc/CFTC_CUMULATIVE_RATES",
    "indices": "cftc/CFTC_CUMULATIVE_CREDITS",
    "names": "sec/SEC_CUMULATIVE_CREDITS",
}
_HOSTS = {"ISDA": "https://rfr.spglobal.com", "DTCC": "https://pddata.dtcc.com/ppd/api/report"}
_LOOK_BACK = 7  # days, for the latest file
_MOST_DAYS = 3_700
_MOST_FAILURES = 3  # in a row, after which a source is given up


class Target(NamedTuple):
    name: str
    url: str
    check: Callable[[str], object]


def calculate(file: Any, options: FetchOptions, reader: Reader, findings: Findings) -> Result:
    sources = _sources(file)
    days, folder = _days(options, reader.today), Path(options.into or "market")
    makers: list[Callable[[int], Target]] = [partial(_dtcc, s) for s in sources if s != "isda"]
    if "isda" in sources:
        email = options.email or os.environ.get("CDSCALC_EMAIL", "").strip()
        if not email:
            cure = "Register one with S&P Global, and pass it or set CDSCALC_EMAIL."
            raise refuse(f"isda needs an email address. {cure}", column="--email")
        makers += [partial(_isda, reader, email, code) for code in options.currency or ["USD"]]
    for option in () if "isda" in sources else ("email", "currency"):
        findings.unused_option(option, "it is for the source isda")
    for make in makers:
        make(days[0])  # so that a bad address stops the run before anything is made
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refuse(f"cannot be used: {str(error.strerror).lower()}.", str(folder)) from None
    latest = options.date is None and options.from_ is None
    found = [_fetch(make, days, folder, latest=latest) for make in makers]
    rows = [(str(folder / name), *outcome[:2]) for each in found for name, outcome in each.items()]
    files, statuses, details = map(texts, zip(*rows, strict=True))
    results = {"file": files, "status": statuses, "detail": details}
    ok = FAILED not in statuses and bool({SAVED, PRESENT} & set(statuses))
    return Result({"results": results}, partial(_show, results=results), ok=ok)


def _sources(file: Any) -> list[str]:
    known = [*_DTCC, "isda"]
    sources = [str(word).lower() for word in items_of(file or [])]
    if not sources:
        raise refuse(
            f"there is no source. Give {listed(known)}, as in cdscalc fetch rates indices."
        )
    for word in (word for word in sources if word not in known):
        shown = "that address" if "@" in word else quoted(word)
        raise refuse(f"{shown} is not a source.{suggestion(word, known)} Write {listed(known)}.")
    return list(dict.fromkeys(sources))


def _days(options: FetchOptions, today: int) -> range:
    last = today if options.date is None else encoded(options.date)
    if options.date is None and options.from_ is None:
        return range(last, last - _LOOK_BACK - 1, -1)
    first = last if options.from_ is None else encoded(options.from_)
    if not 0 <= last - first <= _MOST_DAYS:
        raise refuse(f"must be in the ten years up to {iso(last)}.", column="--from")
    return range(first, last + 1)


def _fetch(
    make: Callable[[int], Target], days: range, folder: Path, *, latest: bool
) -> dict[str, Outcome]:
    """A weekend's report holds next to nothing, so the `latest` goes on back to a weekday."""
    found: dict[str, Outcome] = {}
    failures = 0
    for day in days:
        name, url, check = make(day)
        if name not in found and failures >= _MOST_FAILURES:
            found[name] = Outcome(FAILED, "was not tried, after the failures above")
        elif name not in found:
            outcome = found[name] = download(url, folder / name, check)
            failures = (failures + 1) * (outcome.status == FAILED)
            is_weekday = calendar_date(day).weekday() < 5 or name.startswith("Interest")
            if latest and (failures > 1 or (is_weekday and outcome.status in (SAVED, PRESENT))):
                break
    # A server may fail, rather than say so, on a day that has not ended.
    today = make(days[0]).name
    if (
        latest
        and found[today].status == FAILED
        and {SAVED, PRESENT} & {o.status for o in found.values()}
    ):
        del found[today]
    published = {name: o for name, o in found.items() if o.status != NOT_PUBLISHED}
    return published if latest and published else found


def _host(publisher: str) -> str:
    variable = f"CDSCALC_{publisher}_URL"
    url = os.environ.get(variable) or _HOSTS[publisher]
    with suppress(ValueError):
        if urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname:
            return url.rstrip("/")
    raise refuse("must be an address that starts with https:// or http://.", variable)


def _dtcc(source: str, day: int) -> Target:
    def check(path: str) -> None:
        with silenced():
            sheet = load_table(path, Wanted("trades", is_report_column), [])
        if not is_report(sheet) or is_of_rates(sheet) != (source == "rates"):
            raise refuse("is another file.")

    path = f"{_DTCC[source]}_{iso(day).replace('-', '_')}.zip"
    return Target(path.partition("/")[2], f"{_host('DTCC')}/cumulative/{path}", check)


def _isda(reader: Reader, email: str, currency: str, day: int) -> Target:
    """A file is named for the weekday before the day that it serves."""
    published = int(WEEKDAYS.add_business_days(WEEKDAYS.following(np.array([day])), -1)[0])

    def check(path: str) -> None:
        curves = read_rates(Reader(reader.options), path, Findings())
        if [(c.currency, abs(c.date - published) <= 5) for c in curves] != [(currency, True)]:
            raise refuse("is another file.")

    name = f"InterestRates_{currency}_{iso(published).replace('-', '')}.zip"
    return Target(name, f"{_host('ISDA')}/{name}?email={quote(email, safe='@')}", check)


def _show(screen: Screen, results: Table) -> None:
    screen.table("Files", results, "file status")
    for detail in dict.fromkeys(results["detail"][results["status"] == FAILED].tolist()):
        screen.say(f"Failed: {detail}.")
    if set(results["status"]) == {NOT_PUBLISHED}:
        screen.say(
            "Nothing is published for this. DTCC keeps two years, and adds a day once it ends."
        )

"""Each source's files for the days that were asked for."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

from cdscalc.arrays import texts
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.fetch import DEFAULT_CURRENCY, DEFAULT_FOLDER, FetchOptions
from cdscalc.commands.fetch.download import FAILED, NOT_PUBLISHED, Outcome, download
from cdscalc.commands.fetch.sources import ISDA, SOURCES, Feed, PublishedFile, dtcc_feed, isda_feed
from cdscalc.commands.fetch.view import show
from cdscalc.days import iso
from cdscalc.errors import listed, quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.models.lists import items_of
from cdscalc.models.results.fetch import FetchedFile, Output
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader

_Fetch: TypeAlias = Callable[[PublishedFile], Outcome]

_LOOK_BACK = 7  # days, for the latest file
_MOST_DAYS = 3_700
# A source is given up after this many failures in a row.
_MOST_FAILURES = 3
_MOST_FAILURES_FOR_THE_LATEST = 2


def calculate(
    file: str | Sequence[str] | None, options: FetchOptions, reader: Reader, findings: Findings
) -> Calculation:
    sources = _sources(file)
    wants_latest = options.date is None and options.from_ is None
    days = _days(options, reader.today)
    feeds = _feeds(sources, options, findings)
    folder = _made_folder(options.into or DEFAULT_FOLDER)

    fetch = partial(download, folder=folder, refresh=options.refresh)
    fetched: list[tuple[str, Outcome]] = []
    for feed in feeds:
        if wants_latest:
            fetched += _fetch_latest(feed, reader.today, fetch).items()
        else:
            fetched += _fetch_each(feed, days, fetch).items()
    outcomes = [outcome for _, outcome in fetched]
    results = FetchedFile(
        file=texts(str(folder / name) for name, _ in fetched),
        status=texts(outcome.status for outcome in outcomes),
        detail=texts(outcome.detail for outcome in outcomes),
    )
    has_failed = any(outcome.status == FAILED for outcome in outcomes)
    return Calculation(Output(results=results), show, ok=_any_on_disk(outcomes) and not has_failed)


def _sources(given: str | Sequence[str] | None) -> list[str]:
    words = [str(word).lower() for word in items_of(given or [])]
    known = listed(SOURCES)
    if not words:
        raise refuse(f"there is no source. Give {known}, as in cdscalc fetch rates indices.")
    for word in words:
        if word not in SOURCES:
            shown = "that address" if "@" in word else quoted(word)
            raise refuse(f"{shown} is not a source.{suggestion(word, SOURCES)} Write {known}.")
    return list(dict.fromkeys(words))


def _days(options: FetchOptions, today: int) -> range:
    last = today if options.date is None else encoded(options.date)
    first = last if options.from_ is None else encoded(options.from_)
    if not 0 <= last - first <= _MOST_DAYS:
        raise refuse(f"must be in the ten years up to {iso(last)}.", column="--from")
    return range(first, last + 1)


def _feeds(sources: Sequence[str], options: FetchOptions, findings: Findings) -> list[Feed]:
    """One for each of DTCC's reports, and then one for each currency of ISDA's."""
    if ISDA not in sources:
        for option in ("email", "currency"):
            findings.unused_option(option, "it is for the source isda")
        return [dtcc_feed(source) for source in sources]
    email = options.email or os.environ.get("CDSCALC_EMAIL", "").strip()
    if not email:
        cure = "Register one with S&P Global, and pass it or set CDSCALC_EMAIL."
        raise refuse(f"isda needs an email address. {cure}", column="--email")
    reports = [dtcc_feed(source) for source in sources if source != ISDA]
    currencies = options.currency or [DEFAULT_CURRENCY]
    return reports + [isda_feed(currency, email, options) for currency in currencies]


def _made_folder(name: str) -> Path:
    folder = Path(name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refuse(f"cannot be used: {str(error.strerror).lower()}.", str(folder)) from None
    return folder


def _fetch_each(feed: Feed, days: Iterable[int], fetch: _Fetch) -> dict[str, Outcome]:
    """By the name of the file. One of ISDA's serves a weekend and its Monday."""
    outcomes: dict[str, Outcome] = {}
    failures = 0
    for file in map(feed, days):
        if file.name in outcomes:
            continue
        if failures >= _MOST_FAILURES:
            outcomes[file.name] = Outcome(FAILED, "was not tried, after the failures above")
            continue
        outcomes[file.name] = fetch(file)
        failures = failures + 1 if outcomes[file.name].status == FAILED else 0
    return outcomes


def _fetch_latest(feed: Feed, today: int, fetch: _Fetch) -> dict[str, Outcome]:
    """Back from today, as far as the first weekday that has a file."""
    outcomes: dict[str, Outcome] = {}
    failures = 0
    for days_ago in range(_LOOK_BACK + 1):
        file = feed(today - days_ago)
        if file.name in outcomes:
            continue
        outcome = fetch(file)
        outcomes[file.name] = outcome
        failures = failures + 1 if outcome.status == FAILED else 0
        is_enough = outcome.is_on_disk and not file.is_of_weekend
        if is_enough or failures >= _MOST_FAILURES_FOR_THE_LATEST:
            break
    # A server may fail, rather than say that there is no file, on a day that has not ended.
    todays_name = feed(today).name
    if outcomes[todays_name].status == FAILED and _any_on_disk(outcomes.values()):
        del outcomes[todays_name]
    published = {
        name: outcome for name, outcome in outcomes.items() if outcome.status != NOT_PUBLISHED
    }
    return published or outcomes


def _any_on_disk(outcomes: Iterable[Outcome]) -> bool:
    return any(outcome.is_on_disk for outcome in outcomes)

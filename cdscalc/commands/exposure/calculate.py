"""Exposure today, its profile through time, and the regulator's figure."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, Labels, group, same_names, take
from cdscalc.charts import Chart, Series
from cdscalc.commands.exposure import ExposureOptions
from cdscalc.commands.exposure.agreements import default_costs, read_agreements
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.ratings import load_ratings, stated_ratings
from cdscalc.commands.shared.trades import ignore_inception, load_trades
from cdscalc.commands.shared.undeclared_views import assumed, largest_first
from cdscalc.conventions.dates import add_months, as_dates
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.indices import is_index
from cdscalc.conventions.ratings import INDEX_GRADES, letter_of
from cdscalc.engine.exposure import Paths, Sets, Step, exposures, tabulate
from cdscalc.engine.netting import Netted
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.saccr import FACTORS, add_on, duration, exposure_at_default
from cdscalc.engine.sampling import (
    MOST_DIMENSIONS,
    SCRAMBLES,
    power_of_two,
    quantile,
    sobol_points,
    standard_error,
    tail_size,
)
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.progress import silenced, track
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, take_rows
from cdscalc.undeclared import guessed
from cdscalc.valuation.book import Book, default_chances
from cdscalc.valuation.fx import in_one_currency
from cdscalc.valuation.tables import one_row
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.totals import group_trades
from cdscalc.valuation.trades import value_trades

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_MOST_LOOKUPS = 5_000_000_000  # paths times dates times cells
_MOST_TABULATED = 6_000_000  # contracts times dates
_MOST_HELD = 40_000_000  # numbers
_AT_ONCE = 200_000
_MOST_PLOTTED = 6


def calculate(file: Any, options: ExposureOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    trades = load_trades(file, options, reader, findings, market)
    message = "is needed on every trade. Add the column, or pass --counterparty."
    findings.for_rows(trades.terms.places).reject(
        trades.label("counterparty").equals(""), "counterparty", message
    )
    ignore_inception(findings, "what a trade cost is not owed")
    valued = value_trades(trades, market, findings)
    findings.checkpoint()
    if not valued.live.any():
        raise refuse("every trade has matured, so there is no exposure.")
    valued = valued.keeping(valued.live)
    trades, rate = in_one_currency(valued.trades, options.fx, findings)
    terms, book, mtm = trades.terms, valued.book, valued.mtm * rate
    grouping = group_trades(
        trades,
        guessed(terms.table("id name side maturity")),
        ["counterparty", *options.group_by],
        findings,
    )
    owners, keys = grouping.groups, {"currency": grouping.currency, **grouping.keys}
    agreed = read_agreements(take(trades, owners.first), options, reader, findings)
    rating = load_ratings(terms, stated_ratings(trades, findings), options, reader, findings)
    findings.checkpoint()
    sets = group(owners.of, np.where(agreed.netting[owners.of], -1, np.arange(terms.size)))
    owner = owners.of[sets.first]
    # A trade without a name is on a company of its own.
    names = same_names(terms.name, np.where(terms.name.equals(""), np.arange(terms.size), -1))
    cells = group(sets.of, names.of)
    netting = Sets(
        names.of[cells.first],
        sets.of[cells.first],
        owner,
        agreed.threshold[owner],
        agreed.margin[owner],
    )

    dates = add_months(terms.date[:1], np.arange(1, 1300))
    dates = dates[dates < terms.maturity.max()]
    # Discounting is in the currency of the results, where some trade has it.
    order = np.lexsort((rate != 1, owners.of))
    like = take(book.terms, order[group(owners.of[order]).first])
    costs = default_costs(
        take(trades, owners.first), like, agreed, dates - terms.date[0], market, findings
    )
    mean, peak, cva = _simulate(book, terms.exposure, names, cells, netting, dates, costs, options)
    held = (agreed.collateral + agreed.margin)[owner]
    results = {
        "counterparty": keys["counterparty"],
        **keys,
        "mtm": owners.sum(mtm),
        "current_exposure": np.bincount(owner, np.maximum(sets.sum(mtm) - held, 0)),
        "gross_exposure": owners.sum(np.maximum(mtm, 0)),
        "epe": mean[:, :12].sum(1) / max(min(len(dates), 12), 1),
        "peak_pfe": peak.max(1, initial=0),
        "peak_date": as_dates(dates[peak.argmax(1)] if len(dates) else np.full(len(peak), NO_DATE)),
        "cva": cva.mean(1),
        "standard_error": standard_error(cva),
    }
    if not rating.equals("").all():
        value = np.where(np.isnan(trades.amount("mark")), mtm, trades.amount("mark"))
        results |= _regulatory(
            terms, rating, cells, netting, sets.sum(value) - held, options, findings
        )
    settings = one_row(
        date=as_dates(terms.date[:1]),
        volatility=options.volatility,
        correlation=options.correlation,
        confidence=options.confidence,
        margin_days=int(options.margin_days or 0),
        paths=power_of_two(options.paths or 0),
        seed=int(options.seed or 0),
    )
    results |= {name: value.repeat(len(mean)) for name, value in settings.items()}
    last = np.zeros(len(mean), np.int64)
    np.maximum.at(last, owners.of, terms.maturity)
    row, step = np.nonzero(dates < last[:, None])
    profile = take_rows({name: results[name] for name in ("counterparty", *keys)}, row)
    profile |= {
        "date": as_dates(dates[step]),
        "expected_exposure": mean[row, step],
        "pfe": peak[row, step],
    }
    view = partial(_show, results=results)
    return Result(
        {"results": results, "profile": profile}, view, partial(_charts, results, profile, row)
    )


def _simulate(
    book: Book,
    size: Floats,
    names: Groups,
    cells: Groups,
    sets: Sets,
    dates: Ints,
    costs: Floats,
    options: ExposureOptions,
) -> tuple[Floats, Floats, Floats]:
    """By owner: the mean and the quantile at each date, and each scramble's CVA."""
    terms, today, count = book.terms, int(book.terms.date[0]), len(cells.first)
    netted, paths = (
        Netted.of(book.positions, size, book.recovery, cells.of),
        power_of_two(options.paths or 0),
    )
    if (
        len(netted.positions.curve) * len(dates) > _MOST_TABULATED
        or 3 * len(names.first) + 2 > MOST_DIMENSIONS
    ):
        raise refuse(
            "the book has too many names and maturities for one run. Split it by counterparty."
        )
    if (
        paths * len(dates) * count > _MOST_LOOKUPS
        or paths * max(3 * len(names.first), len(costs)) > _MOST_HELD
    ):
        message = f"{paths:,} paths of {count:,} holdings over {len(dates)} months are too many."
        raise refuse(f"{message} Reduce --paths, or split the book by counterparty.")
    confidence, volatility = options.confidence or 0, options.volatility or 0
    if tail_size(paths, confidence) < 1:
        raise refuse("are too few for this confidence.", column="--paths")
    points = sobol_points(
        2 + 3 * len(names.first), paths, int(options.seed or 0), _AT_ONCE // count + 1
    )
    blocks = [Paths.of(block, options.correlation or 0) for block in points]
    mortal = ~is_index(terms.name)[names.first]
    mean, peak = np.zeros((2, *costs.shape))
    cva = np.zeros((len(costs), SCRAMBLES))
    for at in track(range(len(dates)), "Simulating"):
        both = np.array([max(dates[at] - int(options.margin_days or 0), today), dates[at]])
        early, late = (volatility * math.sqrt((day - today) / 365) for day in both)
        table = partial(tabulate, netted, count, book.credit.hazards, book.rates.curves)
        covers = (terms.maturity > dates[at]) & (terms.effective_date <= dates[at])
        with silenced():
            final = table(both[1], both[1], late)
            step = Step(
                (
                    table(both[0], both[1], early) if np.isfinite(sets.threshold).any() else final,
                    final,
                ),
                (early, late),
                default_chances(book, names, both - today) * mortal,
                cells.sum(size * (1 - book.recovery) * covers),
            )
            owed = np.hstack(in_parallel(partial(exposures, step, sets), blocks))
        mean[:, at], peak[:, at] = owed.mean(1), quantile(owed, confidence)
        cva += costs[:, at, None] * owed.reshape(len(owed), SCRAMBLES, -1).mean(2)
    return mean, peak, cva


def _regulatory(
    terms: Terms,
    rating: Labels,
    cells: Groups,
    sets: Sets,
    uncovered: Floats,
    options: ExposureOptions,
    findings: Findings,
) -> Table:
    findings.for_rows(terms.places).warn(
        rating.equals(""), "rating", "is not given, so its counterparty has no ead."
    )
    indexed = rating.equals(*INDEX_GRADES)
    findings.for_rows(terms.places).reject(
        is_index(terms.name) & ~indexed & ~rating.equals(""),
        "rating",
        "must be IG or SG for an index.",
    )
    start, end = (
        (np.maximum(day, terms.date) - terms.date) / 365
        for day in (terms.effective_date, terms.maturity)
    )
    amount = (
        terms.exposure
        * duration(start, end)
        * rating.map(lambda r: FACTORS.get(letter_of(r), np.nan))
    )
    bare, margined = (
        add_on(cells.sum(amount * factor), indexed[cells.first], group(sets.set))
        for factor in (
            np.sqrt(np.clip(end, 0.04, 1)),
            1.5 * math.sqrt((options.margin_days or 0) / 350),
        )
    )
    has_calls = np.isfinite(sets.threshold)
    least = np.maximum(np.where(has_calls, sets.threshold, 0) - sets.margin, 0)
    ead = exposure_at_default(uncovered, 0 * bare, bare)
    ead = np.where(has_calls, np.minimum(exposure_at_default(uncovered, least, margined), ead), ead)
    return {
        "add_on": np.bincount(sets.owner, np.where(has_calls, margined, bare)),
        "ead": np.bincount(sets.owner, ead),
    }


def _charts(results: Table, profile: Table, owner: Ints) -> list[Chart]:
    charts = []
    for currency in dict.fromkeys(results["currency"]):
        rows = np.flatnonzero(results["currency"] == currency)
        series = []
        for colour, row in enumerate(rows[np.argsort(-results["peak_pfe"][rows])][:_MOST_PLOTTED]):
            own, name = take_rows(profile, owner == row), results["counterparty"][row]
            series.append(
                Series(f"{name}, expected", own["date"], own["expected_exposure"], "line", colour)
            )
            series.append(Series(f"{name}, PFE", own["date"], own["pfe"], "dashed", colour))
        charts.append(Chart(f"{currency} exposure", "", currency, series))
    return charts


def _show(screen: Screen, results: Table) -> None:
    keys, order = list(results)[: list(results).index("mtm")], largest_first(results, "peak_pfe")
    screen.table(
        "Today", results, [*keys, "mtm", "current_exposure", "gross_exposure", "ead"], order=order
    )
    screen.table("Ahead", results, [*keys, "epe", "peak_pfe", "peak_date", "cva"], order=order)
    assumed(screen, results, "date", "volatility", "correlation", "confidence", "paths")
    message = (
        "CVA has no wrong-way risk, which matters for bought protection: see cdscalc counterparty."
    )
    screen.say(message, "dim", apart=False)

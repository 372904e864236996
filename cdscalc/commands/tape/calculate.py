"""The trades, each day's levels, and the curves that they give."""

from __future__ import annotations

import re
from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Bools, Labels, bp, group, medians, pct, texts
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.market import load_rates
from cdscalc.commands.shared.undeclared_views import with_seniority
from cdscalc.commands.tape import TapeOptions
from cdscalc.commands.tape.fitting import fit_rates
from cdscalc.commands.tape.pricing import (
    Judged,
    Rating,
    contracts_of,
    judge,
    rate_days,
    standard_terms,
)
from cdscalc.commands.tape.trades import Reported, plain_trades, read_reports
from cdscalc.conventions.dates import as_dates, standard_maturity
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.indices import tenor_start
from cdscalc.errors import listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.output.wording import counted
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, take_rows
from cdscalc.valuation.rates import stale_rates
from cdscalc.valuation.tables import in_percent

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_MOST_PLOTTED = 4


def calculate(file: Any, options: TapeOptions, reader: Reader, findings: Findings) -> Result:
    trades, reasons = plain_trades(read_reports(file, reader, findings), options.name)
    book, fitted = load_rates(options, reader, findings), {}
    if options.name and not len(trades.date):
        raise refuse(f"no trade is on {listed(map(quoted, options.name))}.", column="--name")
    terms, rating = standard_terms(trades), rate_days(trades, book)
    judged = judge(trades, terms, rating)
    _state_rates(trades, rating, judged, book.built_in and not options.fit_rates, findings)
    if options.fit_rates:
        book, fitted["rates"] = fit_rates(trades, terms, rating, judged, findings)
        judged = judge(trades, terms, rate_days(trades, book))
    recovery = np.full(len(trades.date), np.nan)
    recovery[terms.places.position] = terms.recovery
    findings.input_log.assume("", "recovery", in_percent(terms.recovery))
    results = {
        "id": trades.id.array(),
        "time": trades.time.array(),
        "date": as_dates(trades.date),
        "name": trades.name.array(),
        "maturity": as_dates(trades.maturity),
        "currency": trades.currency.array(),
        "coupon_bp": bp(trades.coupon),
        "notional": trades.notional,
        "capped": trades.capped,
        "factor": trades.factor,
        "venue": trades.venue.array(),
        "spread_bp": bp(judged.spread),
        "upfront_pct": pct(judged.upfront),
        "price": pct(1 - judged.upfront),
        "quote_source": judged.source.array(),
        "reported_cash": trades.cash,
        "cash_difference": judged.difference,
        "other_spread_bp": bp(judged.other_spread),
        "flag": judged.flag.array(),
        "seniority": trades.seniority.array(),
        "recovery": recovery,
    }
    counts = np.bincount(reasons.codes, minlength=len(reasons.values))
    order = [at for at in np.argsort(-counts, kind="stable") if counts[at] and reasons.values[at]]
    daily, curves = _levels(trades, results, judged.flag.equals(""))
    left_out = {"reason": texts(reasons.values[at] for at in order), "rows": counts[order]}
    tables = {"results": results, "daily": daily, "curves": curves, "left_out": left_out, **fitted}
    return Result(tables, partial(_show, tables=tables), partial(_charts, results))


def _state_rates(
    trades: Reported, rating: Rating, judged: Judged, built_in: bool, findings: Findings
) -> None:
    if built_in:
        cure = "Get the day's with cdscalc fetch rates, and pass --rates or --fit-rates."
        findings.warn(f"a built-in indicative rate is used, not market rates. {cure}")
    sound, warned = rating.days.sum(judged.flag.equals("")), set()
    for row, choice, count in zip(rating.days.first, rating.chosen, sound, strict=True):
        currency = trades.currency[row]
        if choice is None:
            findings.warn(f"there are no {currency} rates, so its trades keep only their quotes.")
        elif count and choice.date != NO_DATE and currency not in warned:
            findings.warnings.append(stale_rates(currency, choice, int(trades.date[row])))
            warned.add(currency)


def _levels(trades: Reported, results: Table, sound: Bools) -> tuple[Table, Table]:
    contracts = contracts_of(trades)
    first, of = contracts.first, contracts.of
    spread = np.where(sound, results["spread_bp"], np.nan)
    low, high, last = np.full((3, len(first)), np.nan)
    np.fmin.at(low, of, spread)
    np.fmax.at(high, of, spread)
    last[of[sound]] = spread[sound]
    keys = take_rows(results, first)
    daily = {
        **{name: keys[name] for name in ("date", "name", "maturity", "currency")},
        "trades": np.bincount(of, minlength=len(first)),
        "notional": contracts.sum(np.nan_to_num(trades.notional)),
        "median_spread_bp": medians(contracts, spread),
        "median_price": medians(contracts, np.where(sound, results["price"], np.nan)),
        "low_spread_bp": low,
        "high_spread_bp": high,
        "last_spread_bp": last,
        "seniority": keys["seniority"],
    }
    start = tenor_start(trades.name.take(first), trades.date[first])
    on_the_run = trades.maturity[first] == standard_maturity(start, 0 * start + 60)
    latest = first.copy()
    latest[of[sound]] = np.flatnonzero(sound)
    curves = {
        **{name: keys[name] for name in ("date", "name", "seniority", "currency")},
        "tenor": texts(["5Y"] * len(first)),
        "maturity": keys["maturity"],
        "coupon_bp": results["coupon_bp"][latest],
        "spread_bp": daily["median_spread_bp"],
        "recovery": results["recovery"][latest],
    }
    order = np.lexsort((-daily["trades"], trades.date[first]))
    return take_rows(daily, order), take_rows(curves, order[(on_the_run & ~np.isnan(last))[order]])


def _charts(results: Table) -> list[Chart]:
    """The sound trades in the most traded maturity of the most traded names."""
    sound, charts = take_rows(results, results["flag"] == ""), []
    for name, _ in Counter(sound["name"].tolist()).most_common(_MOST_PLOTTED):
        own = take_rows(sound, sound["name"] == name)
        fives = own["maturity"].view(np.int64) == standard_maturity(
            tenor_start(Labels.filled(name, len(own["date"])), own["date"].view(np.int64)),
            np.full(len(own["date"]), 60),
        )
        own = take_rows(own, fives) if fives.any() else own
        clock = (re.search(r"(\d\d?):(\d\d)", time) or (0, 0, 0) for time in own["time"])
        times = own["date"] + np.array([60 * int(c[1]) + int(c[2]) for c in clock], "m8[m]")
        series = [Series("", times, own["spread_bp"], "dots")]
        charts.append(Chart(name + " 5Y" * bool(fives.any()), "Time (UTC)", "Spread (bp)", series))
    return charts


def _show(screen: Screen, tables: dict[str, Table]) -> None:
    results, daily = tables["results"], tables["daily"]
    traded = take_rows(daily, ~np.isnan(daily["median_spread_bp"]))
    days = np.unique(traded["date"])
    for day in days[-1:]:
        own = with_seniority(take_rows(traded, traded["date"] == day))
        fields = "name maturity currency trades median_spread_bp median_price"
        screen.table(f"Trades of {day}", own, fields, order=np.arange(row_count(own)))
    if "rates" in tables:
        rates = tables["rates"]
        first = group(rates["date"].view(np.int64), Labels.of(rates["currency"]).codes).first
        screen.table("Fitted rates", take_rows(rates, first), "date currency shift_bp")
    screen.table("Rows left out", tables["left_out"])
    flagged = np.count_nonzero(results["flag"] != "")
    screen.say(
        f"{counted(row_count(results), 'trade')}, {flagged:,} of them flagged and in no median."
        + " For the earlier days, add --table daily." * (len(days) > 1)
        + " For every trade, add --format csv or --output FILE.",
        "dim",
    )

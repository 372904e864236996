"""The trades of DTCC's reports, each day's levels, and the rows that were left out."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import Floats, Labels, bp, pct, texts
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.shared.rates import load_rates
from cdscalc.commands.tape import TapeOptions
from cdscalc.commands.tape.charts import charts
from cdscalc.commands.tape.daily_rates import daily_rates, warn_of_rates
from cdscalc.commands.tape.fitting import fit_rates
from cdscalc.commands.tape.judging import Judged, judge
from cdscalc.commands.tape.levels import daily_levels
from cdscalc.commands.tape.loading import load_reports
from cdscalc.commands.tape.pricing import standard_terms
from cdscalc.commands.tape.view import show
from cdscalc.errors import listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.results.tape import LeftOut, Output, TapeTrade
from cdscalc.reading.reader import Reader
from cdscalc.reading.reported_trades import ReportedTrades, read_tape
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.labels import in_percent


def calculate(
    file: TableLike | Sequence[TableLike] | None,
    options: TapeOptions,
    reader: Reader,
    findings: Findings,
) -> Calculation:
    tape = read_tape(load_reports(file, reader, findings), options.name)
    trades = tape.trades
    rates = load_rates(options, reader, findings)
    if options.name and not trades.size:
        raise refuse(f"no trade is on {listed(map(quoted, options.name))}.", column="--name")
    if rates.built_in and not options.fit_rates:
        cure = "Get the day's with cdscalc fetch rates, and pass --rates or --fit-rates."
        findings.warn(f"a built-in indicative rate is used, not market rates. {cure}")

    standard = standard_terms(trades)
    findings.input_log.assume("", "recovery", in_percent(standard.terms.recovery))
    daily = daily_rates(trades, rates)
    judged = judge(trades, standard, daily)
    warn_of_rates(daily, judged.is_sound, findings)
    fitted = None
    if options.fit_rates:
        fitted = fit_rates(trades, standard, daily, judged, findings)
        judged = judge(trades, standard, daily_rates(trades, fitted.rates))

    levels = daily_levels(trades, judged, standard.recovery)
    tables = Output(
        results=_results(trades, judged, standard.recovery),
        daily=levels.daily,
        curves=levels.curves,
        left_out=_left_out(tape.left_out),
        rates=fitted.points if fitted else None,
    )
    return Calculation(tables, show, charts)


def _results(trades: ReportedTrades, judged: Judged, recovery: Floats) -> TapeTrade:
    return TapeTrade(
        id=trades.id,
        time=trades.time,
        date=trades.date,
        name=trades.name,
        maturity=trades.maturity,
        currency=trades.currency,
        coupon_bp=bp(trades.coupon),
        notional=trades.notional,
        capped=trades.capped,
        factor=trades.factor,
        venue=trades.venue,
        spread_bp=bp(judged.spread),
        upfront_pct=pct(judged.upfront),
        price=pct(1 - judged.upfront),
        quote_source=judged.quote_source,
        reported_cash=trades.cash,
        cash_difference=judged.cash_difference,
        other_spread_bp=bp(judged.other_spread),
        flag=judged.flag,
        seniority=trades.seniority,
        recovery=recovery,
    )


def _left_out(reasons: Labels) -> LeftOut:
    """The commonest reason comes first."""
    counts = np.bincount(reasons.codes[~reasons.equals("")], minlength=len(reasons.values))
    order = np.argsort(-counts, kind="stable")
    return LeftOut(reason=texts(reasons.values), rows=counts).take(order[counts[order] > 0])

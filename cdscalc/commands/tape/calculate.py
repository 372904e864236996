"""The trades of DTCC's reports, each day's levels, and the rows that were left out."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import Floats, Labels, bp, group, pct
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.shared.rates import load_rates
from cdscalc.commands.tape import TapeOptions
from cdscalc.commands.tape.charts import charts
from cdscalc.commands.tape.choosing import on_names
from cdscalc.commands.tape.view import show
from cdscalc.errors import listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.formats.dtcc import as_texts
from cdscalc.models.results.tape import LeftOut, Output, TapeTrade
from cdscalc.reading.reader import Reader
from cdscalc.reading.reported_trades import ReportedTrades, read_tape
from cdscalc.spelling.given import TableLike
from cdscalc.spelling.text import one_or_several
from cdscalc.traded.daily import Sessions, daily_levels
from cdscalc.traded.daily_rates import daily_rates, warn_of_rates
from cdscalc.traded.fitting import DayCurve, RateFitter, rate_points
from cdscalc.traded.judging import Judged, judge
from cdscalc.traded.levels import traded_pillars
from cdscalc.traded.loading import account_for_files, load_reports, report_files
from cdscalc.traded.pricing import standard_terms
from cdscalc.valuation.labels import in_percent


def calculate(
    file: TableLike | Sequence[TableLike] | None,
    options: TapeOptions,
    reader: Reader,
    findings: Findings,
) -> Calculation:
    loaded = load_reports(report_files([] if file is None else one_or_several(file)), reader)
    account_for_files(loaded.warnings, loaded.empty_files, findings)
    tape = read_tape(loaded.reports)
    trades = tape.trades
    rates = load_rates(options, reader, findings)

    standard = standard_terms(trades)
    findings.input_log.assume("", "recovery", in_percent(standard.terms.recovery))
    fitter = RateFitter(trades, standard, rates) if options.fit_rates else None
    fitted = fitter.curves() if fitter else []
    daily = fitter.daily(fitted) if fitter else daily_rates(trades, rates)
    judged = judge(trades, standard, daily)
    warn_of_rates(daily, judged.is_sound, findings)
    if rates.built_in:
        _warn_of_built_in_rates(trades.currency.take(judged.is_sound), fitted, options, findings)

    companies = group(trades.red_code.codes).first
    by_red_code = {trades.red_code[row]: trades.name[row] for row in companies}
    results = on_names(_results(trades, judged, standard.recovery), options.name, by_red_code)
    others = trades.size - results.table.row_count
    if options.name and others == trades.size:
        raise refuse(f"no trade is on {listed(map(quoted, options.name))}.", column="--name")
    sessions = Sessions.of(trades, judged)
    pillars = traded_pillars(trades, judged, sessions, standard, daily)
    tables = Output(
        results=results,
        daily=on_names(daily_levels(trades, judged, sessions), options.name, by_red_code),
        curves=on_names(pillars, options.name, by_red_code),
        left_out=_left_out(Labels.joined([tape.left_out, Labels.filled("another name", others)])),
        rates=rate_points(fitted) if fitter else None,
        fit=fitter.report(fitted) if fitter else None,
    )
    return Calculation(tables, show, charts)


def _warn_of_built_in_rates(
    currency: Labels, fitted: Sequence[DayCurve], options: TapeOptions, findings: Findings
) -> None:
    """`currency` is that of the sound trades."""
    if not options.fit_rates:
        cure = "Pass --fit-rates, or get the day's with cdscalc fetch rates and pass --rates."
        findings.warn(f"a built-in indicative rate is used, not market rates. {cure}")
    elif unfitted := sorted(set(currency.present()) - {curve.currency for curve in fitted}):
        findings.warn(
            f"too few trades in {listed(unfitted, 'and')} give both a spread and cash, so a"
            " built-in indicative rate is used. Pass --rates as well.",
            "--fit-rates",
        )


def _results(trades: ReportedTrades, judged: Judged, recovery: Floats) -> TapeTrade:
    return TapeTrade(
        id=as_texts(trades.id),
        time=as_texts(trades.time),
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
    reasons = reasons.take(~reasons.equals(""))
    alike = group(reasons.codes).in_row_order()
    counts = np.bincount(alike.of)
    left_out = LeftOut(reason=reasons.take(alike.first), rows=counts)
    return left_out.take(np.argsort(-counts, kind="stable"))

"""Trades on their market, and the tables that the options ask for."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Labels
from cdscalc.commands.mtm import MtmOptions
from cdscalc.commands.mtm.charts import charts
from cdscalc.commands.mtm.hedges import hedge_tables
from cdscalc.commands.mtm.reserves import reserve_tables
from cdscalc.commands.mtm.view import show
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.trades import load_trades
from cdscalc.conventions.dates import as_dates
from cdscalc.conventions.days import NO_DATE
from cdscalc.findings import Findings
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table
from cdscalc.valuation.explain import explain
from cdscalc.valuation.fx import in_one_currency
from cdscalc.valuation.inception import as_dealt, inception, pnl_since
from cdscalc.valuation.rates import RateCurves
from cdscalc.valuation.risk import bucket_table, decay_fields, horizon_from, risk_fields
from cdscalc.valuation.scenarios import scenario_tables
from cdscalc.valuation.tables import bp, pct
from cdscalc.valuation.totals import group_trades
from cdscalc.valuation.trades import Valued, value_trades

_SUMMED = [
    "clean_mtm",
    "accrued",
    "mtm",
    "pnl",
    "spread_dv01",
    "ir_dv01",
    "recovery_risk",
    "default_exposure",
    "carry",
    "pull_to_par",
    "roll_down",
    "funding",
    "time_decay",
    "present_value",
]


def calculate(file: Any, options: MtmOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    trades = load_trades(file, options, reader, findings, market)
    options.must_fit(trades.terms.size)
    valued, pnl = _with_pnl(value_trades(trades, market, findings), market.rates, findings)
    findings.checkpoint()
    _, trades, live, book, dates = valued
    upfront, clean, accrued, for_all = book.upfront, valued.clean, valued.accrued, valued.for_all
    results = {
        **trades.table(),
        "date": as_dates(trades.terms.date),
        "clean_mtm": clean,
        "accrued": accrued,
        "mtm": clean + accrued,
        "par_spread_bp": for_all(bp(book.par_spread), np.nan),
        "upfront_pct": for_all(pct(upfront)),
        "price": for_all(pct(1 - upfront), 100.0),
        "risky_pv01": for_all(book.legs.risky_pv01),
    }
    if options.risk:
        results |= {name: for_all(part) for name, part in risk_fields(book, findings).items()}
    results |= pnl
    if options.horizon is not None:
        horizon = horizon_from(encoded(options.horizon), trades.terms.date)
        decay = decay_fields(book, horizon, options.funding_rate, findings)
        results |= {name: for_all(part) for name, part in decay.items()}
    results |= {
        "curve_recovery": for_all(book.quotes.recovery[book.positions.curve], np.nan),
        "accrued_days": for_all(dates.days, 0),
        "cash_settlement": as_dates(for_all(dates.cash_settlement, NO_DATE)),
        "status": Labels(["matured", "live"], live.astype(np.int64)).array(),
        "rates": for_all(book.rate_label.array(), ""),
        "market": for_all(book.source.array(), ""),
    }
    paid = book.settlement_fields((clean + accrued)[live], dates.cash_settlement)
    results["payment_date"] = for_all(paid["payment_date"], np.datetime64("NaT"))
    results["present_value"] = for_all(paid["present_value"])
    grouping = group_trades(
        trades, {n: v for n, v in results.items() if n not in _SUMMED}, options.group_by, findings
    )
    tables = {"results": results, "totals": grouping.totals(results, _SUMMED, findings)}
    if options.buckets:
        tables["buckets"] = bucket_table(book, market, findings)
    if options.scenario:
        tables |= scenario_tables(valued, options.scenario, grouping, findings)
    if options.explain:
        tables |= explain(book, np.flatnonzero(live) + 1)
    if options.hedge:
        tables |= hedge_tables(book, market, options, findings)
    if options.reserves:
        tables |= reserve_tables(book, market, options.bid_offer, findings)
    if options.fx:
        converted, rate = in_one_currency(trades, options.fx, findings)
        keys = {name: values for name, values in results.items() if name not in _SUMMED}
        amounts = {name: results[name] * rate for name in _SUMMED if name in results}
        grouping = group_trades(converted, keys, options.group_by, findings)
        tables["converted"] = grouping.totals(amounts, _SUMMED, findings)
    return Result(tables, partial(show, tables=tables), partial(charts, book, market, tables))


def _with_pnl(valued: Valued, rates: RateCurves, findings: Findings) -> tuple[Valued, Table]:
    """The field pnl if any trade says what it cost; one whose traded quote fails is dropped."""
    trades, terms = valued.trades, valued.trades.terms
    known = trades.traded.given | ~np.isnan(trades.upfront_amount)
    if not known.any():
        return valued, {}
    undated = known & (terms.trade_date == NO_DATE)
    findings.for_rows(terms.places).warn(undated, "trade_date", "is missing, so there is no pnl.")
    dealt = inception(as_dealt(valued, findings), trades.traded, rates, findings)
    return valued.keeping(~dealt.rejected), {"pnl": pnl_since(valued, dealt)[~dealt.rejected]}

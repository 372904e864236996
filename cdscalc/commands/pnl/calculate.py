"""Each trade on both days, with what was dealt, matured and defaulted between them."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Array, Bools, Floats, Labels, bp, scatter
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.pnl import PnlOptions
from cdscalc.commands.pnl.days import (
    BothDays,
    amounts_of,
    market_moves,
    value_both_days,
    warn_of_unlike_curves,
)
from cdscalc.commands.pnl.events import read_events
from cdscalc.commands.pnl.members import departures
from cdscalc.commands.pnl.versions import (
    on_what_is_left,
    with_departures,
    with_todays_factors,
)
from cdscalc.commands.pnl.view import charts, show
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.trades import load_trades
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.days import NO_DATE, iso
from cdscalc.engine.member_defaults import Explained
from cdscalc.engine.pnl import Fates, attribute
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.results.pnl import Output, PnlResult, PnlTotal, TradeInPeriod
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.book import Market
from cdscalc.valuation.fx import in_one_currency
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.totals import group_trades
from cdscalc.valuation.trades import Valued

_LONGEST_HOLIDAY = 2  # weekdays


def calculate(
    file: TableLike | None, options: PnlOptions, reader: Reader, findings: Findings
) -> Calculation:
    market = load_market(options, reader, findings)
    trades = load_trades(file, options, reader, findings, market)
    terms = trades.terms
    message = "is today's alone, and pnl needs both days. Put the quotes in --curves, with dates."
    findings.for_rows(terms.places).reject(trades.market.given, "market_spread", message)
    findings.checkpoint()
    today = int(terms.date[0])
    previous = _previous_date(market, encoded(options.previous_date), today)
    if options.previous_date is None and options.tape:
        _warn_of_missing_days(previous, today, findings)
    events = read_events(terms, options, reader, findings)

    fates = Fates.of(terms.trade_date, terms.maturity, events.date, previous=previous, today=today)
    assert market.factors is not None
    left = departures(terms, fates, events.of_members, market.factors, findings)
    findings.checkpoint()
    trades = with_todays_factors(trades, left, previous, market.factors, findings)
    days = value_both_days(on_what_is_left(trades, left), fates, previous, market, findings)
    warn_of_unlike_curves(days, market, findings)
    amounts = amounts_of(days, events.final_price, market, findings)
    moves = market_moves(days, market, findings)
    explained = Explained(
        previous_mtm=scatter(days.before.mtm, fates.is_old, 0),
        pnl=amounts.pnl,
        parts=attribute(fates, amounts, moves.steps),
        first_order=moves.first_order,
    )
    defaults = None
    if len(left.trade):
        explained, defaults = with_departures(explained, left, days, amounts, market, findings)

    converted, rate = in_one_currency(trades, options.fx, findings)
    described = TradeInPeriod(
        terms=terms._replace(currency=converted.terms.currency),
        previous_date=previous,
        date=terms.date,
        status=_status(terms, fates, previous),
    )
    fx_rate = rate if options.fx else None
    results = _results(described, days, explained, fx_rate).converted(rate)
    grouping = group_trades(converted, results.trade.table, options.group_by, findings)
    totals = PnlTotal(group=grouping.described(), sums=grouping.sums(results.table, findings))
    return Calculation(Output(results=results, totals=totals, defaults=defaults), show, charts)


def _previous_date(market: Market, given: int, today: int) -> int:
    """That of --previous-date, or else the curves' last date before today."""
    dates = market.curves.date if market.curves else np.array([NO_DATE])
    if (dates == NO_DATE).all():
        message = "needs curves with a column date, for both days. For indices, pass --tape."
        raise refuse(message, column="--curves")
    if given >= today:
        raise refuse(f"must be before the valuation date, {iso(today)}.", column="--previous-date")
    previous = int(dates[dates < today].max(initial=NO_DATE)) if given == NO_DATE else given
    if previous == NO_DATE:
        flag = "--tape" if market.curves and market.curves.is_traded.all() else "--curves"
        raise refuse(f"has no date before {iso(today)}. Add the earlier day.", column=flag)
    return previous


def _warn_of_missing_days(previous: int, today: int, findings: Findings) -> None:
    """One weekday without trades is most likely a holiday, and two are at Easter."""
    if WEEKDAYS.add_business_days(np.array([previous]), _LONGEST_HOLIDAY + 1).item() < today:
        cure = "Fetch the days between, or pass --previous-date."
        findings.warn(f"its last day before {iso(today)} is {iso(previous)}. {cure}", "--tape")


def _status(terms: Terms, fates: Fates, previous: int) -> Labels:
    """The first of these that is true of each trade."""
    statuses = {
        "defaulted": fates.has_defaulted,
        "new": terms.trade_date > previous,
        "matured": fates.has_matured,
        "live": ~fates.has_matured,
    }
    return Labels(list(statuses), np.select(list(statuses.values()), list(range(len(statuses)))))


def _results(
    trade: TradeInPeriod,
    days: BothDays,
    explained: Explained,
    fx_rate: Floats | None,
) -> PnlResult:
    """The amounts are still in each trade's own currency."""
    pnl, parts = explained.pnl, explained.parts
    before, after, fates = days.before, days.after, days.fates
    return PnlResult(
        trade=trade,
        previous_mtm=explained.previous_mtm,
        mtm=scatter(after.mtm, fates.survives, 0),
        pnl=pnl,
        carry=parts.carry,
        pull_to_par=parts.pull_to_par,
        roll_down=parts.roll_down,
        spread_pnl=parts.spread_pnl,
        rates_pnl=parts.rates_pnl,
        recovery_pnl=parts.recovery_pnl,
        default_pnl=parts.default_pnl,
        new_trade_pnl=parts.new_trade_pnl,
        residual=parts.residual(pnl),
        dv01_pnl=explained.first_order,
        trade_currency=None if fx_rate is None else days.trades.terms.currency,
        fx_rate=fx_rate,
        factor=days.trades.terms.factor,
        previous_spread_bp=_spreads_bp(before, fates.is_old),
        par_spread_bp=_spreads_bp(after, fates.survives),
        previous_market=_sources(before, fates.is_old),
        market=_sources(after, fates.survives),
    )


def _spreads_bp(valued: Valued, is_valued: Bools) -> Floats:
    return scatter(valued.for_all(bp(valued.book.par_spread), np.nan), is_valued)


def _sources(valued: Valued, is_valued: Bools) -> Array:
    return scatter(valued.for_all(valued.book.source.array(), ""), is_valued, "")

"""The trades valued on both days, and put in the form in which the engine explains the change."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, group, kept, scatter, take
from cdscalc.commands.shared.trades import ignore_inception
from cdscalc.conventions.indices import tenor_start
from cdscalc.engine.pnl import Amounts, Close, Fates, Steps, first_order_change, market_steps
from cdscalc.findings import Findings
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.buckets import bucket_dv01s, pillar_terms
from cdscalc.valuation.cost_checks import warn_of_cash_off_quote, warn_of_odd_costs
from cdscalc.valuation.inception import as_dealt, inception
from cdscalc.valuation.mark_checks import warn_of_odd_marks
from cdscalc.valuation.start_checks import warn_of_earlier_step_in_dates
from cdscalc.valuation.trade_day import Levels
from cdscalc.valuation.trades import Trades, Valued, value_trades


class BothDays(NamedTuple):
    trades: Trades
    fates: Fates
    before: Valued  # the old trades, on the earlier day
    after: Valued  # those that survive, on the later day

    def books_of_those_held(self) -> tuple[Book, Book]:
        """The trades that are live on both days, on the earlier and on the later."""
        is_held = self.fates.on_both_days
        before = self.before.keeping(is_held[self.fates.is_old])
        after = self.after.keeping(is_held[self.fates.survives])
        return before.book, after.book


class MarketMoves(NamedTuple):
    """In money. They are zero for a trade that was not live on both days."""

    steps: Steps
    first_order: Floats


class _Dealt(NamedTuple):
    """Both are zero for a trade that is not new."""

    clean_cost: Floats
    accrual_start: Ints


def value_both_days(
    trades: Trades, fates: Fates, previous: int, market: Market, findings: Findings
) -> BothDays:
    terms = trades.terms
    has_cost = trades.traded.given | ~np.isnan(trades.amount("upfront_amount"))
    message = "is new, so it needs its traded quote or its upfront_amount."
    findings.for_rows(terms.places).reject(fates.is_new & ~has_cost, "trade_date", message)
    if not fates.is_new.any():
        ignore_inception(findings, "no trade is new")
    earlier = trades._replace(terms=terms.on(np.full(terms.size, previous)))
    before = value_trades(kept(earlier, fates.is_old), market, findings)
    after = value_trades(kept(trades, fates.survives), market, findings)
    findings.checkpoint()
    warn_of_earlier_step_in_dates(terms, earlier.terms, findings.for_rows(terms.places))
    warn_of_odd_marks(after, findings)
    return BothDays(trades=trades, fates=fates, before=before, after=after)


def warn_of_unlike_curves(days: BothDays, market: Market, findings: Findings) -> None:
    """Of trades whose two curves make a move that is not the market's."""
    assert market.curves is not None
    rows = market.curves.rows
    before, after = days.books_of_those_held()
    then, now = before.first_pillar, after.first_pillar
    checks = findings.for_rows(after.terms.places)
    message = "its curve has no date, so it serves both days and does not move. Add a column date."
    checks.warn(~rows.date.given[then] & (then == now), "name", message)
    checks.warn(
        rows.level_date.given[then] != rows.level_date.given[now],
        "market",
        lambda row: (
            f"is {before.source[row]} on the earlier day, and {after.source[row]} on the later."
            " Any gap between the two sources counts as a move. Give your curve for both days."
        ),
    )


def amounts_of(days: BothDays, final_price: Floats, market: Market, findings: Findings) -> Amounts:
    terms, fates = days.trades.terms, days.fates
    dealt = _new_trades(days, market, findings)
    earlier_start = scatter(days.before.dates.start, fates.is_old, 0)
    accrual_start = np.where(fates.is_old, earlier_start, dealt.accrual_start)
    return Amounts(
        earlier_value=scatter(days.before.clean, fates.is_old, 0),
        later_value=scatter(days.after.clean, fates.survives, 0),
        cost=dealt.clean_cost,
        coupon=terms.accrued(fates.coupon_days(accrual_start)),
        payout=terms.exposure * fates.payout(accrual_start, final_price, terms.fixed_recovery),
    )


def _new_trades(days: BothDays, market: Market, findings: Findings) -> _Dealt:
    is_new, survives = days.fates.is_new, days.fates.survives
    new = kept(days.trades, is_new)
    # One whose name has defaulted has no curve, so it keeps the contract's recovery.
    recovery = new.terms.recovery.copy()
    valued = days.after.keeping(is_new[survives])
    recovery[survives[is_new]] = as_dealt(valued, findings).recovery
    dealt = inception(new.terms._replace(recovery=recovery), new.traded, market.rates, findings)
    findings.checkpoint()
    today = Levels.of_book(valued.book, scatter(valued.live, survives[is_new], False))
    warn_of_odd_costs(new, dealt, today, market, findings)
    warn_of_cash_off_quote(new, dealt, findings)
    cash = np.where(np.isnan(dealt.cash_amount), new.amount("upfront_amount"), dealt.cash_amount)
    return _Dealt(
        clean_cost=scatter(cash - dealt.accrued, is_new, 0),
        accrual_start=scatter(dealt.accrual_start, is_new, 0),
    )


def market_moves(days: BothDays, market: Market, findings: Findings) -> MarketMoves:
    terms, fates = days.trades.terms, days.fates
    on_both_days = fates.on_both_days
    if not on_both_days.any():
        nothing = np.zeros(terms.size)
        return MarketMoves(Steps._make(nothing for _ in Steps._fields), first_order=nothing)
    before, after = days.books_of_those_held()
    curve_pairs = group(before.positions.curve, after.positions.curve)
    then = _close(before, curve_pairs.first, market)
    now = _close(after, curve_pairs.first, market)

    steps = market_steps(after.positions._replace(curve=curve_pairs.of), before.upfront, then, now)
    _warn_of_unfit_steps(steps, after, findings)
    first_order = first_order_change(bucket_dv01s(before, findings), curve_pairs.of, then, now)

    def in_money(per_unit: Floats) -> Floats:
        return terms.exposure * scatter(per_unit, on_both_days, 0)

    return MarketMoves(
        steps=Steps._make(in_money(np.nan_to_num(step)) for step in steps),
        first_order=in_money(first_order),
    )


def _close(book: Book, rows: Ints, market: Market) -> Close:
    """The market of some of a book's rows."""
    curve = book.positions.curve[rows]
    quotes = take(book.quotes, curve)
    assert market.curves is not None
    pillar = book.first_pillar[rows]
    tenors = pillar_terms(book, market)[curve]
    # An index's level from the tape is that of one contract, which does not roll.
    is_contract = market.curves.is_contract(pillar)
    return Close(
        quotes=quotes,
        tenors=np.where(is_contract[:, None], quotes.maturity, tenors),
        tenor_start=tenor_start(market.curves.rows.name.values.take(pillar), quotes.contracts.date),
        rates=book.rates,
    )


def _warn_of_unfit_steps(steps: Steps, book: Book, findings: Findings) -> None:
    message = "has no curve that fits, so this step is part of the residual."
    for name, step in steps._asdict().items():
        findings.for_rows(book.terms.places).warn(np.isnan(step), name, message)

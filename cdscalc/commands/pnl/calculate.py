"""Each trade on both days, with what was dealt, matured and defaulted between them."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, kept, same_names, scatter, texts
from cdscalc.commands.pnl import PnlOptions
from cdscalc.commands.pnl.columns import CreditEventColumns
from cdscalc.commands.pnl.steps import explain_moves
from cdscalc.commands.pnl.view import PARTS, show, waterfalls
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.trades import ignore_inception, load_trades
from cdscalc.conventions.dates import as_dates
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.errors import quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.report import Result
from cdscalc.undeclared import guessed
from cdscalc.valuation.book import Market
from cdscalc.valuation.fx import in_one_currency
from cdscalc.valuation.inception import as_dealt, inception
from cdscalc.valuation.rewriting import warn_of_near_names
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.totals import group_trades
from cdscalc.valuation.trades import Trades, Valued, value_trades

_SUMMED = ("previous_mtm", "mtm", "pnl", *PARTS, "dv01_pnl")


def calculate(file: Any, options: PnlOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    trades = load_trades(file, options, reader, findings, market)
    terms, checks = trades.terms, findings.for_rows(trades.terms.places)
    message = "is today's alone, and pnl needs both days. Put the quotes in --curves, with dates."
    checks.reject(trades.market.given, "market_spread", message)
    findings.checkpoint()
    today = int(terms.date[0])
    previous = _previous_date(market, encoded(options.previous_date), today)
    event, price = _events(terms, options, reader, findings)
    defaulted = (event != NO_DATE) & (event <= terms.maturity)
    gone = (defaulted & (event <= previous)) | (terms.trade_date > today)
    new = (terms.trade_date > previous) & ~gone
    held = ~gone & ~new & (terms.maturity > previous)
    message = "is new, so it needs its traded quote or its upfront_amount."
    checks.reject(
        new & ~trades.traded.given & np.isnan(trades.amount("upfront_amount")),
        "trade_date",
        message,
    )

    if not new.any():
        ignore_inception(findings, "no trade is new")
    earlier = trades._replace(terms=terms.on(np.full(terms.size, previous)))
    before = value_trades(kept(earlier, held), market, findings)
    alive = ~gone & ~defaulted
    after = value_trades(kept(trades, alive), market, findings)
    findings.checkpoint()
    clean_before, clean_after = scatter(before.clean, held, 0), scatter(after.clean, alive, 0)
    cost, start = _as_dealt(trades, new, after.keeping(new[alive]), alive, market, findings)
    start = np.where(held, scatter(before.dates.start, held, 0), start)
    since = np.maximum(np.where(new, terms.trade_date, previous), start - 1)
    until = np.where(defaulted, event, np.minimum(terms.maturity, today))
    # A trade that was dealt after its name's default pays no coupon, and keeps its rebate.
    carry = terms.accrued(np.where(held | new, np.maximum(until - since, 0), 0))
    recovery = np.where(np.isnan(terms.fixed_recovery), price, terms.fixed_recovery)
    pays = defaulted & ~gone & (start <= event + 1)
    payout = np.where(pays, terms.exposure * np.maximum(1 - recovery, 0), 0)

    total = clean_after + payout + carry - clean_before - cost
    parts = dict.fromkeys((*PARTS, "dv01_pnl"), np.zeros(terms.size))
    if (both := held & alive & terms.is_live).any():
        books = before.keeping(both[held]).book, after.keeping(both[alive]).book
        for name, values in explain_moves(*books, market, findings).items():
            parts[name] = terms.exposure * scatter(values, both, 0)
    parts |= {
        "carry": carry * held,
        "pull_to_par": np.where(alive & ~terms.is_live, -clean_before, parts["pull_to_par"]),
        "default_pnl": (payout - clean_before) * (held & defaulted),
        "new_trade_pnl": total * new,
    }
    parts["residual"] = np.round(total - sum(parts[name] for name in PARTS), 6)
    amounts = {
        "previous_mtm": scatter(before.mtm, held, 0),
        "mtm": scatter(after.mtm, alive, 0),
        "pnl": total,
        **parts,
    }
    status = np.select([defaulted, terms.trade_date > previous, ~terms.is_live], [3, 1, 2], 0)
    converted, rate = in_one_currency(trades, options.fx, findings)
    keys = {
        **converted.terms.table("id name side notional currency coupon maturity seniority?"),
        "previous_date": as_dates(np.full(terms.size, previous)),
        "date": as_dates(terms.date),
        "status": texts(("live", "new", "matured", "defaulted"))[status],
    }
    results = keys | {name: values * rate + 0.0 for name, values in amounts.items()}
    if options.fx:
        results |= {"trade_currency": terms.currency.array(), "fx_rate": rate}
    grouping = group_trades(converted, guessed(keys), options.group_by, findings)
    sums = grouping.sums(guessed(results).select(_SUMMED), findings)
    totals = dict(grouping.described().table | sums)
    tables = {"results": results, "totals": totals}
    return Result(tables, partial(show, tables=tables), partial(waterfalls, results))


def _previous_date(market: Market, given: int, today: int) -> int:
    dates = market.curves.date if market.curves else np.array([NO_DATE])
    if (dates == NO_DATE).all():
        raise refuse("needs curves with a column date, for both days.", column="--curves")
    if given >= today:
        raise refuse(f"must be before the valuation date, {iso(today)}.", column="--previous-date")
    previous = int(dates[dates < today].max(initial=NO_DATE)) if given == NO_DATE else given
    if previous == NO_DATE:
        raise refuse(f"has no date before {iso(today)}. Add the earlier day.", column="--curves")
    return previous


def _events(
    terms: Terms, options: PnlOptions, reader: Reader, findings: Findings
) -> tuple[Ints, Floats]:
    """Each trade's event date and final price. A row for its seniority outranks one for any."""
    day, price = np.full(terms.size, NO_DATE), np.full(terms.size, np.nan)
    if options.defaults is None:
        return day, price
    rows = reader.file(CreditEventColumns, options.defaults, findings)
    field, checks = rows, findings.for_rows(rows.places)
    names, ranks, future = (
        field.name.values,
        field.seniority.values,
        field.event_date.values > terms.date[0],
    )
    checks.reject_repeats(same_names(names, ranks), "name")
    checks.warn(future, "event_date", "is after the valuation date, and is not used.")
    checks.warn(
        ~names.named(*terms.name.present()),
        "name",
        lambda row: (
            f"no trade is on {quoted(names[row])}.{suggestion(names[row], terms.name.values)}"
            " For a member of an index, use settle."
        ),
    )
    for row in sorted(np.flatnonzero(~future).tolist(), key=ranks.__getitem__):
        own = terms.name.named(names[row]) & (terms.seniority.equals(ranks[row]) | (not ranks[row]))
        day[own], price[own] = field.event_date.values[row], field.final_price.values[row]
        warn_of_near_names(names[row], terms, findings)
    findings.for_rows(terms.places).reject(
        terms.name.named(*names.take(~future).present()) & (day == NO_DATE) & terms.is_live,
        "seniority",
        "has no final price in --defaults, although its name has defaulted. Add one.",
    )
    return day, price


def _as_dealt(
    trades: Trades, new: Bools, valued: Valued, alive: Bools, market: Market, findings: Findings
) -> tuple[Floats, Ints]:
    """The clean cost of the `new` trades, and their first day of accrual."""
    fresh = kept(trades, new)
    recovery = fresh.terms.recovery.copy()
    recovery[alive[new]] = as_dealt(valued, findings).recovery
    dealt = inception(fresh.terms._replace(recovery=recovery), fresh.traded, market.rates, findings)
    findings.checkpoint()
    cash = np.where(np.isnan(dealt.cash_amount), fresh.amount("upfront_amount"), dealt.cash_amount)
    return scatter(cash - dealt.accrued, new, 0), scatter(dealt.accrual_start, new, 0)

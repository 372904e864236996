"""Complete the terms of options, and refuse those that do not go together."""

from __future__ import annotations

import re

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, bp, kept
from cdscalc.commands.option.columns import SwaptionColumns
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.dates import add_term, is_tenor, month_of, month_start
from cdscalc.conventions.days import MONTHS, iso
from cdscalc.conventions.indices import index_term, is_index
from cdscalc.engine.options import CANCELLABLE, INTO_COUPON, ON_INDEX, RUNNING, Swaptions
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import one_of
from cdscalc.spelling.indices import index_name
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.terms import Terms, resolve_terms, unmatured

_WEDNESDAY = 6  # as a day number modulo 7


def resolve_options(
    rows: SwaptionColumns, market: Market, findings: Findings
) -> tuple[SwaptionColumns, Terms, Quotes]:
    """The sound rows, with `underlying`, `expiry` and `coupon` settled; their CDS; its quotes."""
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    one_of([field.volatility, field.price_volatility, field.premium], checks, what="volatility")
    named = field.name.values.map(
        lambda n: bool(index_name(n) or re.match(r"(?i)(cdx|itraxx)\b", n)), bool
    )
    usual = Labels(["name", "index"], (named | field.strike_price.given).astype(np.int64))
    underlying = field.underlying.values.replace(~field.underlying.given, usual)
    checks.assume("underlying", ~field.underlying.given, underlying)
    nameless = field.name.in_file & ~field.name.given & ~field.underlying.given
    message = "is blank, so the option is taken to be on a single name. Give a name or underlying."
    checks.warn(nameless & underlying.equals("name"), "name", message, "assumed-value")
    on_index, ends = underlying.equals("index"), field.type.values.equals("callable", "puttable")
    open_ = ~field.strike_spread.given & ~field.strike_price.given & ~ends
    checks.assume("strike_spread", open_, "at the money")
    blank = open_ & (field.strike_spread.in_file or field.strike_price.in_file)
    checks.warn(blank, "strike_spread", "is blank, and taken as at the money.", "assumed-value")
    _check_fields(field, on_index, ends, checks)

    unknown, by_price = on_index & ~is_index(field.name.values), field.strike_price.given
    coupon = np.where(
        unknown & ~field.coupon.given, np.where(by_price, 0.05, 0.01), field.coupon.values
    )
    checks.assume("coupon", on_index & ~field.coupon.given, Labels.shown(bp(coupon), "{:g}".format))
    rows = rows.having(
        field.underlying._replace(values=underlying), field.coupon._replace(values=coupon)
    )
    terms = unmatured(resolve_terms(rows.marking(checks.bad), findings), findings)
    rows, checks = rows.at(terms.places), findings.for_rows(terms.places)
    field = rows
    on_index = field.underlying.values.equals("index")
    high_yield = field.strike_price.given & ~is_index(terms.name) & ~terms.own_recovery
    terms = terms._replace(recovery=np.where(high_yield, 0.3, terms.recovery))
    expiry = _expiry(field.expiry.values, terms.date, on_index)
    checks.reject(
        expiry <= terms.date,
        "expiry",
        lambda row: (
            f"{iso(expiry[row])} is not after {iso(terms.date[row])}, so the option has expired."
        ),
    )
    checks.reject(
        expiry >= terms.maturity,
        "expiry",
        lambda row: (
            f"{iso(expiry[row])} is not before the maturity,"
            f" {iso(terms.maturity[row])}. Check both."
        ),
    )
    quotes = Quotes.of(field.market_spread, field.market_upfront, field.market_price)
    if market.curves is None:  # a forward price needs no market, so any curve will do
        bare = field.forward_price.given & ~quotes.given
        quotes = quotes._replace(spread=np.where(bare, terms.coupon, quotes.spread))
    rows = rows.having(field.expiry._replace(values=expiry)).take(checks.good)
    return rows, kept(terms, checks.good), kept(quotes, checks.good)


def _check_fields(field: SwaptionColumns, on_index: Bools, ends: Bools, checks: RowChecks) -> None:
    for column in (
        field.strike_price,
        field.price_volatility,
        field.option_factor,
        field.loss,
        field.forward_price,
    ):
        checks.reject(column.given & ~on_index, column.name, "is only for an option on an index.")
    checks.reject(
        ~on_index & (field.factor.values != 1), "factor", "is only for an option on an index."
    )
    checks.reject(
        ends & on_index, "type", "is only for a single name. On an index, write payer or receiver."
    )
    checks.reject(
        ends & (field.strike_spread.given | ~field.coupon.given),
        "coupon",
        "is the strike of a callable or puttable. Give it, and no strike_spread.",
    )
    checks.reject(
        ~ends & field.style.values.equals("bermudan"),
        "style",
        "is only for a callable or puttable.",
    )
    checks.warn(
        ~ends & field.style.given, "style", "is not needed: payers and receivers are European."
    )
    checks.reject(
        on_index & field.knock_out.values.equals("yes"),
        "knock_out",
        "an index option never knocks out.",
    )
    checks.reject(
        ends & field.knock_out.values.equals("no"),
        "knock_out",
        "a callable or puttable ends on a default.",
    )
    priced = field.market_upfront.given | field.market_price.given
    checks.reject(
        priced & ~on_index & ~field.coupon.given,
        "coupon",
        "is needed for a market upfront or price.",
    )
    gap = np.nan_to_num(field.option_factor.values - field.factor.values)
    checks.reject(field.factor.values <= 0, "factor", "must be above zero.")
    checks.reject(
        gap < 0, "option_factor", "is below today's factor, which can only fall. Check both."
    )
    checks.reject((gap > 0) & ~field.loss.given, "loss", "is needed, as the two factors differ.")
    loss = field.loss.values
    checks.reject(
        (loss < 0) | (loss > gap + 1e-12),
        "loss",
        "must be from zero to the fall in the factor, in points.",
    )


def _expiry(term: Ints, date: Ints, on_index: Bools) -> Ints:
    """A tenor in months ends on the third Wednesday for an index."""
    day = add_term(date, term)
    fifteenth = month_start(month_of(day)) + 14
    listed = fifteenth + (_WEDNESDAY - fifteenth) % 7
    return np.select(
        [on_index & (term >= MONTHS), is_tenor(term)], [listed, WEEKDAYS.following(day)], day
    )


def swaptions(field: SwaptionColumns, book: Book) -> Swaptions:
    """With no strike yet where it is at the money."""
    terms, on_index = book.terms, field.underlying.values.equals("index")
    ends, running = field.type.values.equals("callable", "puttable"), np.isnan(terms.coupon)
    return Swaptions(
        contracts=book.positions.contracts,
        expiry=field.expiry.values,
        kind=np.select([ends, on_index, running], [CANCELLABLE, ON_INDEX, RUNNING], INTO_COUPON),
        sign=np.where(field.type.values.equals("payer", "puttable"), 1.0, -1.0),
        coupon=np.where(running, np.nan_to_num(field.strike_spread.values), terms.coupon),
        recovery=book.recovery,
        strike_spread=np.where(ends, terms.coupon, field.strike_spread.values),
        strike_amount=1 - field.strike_price.values,
        factor=terms.factor,
        option_factor=np.where(field.option_factor.given, field.option_factor.values, terms.factor),
        loss=np.nan_to_num(field.loss.values),
        forward_shift=np.zeros(terms.size),
        covers_front=field.knock_out.values.equals("no"),
        bermudan=~field.style.values.equals("european"),
        of_price=field.price_volatility.given,
        years=(field.expiry.values - terms.date) / 365,
    )


def check_strikes(field: SwaptionColumns, price: Floats, spread: Floats, checks: RowChecks) -> None:
    """Against the forward price and spread: one kind of strike is easily typed as the other."""
    by_price = (index_term(field.name.values, "by_price") > 0) | field.market_price.given
    typed = field.strike_spread.values
    checks.reject(
        by_price
        & field.underlying.values.equals("index")
        & (np.abs(typed * 100 - price) < 0.12)
        & (typed < spread / 2),
        "strike_spread",
        lambda row: (
            f"{typed[row] * 1e4:g} looks like a price: the forward spread is"
            f" {spread[row] * 1e4:,.0f}bp. Give it as strike_price."
        ),
    )
    strike = field.strike_price.values
    checks.reject(
        (np.abs(strike - price) > 0.2) & (strike / 100 > spread / 2) & (strike / 100 < spread * 3),
        "strike_price",
        lambda row: (
            f"{strike[row] * 100:g} looks like a spread: the forward price is"
            f" {price[row] * 100:,.2f}. Give it as strike_spread."
        ),
    )

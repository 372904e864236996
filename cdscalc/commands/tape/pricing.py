"""Each reported trade's spread, held against its cash and the day's other trades."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import (
    Bools,
    Floats,
    Groups,
    Ints,
    Labels,
    bp,
    group,
    kept,
    medians,
    ratio,
    scatter,
    take,
)
from cdscalc.commands.tape.trades import Reported
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.dates import as_dates
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.indices import index_term
from cdscalc.engine.discount import Discount, Rates
from cdscalc.engine.quotes import convert
from cdscalc.engine.schedule import Contracts, accrual
from cdscalc.findings import Findings
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.options import Reading
from cdscalc.models.record_columns import QuoteColumns
from cdscalc.reading.reader import Reader
from cdscalc.valuation.rates import Chosen, RateCurves
from cdscalc.valuation.terms import Terms, resolve_terms

_CASH_TOLERANCE = 0.002  # of the notional, beside a twentieth of the cash
_FAR_FROM_THE_DAY = 1.25  # times the median spread
_FEWEST = 3  # trades that make a level


class Priceable(NamedTuple):
    """The trades that have sound terms and rates, as the engine takes them."""

    rows: Ints
    contracts: Contracts
    coupon: Floats
    recovery: Floats
    size: Floats
    accrued: Floats  # that the seller pays, per unit


class Rating(NamedTuple):
    """The rate curve of each currency and day."""

    days: Groups
    chosen: list[Chosen | None]


def rate_days(trades: Reported, book: RateCurves) -> Rating:
    days = group(trades.currency.codes, trades.date)
    found = (book.nearest(trades.currency[row], int(trades.date[row])) for row in days.first)
    return Rating(days, [None if isinstance(choice, str) else choice for choice in found])


def standard_terms(trades: Reported) -> Terms:
    """Of those whose terms are possible. Their `places.position` says which they are."""
    sound = (trades.coupon > 0.001) & (trades.coupon <= 0.2) & (trades.maturity > trades.date)
    columns = {
        "name": trades.name,
        "seniority": trades.seniority,
        "currency": trades.currency,
        "date": as_dates(trades.date),
        "maturity": as_dates(trades.maturity),
        "coupon_bp": np.where(sound, bp(trades.coupon), -1),
    }
    cells = [
        Cells(c.values, c.codes) if isinstance(c, Labels) else Cells.of(c) for c in columns.values()
    ]
    quiet = Findings(keep_going=True)
    sheet = Sheet("tape", list(columns), cells, np.arange(1, len(sound) + 1))
    return resolve_terms(Reader(Reading()).rows(QuoteColumns, sheet, quiet), quiet)


def on_rates(trades: Reported, terms: Terms, rating: Rating) -> tuple[Priceable, Rates]:
    known = np.array([choice is not None for choice in rating.chosen], bool)
    quotes = [choice.quotes for choice in rating.chosen if choice]
    rates = Rates(quotes, trades.date[rating.days.first][known])
    curve = np.where(known, np.cumsum(known) - 1, -1)
    curve[known] = np.where(rates.failed, -1, curve[known])
    terms = kept(terms, curve[rating.days.of[terms.places.position]] >= 0)
    rows = terms.places.position
    contracts = terms.contracts(curve[rating.days.of[rows]])
    size = (trades.notional * trades.factor)[rows]
    accrued = terms.coupon * accrual(contracts).days / 360
    return Priceable(rows, contracts, terms.coupon, terms.recovery, size, accrued), rates


def converted(
    priced: Priceable, discount: Discount, spread: Floats, upfront: Floats
) -> tuple[Floats, Floats]:
    """The spread and the upfront of each row; NaN where it has neither, or none fits."""
    given = (spread <= 10) | ((upfront < 1 - priced.recovery) & (upfront > -1))
    some = take(priced, given)
    found = convert(
        some.contracts, discount, some.coupon, some.recovery, spread[given], upfront[given]
    )
    fits = (found.spread >= 0) & ~np.isnan(found.hazard)
    both = (scatter(np.where(fits, values, np.nan), given) for values in found[:2])
    return next(both), next(both)


class Judged(NamedTuple):
    spread: Floats
    upfront: Floats
    source: Labels
    difference: Floats
    other_spread: Floats
    flag: Labels


def judge(trades: Reported, terms: Terms, rating: Rating) -> Judged:
    priced, rates = on_rates(trades, terms, rating)
    count, rows, discount = len(trades.date), priced.rows, rates.curves
    has_rates = np.isin(np.arange(count), rows)
    reported, by_price = ~np.isnan(trades.spread), ~np.isnan(trades.price)
    quoted, cash = reported | by_price, ratio(trades.cash[rows], priced.size)

    def both(spread: Floats, upfront: Floats) -> Iterator[Floats]:
        return (scatter(part, has_rates) for part in converted(priced, discount, spread, upfront))

    spread, upfront = both(trades.spread[rows], 1 - trades.price[rows])
    ours = np.abs(upfront[rows] - priced.accrued)
    difference = scatter((ours - cash) * priced.size, has_rates)
    clash = scatter(np.abs(ours - cash) > _CASH_TOLERANCE + cash / 20, has_rates, False)
    stale = np.array([c is not None and c.date != NO_DATE for c in rating.chosen], bool)
    weekday_before = WEEKDAYS.add_business_days(np.maximum(trades.file_day, 0), -1)
    late = (trades.date < weekday_before) | (trades.date < trades.file_day) & stale[rating.days.of]
    flags = {
        "terms do not fit": ~np.isin(np.arange(count), terms.places.position),
        "no rates": ~has_rates,
        "late report": late,
        "no name": trades.name.equals(""),
        "unknown index": trades.odd_index,
        "coupon is not the index's": np.abs(trades.coupon - index_term(trades.name, "coupon"))
        > 1e-9,
        "impossible quote": quoted & np.isnan(spread),
        "quote and cash disagree": clash,
    }
    contracts = contracts_of(trades)
    level = medians(contracts, np.where(np.any(list(flags.values()), 0), np.nan, spread))
    level = level[contracts.of]

    # Cash has no sign, so the buyer may have paid it or received it.
    only_cash = np.where(quoted[rows], np.nan, cash)
    (high, paid), (low, received) = (
        both(np.nan * cash, priced.accrued + sign * only_cash) for sign in (1, -1)
    )
    takes_low = np.isnan(high) | (np.abs(low - level) < np.abs(high - level))
    flags["two readings"] = (high > low) & np.isnan(level)
    by_cash = ~quoted & ~(np.isnan(high) & np.isnan(low))
    spread = np.where(by_cash, np.where(takes_low, low, high), spread)
    upfront = np.where(by_cash, np.where(takes_low, received, paid), upfront)
    flags["no quote"] = np.isnan(spread)
    flags["far from the day's trades"] = _outliers(trades, spread, level, flags)
    first = np.select(list(flags.values()), range(1, len(flags) + 1), 0)
    return Judged(
        np.where(reported, trades.spread, spread),
        np.where(by_price, 1 - trades.price, np.where(flags["two readings"], np.nan, upfront)),
        Labels(["none", "spread", "price", "cash"], reported + 2 * by_price + 3 * by_cash),
        difference,
        np.where(flags["two readings"], low, np.nan),
        Labels(["", *flags], first),
    )


def contracts_of(trades: Reported) -> Groups:
    keys = (trades.name, trades.seniority, trades.currency)
    return group(trades.date, *(key.codes for key in keys), trades.maturity)


def _outliers(trades: Reported, spread: Floats, level: Floats, flags: dict[str, Bools]) -> Bools:
    """Against the same contract if it traded enough, and loosely against the name's others."""
    sound = np.where(np.any(list(flags.values()), 0), np.nan, spread)
    far = np.zeros(len(spread), bool)
    names = group(trades.date, trades.name.codes, trades.seniority.codes)
    for peers, times in ((contracts_of(trades), _FAR_FROM_THE_DAY), (names, 20)):
        middle = medians(peers, sound)[peers.of]
        middle = np.where(np.isnan(level), middle, level)
        enough = (peers.sum(~np.isnan(sound)) >= _FEWEST)[peers.of]
        far |= enough & ((sound > middle * times + 5e-4) | (sound < middle / times - 5e-4))
    return far

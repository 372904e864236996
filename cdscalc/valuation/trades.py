"""Trades with their terms settled, and their value on a market."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from cdscalc.arrays import Array, Bools, Floats, Ints, Labels, NamedColumns, kept, scatter, take
from cdscalc.engine.schedule import Accrual, accrual
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.fields import MARKET_QUOTE
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import declared
from cdscalc.models.record_columns import TradeColumns
from cdscalc.models.results.result import Result
from cdscalc.models.trades import TRADED_QUOTE, Trade
from cdscalc.models.units import Dated
from cdscalc.valuation.book import Book, Market, price_book
from cdscalc.valuation.index_factors import IndexFactors
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.terms import Terms, resolve_terms
from cdscalc.valuation.trade_rules import (
    has_sound_dates,
    one_valuation_date,
    require_sides,
    warn_of_moving_maturities,
)

Amounts = TypeVar("Amounts", bound=Result)

_QUOTE_FIELDS = (*TRADED_QUOTE, *MARKET_QUOTE)
# The fields of a trade that pricing does not need, such as its trading book and its booked amounts.
_DETAILS = [
    name for name in declared(Trade) if name not in (*Terms._fields, *_QUOTE_FIELDS, "id", "side")
]
BOOKED_AMOUNTS = [name for name in _DETAILS if declared(Trade)[name].is_amount]
TEXT_DETAILS = [
    name for name in _DETAILS if not isinstance(declared(Trade)[name].unit, Quantity | Dated)
]


class AsStated(NamedTuple):
    """Trades for the output to repeat, without the defaults that a curve would replace."""

    present: frozenset[str]
    values: Mapping[str, Array | Labels]

    def by_name(self) -> Mapping[str, Array | Labels]:
        return self.values


class Trades(NamedTuple):
    """A row for each trade, live or matured."""

    terms: Terms
    traded: Quotes  # at which it was dealt
    market: Quotes  # today's, if it has its own
    details: NamedColumns  # every other field of `Trade`
    others: Mapping[str, Callable[[], Labels]]  # the user's own columns, by position
    further: Mapping[str, str]  # the headers of those among them that give a rating or a loading
    misleading: frozenset[str]  # those that would be read as fields, but for a layout
    from_file: bool
    date_in_file: bool

    def amount(self, name: str) -> Floats:
        """One of the `BOOKED_AMOUNTS`, which is NaN where the trade has none."""
        values = self.details[name]
        assert isinstance(values, np.ndarray), f"{name} is not an amount"
        return values

    def label(self, name: str) -> Labels:
        """A text among the `details`, such as the counterparty."""
        values = self.details[name]
        assert isinstance(values, Labels), f"{name} is not a text"
        return values

    def other(self, header: str) -> Labels:
        return self.others[header]().take(self.terms.places.position)

    def scaled(self, factor: Floats) -> Trades:
        """With the notional and every booked amount multiplied, as by an exchange rate."""
        return self._with_amounts(lambda amount: amount * factor)

    def divided(self, parts: Ints) -> Trades:
        """One of so many equal parts of each trade."""
        return self._with_amounts(lambda amount: amount / parts)

    def _with_amounts(self, change: Callable[[Floats], Floats]) -> Trades:
        terms = self.terms._replace(notional=change(self.terms.notional))
        amounts = {name: change(self.amount(name)) for name in BOOKED_AMOUNTS}
        return self._replace(terms=terms, details=NamedColumns(self.details | amounts))

    def by_name(self) -> dict[str, Array | Labels]:
        quotes = self.traded.by_name() | self.market.by_name()
        return {**self.details, **self.terms.by_name(), **quotes}

    def as_stated(self) -> AsStated:
        terms = self.terms
        recovery = np.where(terms.own_recovery, terms.recovery, np.nan)
        present = terms.present if self.date_in_file else terms.present - {"date"}
        return AsStated(present, self.by_name() | {"recovery": recovery})


def resolve_trades(
    rows: TradeColumns, date: int, findings: Findings, factors: IndexFactors | None = None
) -> Trades:
    """Without those that are rejected. `date` is that of the option, or NO_DATE."""
    checks = findings.for_rows(rows.places, rows.bad)
    if rows.from_file:
        require_sides(rows, checks)
        warn_of_moving_maturities(rows, checks)
    valued_on = uniform(one_valuation_date(rows, date, findings), len(rows))
    dated = rows.having(rows.date._replace(values=valued_on))
    terms = resolve_terms(dated.marking(checks.bad), findings, factors)
    terms = kept(terms, has_sound_dates(terms, findings))
    sound = rows.at(terms.places)
    return Trades(
        terms=terms,
        traded=Quotes.of(sound.traded_spread, sound.traded_upfront, sound.traded_price),
        market=Quotes.of(sound.market_spread, sound.market_upfront, sound.market_price),
        details=NamedColumns({name: sound.columns[name].values for name in _DETAILS}),
        others=rows.unused,
        further=rows.further,
        misleading=rows.misleading,
        from_file=rows.from_file,
        date_in_file=rows.date.in_file,
    )


class Valued(NamedTuple):
    """Trades, and the book of those among them that are live."""

    rows: Ints  # among those that were asked about
    trades: Trades
    live: Bools
    book: Book
    dates: Accrual

    def for_all(self, values: Array, fill: object = 0.0) -> Array:
        """A figure of the live trades, as a column of all of them."""
        return scatter(values, self.live, fill)

    def with_matured(self, amounts: Amounts) -> Amounts:
        """A result of the live trades, with a row of zeros for each of the others."""
        return amounts.with_each_column(lambda _, column: self.for_all(column))

    @property
    def clean(self) -> Floats:
        return self.for_all(self.book.terms.exposure * self.book.upfront)

    @property
    def accrued(self) -> Floats:
        return self.for_all(self.book.terms.accrued(self.dates.days))

    @property
    def mtm(self) -> Floats:
        return self.clean + self.accrued

    def keeping(self, where: Bools) -> Valued:
        if where.all():
            return self
        among_live = where[self.live]
        return Valued(
            rows=self.rows[where],
            trades=take(self.trades, where),
            live=self.live[where],
            book=self.book.take(among_live),
            dates=take(self.dates, among_live),
        )


def value_trades(trades: Trades, market: Market, findings: Findings) -> Valued:
    """Without those that cannot be priced. Matured trades need no market."""
    is_live = trades.terms.is_live
    book = price_book(kept(trades.terms, is_live), kept(trades.market, is_live), market, findings)
    is_valued = ~is_live
    is_valued[np.flatnonzero(is_live)[book.rows]] = True
    return Valued(
        rows=np.flatnonzero(is_valued),
        trades=kept(trades, is_valued),
        live=is_live[is_valued],
        book=book,
        dates=accrual(book.positions.contracts),
    )

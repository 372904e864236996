"""Trades: the rules that a file of them must keep, and their value on a market."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cdscalc.arrays import Array, Bools, Floats, Ints, Labels, NamedColumns, kept, scatter, take
from cdscalc.conventions.dates import add_months, is_imm, is_tenor
from cdscalc.conventions.days import NO_DATE, day_number, iso
from cdscalc.engine.schedule import Accrual, accrual
from cdscalc.errors import Problem, refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import Column, uniform
from cdscalc.models.fields import MARKET_QUOTE
from cdscalc.models.record import declared
from cdscalc.models.record_columns import TradeColumns
from cdscalc.models.results.result import Result
from cdscalc.models.trades import TRADED_QUOTE, Trade
from cdscalc.valuation.book import Book, Market, price_book
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.terms import Terms, resolve_terms

Amounts = TypeVar("Amounts", bound=Result)

_MOST_DAYS_MOVED = 5  # by weekends and holidays
_FULL_FIRST_COUPONS_FROM = day_number(2009, 6, 20)
_QUOTE_FIELDS = (*TRADED_QUOTE, *MARKET_QUOTE)
# The fields of a trade that pricing does not need, such as its trading book and its booked amounts.
_DETAILS = [
    name for name in declared(Trade) if name not in (*Terms._fields, *_QUOTE_FIELDS, "id", "side")
]
BOOKED_AMOUNTS = [name for name in _DETAILS if declared(Trade)[name].is_amount]


class AsStated(NamedTuple):
    """Trades for the output to repeat, without the defaults that a curve would replace."""

    present: frozenset[str]
    values: Mapping[str, Array | Labels]

    def by_name(self) -> Mapping[str, Array | Labels]:
        return self.values


class Trades(NamedTuple):
    terms: Terms
    traded: Quotes
    market: Quotes
    details: NamedColumns  # every other field of `Trade`
    others: Mapping[str, Callable[[], Labels]]  # the user's own columns, by position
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


def resolve_trades(rows: TradeColumns, date: int, findings: Findings) -> Trades:
    """Without those that are rejected. `date` is that of the option, or NO_DATE."""
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    if rows.from_file:
        _require_sides(field.side, field.notional.values < 0, checks)
        checks.warn(
            is_tenor(field.maturity.values) & ~field.trade_date.given,
            "maturity",
            "is a tenor and there is no trade_date, so it counts from the valuation date.",
            "assumed-value",
        )
    dates = field.date._replace(values=uniform(_valuation_date(rows, date, findings), len(rows)))
    terms = resolve_terms(rows.having(dates).marking(checks.bad), findings)
    checks = findings.for_rows(terms.places)
    _check_dates(terms, checks)
    terms = kept(terms, checks.good)
    field = rows.at(terms.places)
    return Trades(
        terms,
        Quotes.of(field.traded_spread, field.traded_upfront, field.traded_price),
        Quotes.of(field.market_spread, field.market_upfront, field.market_price),
        NamedColumns({name: field.columns[name].values for name in _DETAILS}),
        rows.unused,
        rows.from_file,
        field.date.in_file,
    )


def _require_sides(side: Column[Labels], signed: Bools, checks: RowChecks) -> None:
    if side.in_file:
        checks.reject(~side.given & ~signed & checks.good, "side", "is blank. Write buy or sell.")
    elif len(signed) and not side.given.any() and not signed.any():
        message = (
            "the column is missing, and no notional is negative to mark a sale. Add it, or map"
            " one with --column 'Their Name=side', or pass --side buy for every row."
        )
        raise checks.findings.stop(Problem(message, checks.places.files[0], 0, "side"))


def _valuation_date(rows: TradeColumns, given: int, findings: Findings) -> int:
    """A book has one valuation date. A date column might as well hold trade dates, so say so."""
    column = rows.date
    days = sorted(set(column.values[column.given].tolist()) - {NO_DATE}) if column.in_file else []
    if not days or days == [given]:
        return rows.today if given == NO_DATE else given
    source, cure = rows.places.files[0], "If it holds trade dates, rename it trade_date."
    if given == NO_DATE and len(days) > 1:
        raise refuse(f"a book is valued on one date: pass --date. {cure}", source, column="date")
    message = (
        f"the valuation date is {iso(days[0])}, from this column."
        if given == NO_DATE
        else f"this column is ignored, as --date is {iso(given)}."
    )
    findings.warnings.append(Problem(f"{message} {cure}", source, 0, "date", ""))
    return int(days[0]) if given == NO_DATE else given


def _check_dates(terms: Terms, checks: RowChecks) -> None:
    maturity, traded = terms.maturity, terms.trade_date
    effective, first = terms.effective_date, terms.first_payment_date
    checks.reject(
        maturity <= traded,
        "maturity",
        lambda row: (
            f"{iso(maturity[row])} is not after the trade date, {iso(traded[row])}. Check both."
        ),
        "maturity-before-trade",
    )
    checks.reject(
        (effective > maturity) & checks.good, "effective_date", "is after the maturity. Check both."
    )
    checks.reject(
        (first != NO_DATE) & ((effective == NO_DATE) | (first <= effective) | (first > maturity)),
        "first_payment_date",
        "must lie between an effective_date and the maturity.",
    )
    if (stated := (first != NO_DATE) & checks.good).any():
        months = 12 // terms.frequency
        day = np.where(stated, first, maturity)
        back = np.round((maturity - day) / 30.44 / months).astype(np.int64)
        checks.reject(
            np.abs(add_months(maturity, -back * months) - day) > _MOST_DAYS_MOVED,
            "first_payment_date",
            "is not a coupon date. Those count back from the maturity; check the frequency.",
        )
    checks.warn(traded > terms.date, "trade_date", "is after the valuation date.", "assumed-value")
    step_in = (effective == traded + 1) & (traded >= _FULL_FIRST_COUPONS_FROM)
    if step_in.any():
        standard = (terms.coupon == 0.01) | (terms.coupon == 0.05)
        checks.warn(
            step_in & standard & is_imm(maturity),
            "effective_date",
            "is the day after the trade, which shortens the first coupon. A standard contract pays"
            " it in full: if this is one, leave the cell blank or map the column to ignore.",
            "assumed-value",
        )


class Valued(NamedTuple):
    """Trades, and the book of those among them that are live."""

    rows: Ints  # among those that were asked about
    trades: Trades
    live: Bools
    book: Book
    dates: Accrual

    def for_all(self, values: Array, fill: Any = 0.0) -> Array:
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
        trades, live = take(self.trades, where), where[self.live]
        book, dates = self.book.take(live), take(self.dates, live)
        return Valued(self.rows[where], trades, self.live[where], book, dates)


def value_trades(trades: Trades, market: Market, findings: Findings) -> Valued:
    """Without those that cannot be priced. Matured trades need no market."""
    live = trades.terms.is_live
    book = price_book(kept(trades.terms, live), kept(trades.market, live), market, findings)
    good = ~live
    good[np.flatnonzero(live)[book.rows]] = True
    dates = accrual(book.positions.contracts)
    return Valued(np.flatnonzero(good), kept(trades, good), live[good], book, dates)

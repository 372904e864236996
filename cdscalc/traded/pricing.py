"""Reported trades as standard contracts, priced from their quotes and from their cash."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, bp, kept, scatter
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.reported_cash import (
    CashReadings,
    Deals,
    Quotes,
    cash_disagrees,
    cash_readings,
    complete_quotes,
)
from cdscalc.findings import Findings
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.options import Reading
from cdscalc.models.record_columns import QuoteColumns
from cdscalc.reading.opening import Opener
from cdscalc.reading.reader import Reader
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.traded.daily_rates import NO_CURVE, DailyRates
from cdscalc.valuation.terms import Terms, resolve_terms

# A coupon outside these was reported in another unit.
_LOWEST_COUPON = 0.001
_HIGHEST_COUPON = 0.2
_REFUSED_COUPON_BP = -1


class StandardTerms(NamedTuple):
    are_possible: Bools  # for each trade
    terms: Terms  # of those whose terms are possible

    @property
    def recovery(self) -> Floats:
        return scatter(self.terms.recovery, self.are_possible)

    def deals(self, wanted: Bools, daily: DailyRates) -> Deals:
        """Some trades as the engine takes them. Each must have possible terms, and rates."""
        terms = kept(self.terms, wanted[self.are_possible])
        return Deals.of(terms.contracts(daily.curve[wanted]), terms.coupon, terms.recovery)


def standard_terms(trades: ReportedTrades) -> StandardTerms:
    """The trades are read as a file of quotes is, so that they have its limits and defaults."""
    has_usual_coupon = (trades.coupon > _LOWEST_COUPON) & (trades.coupon <= _HIGHEST_COUPON)
    is_plausible = has_usual_coupon & (trades.maturity > trades.date)
    columns = {
        "name": Cells(trades.name.values, trades.name.codes),
        "seniority": Cells(trades.seniority.values, trades.seniority.codes),
        "currency": Cells(trades.currency.values, trades.currency.codes),
        "date": Cells.of(as_dates(trades.date)),
        "maturity": Cells.of(as_dates(trades.maturity)),
        "coupon_bp": Cells.of(np.where(is_plausible, bp(trades.coupon), _REFUSED_COUPON_BP)),
    }
    sheet = Sheet("tape", list(columns), list(columns.values()), np.arange(1, trades.size + 1))
    unreported = Findings(keep_going=True)  # A trade that is refused gets a flag instead.
    terms = resolve_terms(
        Reader(Opener(Reading())).rows(QuoteColumns, sheet, unreported), unreported
    )
    are_possible = np.zeros(trades.size, bool)
    are_possible[terms.places.position] = True
    return StandardTerms(are_possible, terms)


class Priced(NamedTuple):
    """A row for every trade. The numbers of one that cannot be priced are NaN."""

    is_priced: Bools
    from_quote: Quotes
    from_cash: CashReadings  # only where no quote was reported
    cash_difference: Floats
    cash_disagrees: Bools


def price_trades(trades: ReportedTrades, standard: StandardTerms, daily: DailyRates) -> Priced:
    is_priced = standard.are_possible & (daily.curve != NO_CURVE)
    deals = standard.deals(is_priced, daily)
    discount = daily.rates.curves
    reported = kept(trades, is_priced)
    cash = reported.cash_per_unit

    quotes = complete_quotes(deals, discount, spread=reported.spread, upfront=1 - reported.price)
    gap = deals.cash_gap(quotes.upfront, cash)
    readings = cash_readings(deals, discount, np.where(reported.is_quoted, np.nan, cash))

    def for_all(priced: Quotes) -> Quotes:
        return Quotes(scatter(priced.spread, is_priced), scatter(priced.upfront, is_priced))

    return Priced(
        is_priced=is_priced,
        from_quote=for_all(quotes),
        from_cash=CashReadings(for_all(readings.buyer_paid), for_all(readings.buyer_received)),
        cash_difference=scatter(gap * reported.outstanding, is_priced),
        cash_disagrees=scatter(cash_disagrees(gap, cash), is_priced, False),
    )

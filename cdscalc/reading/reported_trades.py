"""The plain CDS among the live new trades of DTCC's reports, and what each one reports."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import (
    Array,
    Bools,
    Floats,
    Groups,
    Ints,
    Labels,
    first_that_holds,
    group,
    ratio,
    take,
)
from cdscalc.conventions.indices import index_term, is_index
from cdscalc.days import NO_DATE
from cdscalc.formats.dtcc import Reports, days_of, number
from cdscalc.formats.dtcc_amendments import live_trades
from cdscalc.reading.reported_names import reported_names

# A product is named like NA/CDS Corp Idx, or in older reports like Credit:Index:CDX.
_PLAIN = r"^(NA/CDS (Corp|Sov) (Idx|SN (Sr|Sub|Jr|Mz))|Credit:(Index|SingleName):.*)$"
_NOT_PLAIN = {
    "tranche": r" Tra\b|Tranche",
    "option": r"Swt|Swaption",
    "basket": r"Basket|Bskt",
    "loan": r"Corp SN$|Loan|LCDX",
    "CMBX or ABX": r"CMBX|ABX",
    "iBoxx or total return": r"(?i)iboxx|TotalReturn|TRtn",
}
_SUBORDINATED = r" (Sub|Jr|Mz)$"

# DTCC's codes for the notation of a spread.
_DECIMAL = "3"
_BASIS_POINTS = "4"
_FEWEST_LEGS = 3
_RESIZED = 0.01  # A smaller change of the notional may be only its rounding.


class ReportedTrades(NamedTuple):
    """A trade per row. Quotes and coupons are decimals, and what was not reported is NaN."""

    id: Array  # bytes, like the time
    time: Array
    date: Ints
    file_day: Ints  # of the file that first reported it
    has_own_file: Bools  # whether the report of its own day is among those that were read
    name: Labels
    red_code: Labels  # of a company, where some report gives it
    seniority: Labels
    maturity: Ints
    currency: Labels
    coupon: Floats
    notional: Floats
    capped: Bools
    factor: Floats  # 1 unless it is stated
    states_factor: Bools
    venue: Labels
    spread: Floats
    price: Floats
    cash: Floats  # without a sign
    keeps_old_cash: Bools  # whether a correction changed the notional, and left the cash as it was
    unknown_index: Bools  # one whose terms, and way of quoting, are not known

    @property
    def size(self) -> int:
        return len(self.date)

    @property
    def has_spread(self) -> Bools:
        return ~np.isnan(self.spread)

    @property
    def has_price(self) -> Bools:
        return ~np.isnan(self.price)

    @property
    def is_quoted(self) -> Bools:
        return self.has_spread | self.has_price

    @property
    def outstanding(self) -> Floats:
        return self.notional * self.factor

    @property
    def cash_per_unit(self) -> Floats:
        return ratio(self.cash, self.outstanding)

    @property
    def is_index_leg(self) -> Bools:
        """An index may be reported member by member, with one second, notional and cash."""
        is_leg = ~np.isnan(self.cash) & ~is_index(self.name) & ~self.unknown_index
        rows = np.flatnonzero(is_leg)
        second = np.unique(self.time[rows], return_inverse=True)[1]
        alike = group(second, np.nan_to_num(self.notional[rows]), self.cash[rows])
        issuers = alike.sum(~group(alike.of, self.name.codes[rows]).repeated)
        is_leg[rows] = issuers[alike.of] >= _FEWEST_LEGS
        return is_leg

    def by_contract_and_day(self) -> Groups:
        return group(
            self.date, self.name.codes, self.seniority.codes, self.currency.codes, self.maturity
        )

    def by_name_and_day(self) -> Groups:
        return group(self.date, self.name.codes, self.seniority.codes)


class Tape(NamedTuple):
    trades: ReportedTrades  # in order of time
    left_out: Labels  # for every row of the reports, why it is not a trade; blank if it is


def read_tape(reports: Reports) -> Tape:
    live = live_trades(reports)
    restated = take(reports, live.last)
    fisn = restated.text("fisn")
    product = fisn.replace(fisn.equals(""), restated.text("product"))
    name, red_code = take(reported_names(reports), live.last)
    coupon = restated.text("rate").map(number)
    factor = restated.text("factor").map(number)
    states_factor = (factor > 0) & (factor <= 1)
    quote = _quotes(restated)
    is_by_price = index_term(name, "by_price") > 0
    notional = np.abs(reports.text("notional").map(number))
    as_dealt, as_restated = notional[live.first], notional[live.last]
    is_resized = np.abs(as_restated - as_dealt) > _RESIZED * as_dealt
    trades = ReportedTrades(
        id=reports.id[live.first],
        time=restated.time,
        date=restated.date,
        file_day=reports.file_day[live.first],
        has_own_file=_has_own_file(reports)[live.last],
        name=name,
        red_code=red_code,
        seniority=first_that_holds({"subordinated": _matches(product, _SUBORDINATED)}, "senior"),
        maturity=days_of(restated.text("maturity")),
        currency=restated.text("currency").relabel(_currency_code),
        coupon=np.where(np.isnan(coupon), index_term(name, "coupon"), coupon),
        notional=as_restated,
        capped=_matches(restated.text("notional"), r"\+$"),
        factor=np.where(states_factor, factor, 1.0),
        states_factor=states_factor,
        venue=restated.text("venue"),
        spread=np.where(is_by_price, np.nan, quote),
        # A price of 107.25 is reported as if it were a spread of 107.25bp.
        price=np.where(is_by_price, np.round(quote * 100, 12), np.nan),
        cash=np.where(_is_paid_in_its_currency(restated), restated.upfront, np.nan),
        keeps_old_cash=is_resized & (restated.upfront == reports.upfront[live.first]),
        unknown_index=_matches(product, "Idx|Index") & ~is_index(name),
    )
    unwanted = _why_unwanted(trades, product, restated.text("upi_name"))
    del restated  # A year of them is large.
    codes = live.reasons.codes.copy()
    codes[live.first] = len(live.reasons.values) + unwanted.codes
    left_out = Labels.of([*live.reasons.values, *unwanted.values]).take(codes)
    wanted = np.flatnonzero(unwanted.equals(""))
    return Tape(take(trades, wanted[np.argsort(trades.time[wanted], kind="stable")]), left_out)


def _has_own_file(reports: Reports) -> Bools:
    """Indices and companies are in separate reports, so a day may have one and lack the other."""
    is_on_index = _matches(reports.text("fisn"), "Idx") | _matches(reports.text("product"), "Index")
    has_indices = np.isin(reports.date, np.unique(reports.file_day[is_on_index]))
    has_companies = np.isin(reports.date, np.unique(reports.file_day[~is_on_index]))
    return np.where(is_on_index, has_indices, has_companies)


def _matches(column: Labels, pattern: str) -> Bools:
    return column.map(lambda text: re.search(pattern, text) is not None, bool)


def _currency_code(text: str) -> str:
    return text if re.fullmatch("[A-Z]{3}", text) else ""


def _quotes(reports: Reports) -> Floats:
    """The column of spreads, as decimals. Under an unknown notation, the size must tell."""
    quote, notation = reports.quote, reports.text("notation")
    is_decimal = notation.equals(_DECIMAL) | (~notation.equals(_BASIS_POINTS) & (quote < 1))
    decimal = np.where(is_decimal, quote, quote / 1e4)
    return np.where(quote > 0, decimal, np.nan)


def _is_paid_in_its_currency(reports: Reports) -> Bools:
    paid_in, currency = reports.text("payment_currency"), reports.text("currency")
    pairs = group(paid_in.codes, currency.codes)
    is_own = [set(paid_in[row].split(";")) <= {currency[row], ""} for row in pairs.first]
    return np.array(is_own, bool)[pairs.of]


def _why_unwanted(trades: ReportedTrades, product: Labels, underlier: Labels) -> Labels:
    # An index's product does not say what it is an index of, but its underlier does.
    is_on_index = _matches(product, "Idx")
    reasons = {
        reason: _matches(product, pattern) | (is_on_index & _matches(underlier, pattern))
        for reason, pattern in _NOT_PLAIN.items()
    }
    is_undated = (trades.date == NO_DATE) | (trades.maturity == NO_DATE)
    reasons["other product"] = ~_matches(product, _PLAIN)
    reasons["unreadable date or currency"] = is_undated | trades.currency.equals("")
    return first_that_holds(reasons)

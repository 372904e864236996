"""The plain CDS among the live new trades of DTCC's reports, and what each one reports."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import (
    Bools,
    Floats,
    Groups,
    Ints,
    Labels,
    first_that_holds,
    group,
    ratio,
    take,
    texts,
)
from cdscalc.conventions.indices import index_term, is_index
from cdscalc.days import NO_DATE
from cdscalc.formats.dtcc import Reports, days_of, live_trades, number
from cdscalc.reading.reported_names import reported_names
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import squeeze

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

# DTCC's codes for the notation of a spread, and for the kind of a payment.
_DECIMAL = "3"
_BASIS_POINTS = "4"
_UPFRONT = "UFRO"
_FEWEST_LEGS = 3
_RESIZED = 0.01  # A smaller change of the notional may be only its rounding.


class ReportedTrades(NamedTuple):
    """A trade per row. Quotes and coupons are decimals, and what was not reported is NaN."""

    id: Labels
    time: Labels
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
        alike = group(self.time.codes[rows], np.nan_to_num(self.notional[rows]), self.cash[rows])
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


def read_tape(reports: Reports, names: Sequence[str]) -> Tape:
    """If any `names` are given, trades on other indices and companies are left out."""
    live = live_trades(reports)
    restated = {key: column.take(live.last) for key, column in reports.items()}
    product = restated["fisn"].replace(restated["fisn"].equals(""), restated["product"])
    name, red_code = take(reported_names(reports), live.last)
    coupon = restated["rate"].map(number)
    factor = restated["factor"].map(number)
    quote = _quotes(restated)
    is_by_price = index_term(name, "by_price") > 0
    states_factor = (factor > 0) & (factor <= 1)
    date, file_day = days_of(restated["time"]), days_of(reports["day"])
    notional = np.abs(reports["notional"].map(number))
    is_capped = _matches(reports["notional"], r"\+$")
    cash = _upfront_payments(reports)
    is_resized = (
        np.abs(notional[live.last] - notional[live.first]) > _RESIZED * notional[live.first]
    )
    trades = ReportedTrades(
        id=reports["id"].take(live.first),
        time=restated["time"],
        date=date,
        file_day=file_day[live.first],
        has_own_file=_has_own_file(reports, file_day, live.last, date),
        name=name,
        red_code=red_code,
        seniority=first_that_holds({"subordinated": _matches(product, _SUBORDINATED)}, "senior"),
        maturity=days_of(restated["maturity"]),
        currency=restated["currency"].relabel(_currency_code),
        coupon=np.where(np.isnan(coupon), index_term(name, "coupon"), coupon),
        notional=notional[live.last],
        capped=is_capped[live.last],
        factor=np.where(states_factor, factor, 1.0),
        states_factor=states_factor,
        venue=restated["venue"],
        spread=np.where(is_by_price, np.nan, quote),
        # A price of 107.25 is reported as if it were a spread of 107.25bp.
        price=np.where(is_by_price, np.round(quote * 100, 12), np.nan),
        cash=cash[live.last],
        keeps_old_cash=is_resized & (cash[live.last] == cash[live.first]),
        unknown_index=_matches(product, "Idx|Index") & ~is_index(name),
    )
    unwanted = _why_unwanted(trades, product, restated["upi_name"], names)
    codes = live.reasons.codes.copy()
    codes[live.first] = len(live.reasons.values) + unwanted.codes
    left_out = Labels.of([*live.reasons.values, *unwanted.values]).take(codes)
    return Tape(_in_order_of_time(take(trades, unwanted.equals(""))), left_out)


def _has_own_file(reports: Reports, file_day: Ints, rows: Ints, date: Ints) -> Bools:
    """Indices and companies are in separate reports, so a day may have one and lack the other."""
    is_on_index = _matches(reports["fisn"], "Idx") | _matches(reports["product"], "Index")
    has_indices = np.isin(date, np.unique(file_day[is_on_index]))
    has_companies = np.isin(date, np.unique(file_day[~is_on_index]))
    return np.where(is_on_index[rows], has_indices, has_companies)


def _matches(column: Labels, pattern: str) -> Bools:
    return column.map(lambda text: re.search(pattern, text) is not None, bool)


def _currency_code(text: str) -> str:
    return text if re.fullmatch("[A-Z]{3}", text) else ""


def _quotes(reports: Reports) -> Floats:
    """The column of spreads, as decimals. Under an unknown notation, the size must tell."""
    quote = reports["quote"].map(number)
    notation = reports["notation"]
    is_decimal = notation.equals(_DECIMAL) | (~notation.equals(_BASIS_POINTS) & (quote < 1))
    decimal = np.where(is_decimal, quote, quote / 1e4)
    return np.where(quote > 0, decimal, np.nan)


def _upfront_payments(reports: Reports) -> Floats:
    """Only a single upfront counts, in the trade's currency. One of zero is only a filled cell."""
    amounts, kinds = reports["payment"], reports["payment_type"]
    cash = np.where(kinds.equals(_UPFRONT), amounts.map(number), np.nan)
    for row in np.flatnonzero(_matches(kinds, ";")).tolist():
        cash[row] = _only_upfront(amounts[row], kinds[row])
    paid_in, currency = reports["payment_currency"], reports["currency"]
    pairs = group(paid_in.codes, currency.codes)
    is_own = [set(paid_in[row].split(";")) <= {currency[row], ""} for row in pairs.first]
    return np.where(np.array(is_own, bool)[pairs.of] & (cash != 0), np.abs(cash), np.nan)


def _only_upfront(amounts: str, kinds: str) -> float:
    """Of cells that list several payments."""
    payments = zip(amounts.split(";"), kinds.split(";"), strict=False)
    upfronts = [amount for amount, kind in payments if kind == _UPFRONT]
    return number(upfronts[0]) if len(upfronts) == 1 else np.nan


def _why_unwanted(
    trades: ReportedTrades, product: Labels, underlier: Labels, names: Sequence[str]
) -> Labels:
    # An index's product does not say what it is an index of, but its underlier does.
    is_on_index = _matches(product, "Idx")
    reasons = {
        reason: _matches(product, pattern) | (is_on_index & _matches(underlier, pattern))
        for reason, pattern in _NOT_PLAIN.items()
    }
    is_undated = (trades.date == NO_DATE) | (trades.maturity == NO_DATE)
    reasons["other product"] = ~_matches(product, _PLAIN)
    reasons["unreadable date or currency"] = is_undated | trades.currency.equals("")
    if names:
        reasons["another name"] = ~trades.name.map(partial(_is_among, names), bool)
    return first_that_holds(reasons)


def _is_among(names: Sequence[str], name: str) -> bool:
    """An index must be of the same family. A company's name need only hold the words."""

    def matches(wanted: str) -> bool:
        index = index_name(wanted)
        return index.family == name if index else squeeze(wanted) in squeeze(name)

    return any(map(matches, names))


def _in_order_of_time(trades: ReportedTrades) -> ReportedTrades:
    rank = np.argsort(np.argsort(texts(trades.time.values)))
    return take(trades, np.argsort(rank[trades.time.codes], kind="stable"))

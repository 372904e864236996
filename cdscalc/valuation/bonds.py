"""Complete the terms of bonds, and refuse the kinds that are not priced."""

from __future__ import annotations

import re
from itertools import chain
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, take
from cdscalc.conventions.bonds import DAY_COUNTS, bond_market
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.dates import add_months, add_term, imm_on_or_after, month_of
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.engine.bonds import Bonds
from cdscalc.engine.calls import Calls
from cdscalc.engine.discount import FAR
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.bonds import Bond
from cdscalc.models.columns import one_of, uniform
from cdscalc.models.lists import Pairs
from cdscalc.models.quantities import NUMBER
from cdscalc.models.record_columns import BondColumns
from cdscalc.models.units import DAY, encoded
from cdscalc.report import Table
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import is_blank
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.tables import echo
from cdscalc.valuation.terms import Terms, reject_distant, resolve_terms, unmatured

_ONLY = "Only fixed-rate, zero-coupon, floating and callable bonds are valued. Remove the row."
_CURES = {
    "callable": "Give its calls, or a call_date.",
    "floating": "Give its margin.",
    "a callable floater": "That is not valued. Remove the row.",
}
_SCHEDULE = Pairs(DAY, NUMBER.between(1.5, 1000), "2028-12-15=104;2029-12-15=102")
_FEATURE_WORDS = {
    "callable": r"call",
    "putable": r"\bput",
    "floating": r"float|frn|variable",
    "sinking": r"sink|amorti",
    "perpetual": r"perp",
    "convertible": r"conv(?!entional)",
    "stepped": r"step",
    "paid in kind": r"\bpik\b|in.kind|toggle",
    "index-linked": r"link|inflation",
}


class Holdings(NamedTuple):
    """A bond per row, with the CDS that hedges it."""

    hedge: Terms
    market: Quotes
    settlement: Ints
    maturity: Ints
    coupon: Floats
    months: Ints  # between coupons
    day_count: Labels
    issue_date: Ints
    first_coupon_date: Ints
    price: Floats  # NaN where the yield is given
    bond_yield: Floats  # beside a price, it is only compared
    margin: Floats  # NaN unless it floats
    calls: Calls

    def bonds(self, rates: Ints) -> Bonds:
        """The engine's view."""
        day_count = self.day_count.map(lambda name: DAY_COUNTS.index(name) if name else 0, int)
        terms = self.settlement, self.maturity, self.coupon, self.months, day_count
        return Bonds(*terms, self.issue_date, self.first_coupon_date, rates, self.margin)

    def table(self) -> Table:
        own = {
            "bond_coupon": self.coupon,
            "bond_maturity": self.maturity,
            "bond_frequency": 12 // self.months,
        }
        names = """id name date currency notional seniority? bond_coupon bond_maturity
            bond_frequency day_count issue_date? first_coupon_date? settlement coupon maturity"""
        return echo(Bond, self.hedge.present, names, self._asdict() | self.hedge.by_name() | own)


def resolve_bonds(rows: BondColumns, findings: Findings) -> Holdings:
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    _reject_features(field, checks)
    price, bond_yield = field.bond_price, field.bond_yield
    if price.in_file and bond_yield.in_file:  # vendors' files give both, and the price counts
        bond_yield = bond_yield._replace(origin=bond_yield.origin * ~price.given)
    one_of([price, bond_yield], checks)
    rows = rows.take(checks.good)

    field, checks = rows, findings.for_rows(rows.places)
    currency, date = (
        field.currency.values,
        np.where(field.date.given, field.date.values, rows.today),
    )
    usual_count = currency.relabel(lambda code: bond_market(code).day_count)
    usual_frequency = currency.relabel(lambda code: str(bond_market(code).frequency))
    if field.margin.given.any():
        usual_count = usual_count.replace(field.margin.given, uniform("ACT/360", len(rows)))
        usual_frequency = usual_frequency.replace(field.margin.given, uniform("4", len(rows)))
    day_count = field.day_count.values.replace(~field.day_count.given, usual_count)
    frequency = field.bond_frequency.values.replace(~field.bond_frequency.given, usual_frequency)
    lag = currency.map(lambda code: bond_market(code).settlement_days, int)
    spot = WEEKDAYS.add_business_days(date, lag)
    settlement = np.where(field.settlement.given, field.settlement.values, spot)
    maturity = add_term(settlement, field.bond_maturity.values)
    months = 12 // frequency.map(lambda count: int(count or 1), int)
    checks.assume("day_count", ~field.day_count.given, day_count, day_count)
    checks.assume("bond_frequency", ~field.bond_frequency.given, frequency, frequency)
    checks.assume("settlement", ~field.settlement.given, Labels.shown(settlement, iso))
    checks.assume("maturity", ~field.maturity.given, "the IMM date on or after the bond's")
    issue, first = field.issue_date.values, field.first_coupon_date.values
    _check_dates(date, settlement, maturity, issue, first, months, checks)

    calls = _calls(field, maturity, checks)
    ends = np.where(field.maturity.given, field.maturity.values, imm_on_or_after(maturity))
    hedged = rows.having(field.maturity._replace(values=ends)).marking(checks.bad)
    hedge = unmatured(resolve_terms(hedged, findings), findings)
    checks.compare_with_unused("maturity", ~field.maturity.given, ends, maturity)
    row = np.searchsorted(rows.places.position, hedge.places.position)
    return Holdings(
        hedge,
        take(Quotes.of(field.market_spread, field.market_upfront, field.market_price), row),
        settlement[row],
        maturity[row],
        field.bond_coupon.values[row],
        months[row],
        day_count.take(row),
        issue[row],
        first[row],
        field.bond_price.values[row],
        field.bond_yield.values[row],
        field.margin.values[row],
        take(calls, row),
    )


def _named_features(text: str) -> list[str]:
    words = re.sub(r"\b(non|not|no)[- ]?(?=call|put|conv|sink|amorti)\w+", "", text.lower())
    return [name for name, sign in _FEATURE_WORDS.items() if re.search(sign, words)]


def _is_set(text: str) -> bool:
    return not is_blank(text) and not re.fullmatch(r"n|no|f|false|0|nc|no[nt].*", text.lower())


def _reject_features(field: BondColumns, checks: RowChecks) -> None:
    described = {
        "callable": field.calls.given | field.call_date.given,
        "floating": field.margin.given,
    }

    def reject(name: str, feature: str, where: Bools) -> None:
        message = f"the bond is {feature}. {_CURES.get(feature, _ONLY)}"
        checks.reject(where & ~described.get(feature, np.False_), name, message)

    flags = field.callable, field.putable, field.floating, field.sinking, field.perpetual
    for column in (*flags, field.convertible):
        reject(column.name, column.name, column.values.map(_is_set, bool))
    for column in (field.bond_type, field.coupon_type, field.maturity_type):
        named = {text: _named_features(text) for text in column.values.values}
        for feature in dict.fromkeys(chain(*named.values())):
            reject(
                column.name,
                feature,
                column.values.equals(*(t for t in named if feature in named[t])),
            )
    reject("margin", "a callable floater", described["callable"] & described["floating"])


def _calls(field: BondColumns, maturity: Ints, checks: RowChecks) -> Calls:
    one_of([field.calls, field.call_date], checks, needed=False)
    schedules, faults = {"": [(FAR, np.nan)]}, {}
    for text in filter(None, field.calls.values.values):
        try:
            pairs = _SCHEDULE.read_option(text.replace(";", ","), Style())
            schedules[text] = [(encoded(day), price / 100) for day, price in pairs]
        except ValueError as error:
            schedules[text], faults[text] = schedules[""], str(error)
    width, text_of = max(map(len, schedules.values())), field.calls.values
    padded = [schedules[t] + schedules[""] * (width - len(schedules[t])) for t in text_of.values]
    table = np.array(padded).reshape(-1, width, 2)[text_of.codes]
    dates, prices, single = table[..., 0].astype(np.int64), table[..., 1], field.call_date.given
    dates[single, 0], prices[single, 0] = (
        field.call_date.values[single],
        np.nan_to_num(field.call_price.values[single], nan=1),
    )
    is_callable = dates[:, 0] < FAR
    checks.reject(text_of.equals(*faults), "calls", lambda row: faults[text_of[row]])
    disorder = ((np.diff(dates) <= 0) & (dates[:, 1:] < FAR)).sum(1) > 0
    checks.reject(
        disorder, "calls", "the dates are out of order. Put the earliest first, and each once."
    )
    late = ((dates > maturity[:, None]) & (dates < FAR)).sum(1) > 0
    for name, where in (("calls", ~single), ("call_date", single)):
        checks.reject(late & where, name, "a call is after the bond's maturity. Check both.")
    message = "is needed, as the bond is callable. Give that of its hazard rate, such as 50%."
    checks.reject(is_callable & ~field.volatility.given, "volatility", message)
    checks.assume("call_price", single & ~field.call_price.given, "100")
    checks.warn(
        field.call_price.given & ~single, "call_price", "is not used: there is no call_date."
    )
    if not is_callable.any():
        checks.findings.unused_option("volatility", "no bond is callable")
    return Calls(dates, prices, field.volatility.values)


def _check_dates(
    date: Ints,
    settlement: Ints,
    maturity: Ints,
    issue: Ints,
    first: Ints,
    months: Ints,
    checks: RowChecks,
) -> None:
    reject_distant(checks, "bond_maturity", maturity, date)
    checks.reject(
        maturity <= settlement,
        "bond_maturity",
        lambda row: (
            f"the bond has matured: {iso(maturity[row])} is not after its settlement,"
            f" {iso(settlement[row])}. Remove it, or check --date."
        ),
    )
    checks.reject(settlement < date, "settlement", "is before the date. Give --date too.")
    checks.reject(issue > settlement, "issue_date", "is after settlement. Give a later settlement.")
    message = "is over two weeks away. Default risk is still counted from the calculation date."
    checks.warn(settlement > date + 14, "settlement", message)
    stated = first != NO_DATE
    day = np.where(stated, first, maturity)
    back = (month_of(maturity) - month_of(day)) // months
    checks.reject(
        (add_months(maturity, -back * months, keep_month_end=True) != day) | (back < 0),
        "first_coupon_date",
        "is not a coupon date. Those count back from the maturity; check bond_frequency.",
    )
    checks.reject(
        stated & (first > settlement) & (issue == NO_DATE),
        "issue_date",
        "is needed while the first coupon accrues. Fill it in.",
    )

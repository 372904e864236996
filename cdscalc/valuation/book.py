"""Find each row's credit curve, from a file, --curve or its own quote, and value it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import (
    Array,
    Bools,
    Floats,
    Groups,
    Ints,
    Labels,
    group,
    kept,
    same_names,
    scatter,
    stack,
    take,
)
from cdscalc.conventions.contracts import SUBORDINATED
from cdscalc.conventions.days import iso
from cdscalc.conventions.payments import payment_dates
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import Rates
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.quotes import Conversion
from cdscalc.engine.risk import Positions, position_legs
from cdscalc.errors import Problem, flag_of, refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import Rows, uniform
from cdscalc.models.record_columns import TradeColumns
from cdscalc.valuation.credit import Credit, fit_curves
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.quotes import Quotes, convert_quotes
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.tables import in_percent
from cdscalc.valuation.terms import Terms, standard_recovery

_HALF_A_YEAR = 184  # days


class Market(NamedTuple):
    """The rates and the credit curves that the user gave."""

    rates: RateCurves
    curves: CreditCurves | None


class Book(NamedTuple):
    """Live rows on their fitted curves."""

    rows: Ints  # among those that were asked about
    terms: Terms
    positions: Positions
    legs: Legs
    rate_label: Labels
    source: Labels  # what priced each row
    credit: Credit  # a row per curve
    rates: Rates

    @classmethod
    def on_flat_curves(cls, rated: Rated, conversion: Conversion) -> Book:
        """Each row on the flat curve of its own quote."""
        terms, contracts = rated.terms, rated.contracts
        return cls(
            rows=rated.rows,
            terms=terms,
            positions=_positions(rated, curve=np.arange(terms.size)),
            legs=conversion.legs,
            rate_label=rated.label,
            source=uniform("", terms.size),
            credit=Credit.flat(contracts, terms.recovery, conversion),
            rates=rated.rates,
        )

    def take(self, rows: Array) -> Book:
        terms, positions = take(self.terms, rows), take(self.positions, rows)
        legs, label = take(self.legs, rows), self.rate_label.take(rows)
        source = self.source.take(rows)
        return Book(self.rows[rows], terms, positions, legs, label, source, self.credit, self.rates)

    def with_coupon(self, coupon: Floats) -> Book:
        return self._replace(
            terms=self.terms._replace(coupon=coupon),
            positions=self.positions._replace(coupon=coupon),
        )

    def standard(self, rows: Ints, maturity: Ints, coupon: Floats) -> Book:
        """One unit of standard protection, on the curve of each of some rows."""
        book, count = self.take(rows), len(rows)
        contracts, none = book.positions.contracts.standard(maturity), np.full(count, np.nan)
        positions = Positions(contracts, book.positions.curve, coupon, none)
        terms = book.terms.standard(maturity)._replace(coupon=coupon)
        legs = position_legs(positions, self.rates.curves, self.credit.hazards)
        return book._replace(terms=terms, positions=positions, legs=legs)

    @property
    def quotes(self) -> CreditQuotes:
        return self.credit.quotes

    @property
    def hazards(self) -> Hazards:
        """A curve per row."""
        return take(self.credit.hazards, self.positions.curve)

    @property
    def recovery(self) -> Floats:
        """The one that sets each row's payout."""
        return self.positions.payout_recovery(self.quotes)

    @property
    def upfront(self) -> Floats:
        return self.legs.upfront(self.positions.coupon, self.recovery)

    @property
    def payment_date(self) -> Ints:
        """When the cash really moves, which the market's holidays may put after cash settlement."""
        return payment_dates(self.terms.currency, self.positions.contracts.date)

    def present_value(self, amount: Floats, cash_settlement: Ints) -> Floats:
        """The value today of amounts that are stated as of cash settlement."""
        contracts = self.positions.contracts
        days = group(contracts.rates, contracts.date, cash_settlement)
        at = days.first
        factor = self.rates.curves.between(
            contracts.rates[at], contracts.date[at], cash_settlement[at]
        )
        return amount * factor[days.of]

    @property
    def par_spread(self) -> Floats:
        return self.legs.par_spread(self.recovery)


def _positions(rated: Rated, curve: Ints) -> Positions:
    return Positions(rated.contracts, curve, rated.terms.coupon, rated.terms.fixed_recovery)


def price_book(terms: Terms, quotes: Quotes, market: Market, findings: Findings) -> Book:
    """Live rows, without those that fail. A row with its own quote takes a flat curve."""
    priceable = _with_a_market(terms, quotes, market, findings)
    rated = attach_rates(kept(terms, priceable), market.rates, findings)
    rows = np.flatnonzero(priceable)[rated.rows]
    quotes = take(quotes, rows)
    own, curve, parts = quotes.given, np.full(len(rows), -1), []
    source = quotes.kinds
    if market.curves is not None:
        _warn_of_overrides(rated.terms, source, market.curves, findings)
        curve[~own], credit, label = _from_file(kept(rated, ~own), market.curves, findings)
        source = source.replace(~own, Labels([*label.values, ""], scatter(label.codes, ~own, 0)))
        parts.append(credit)
    if own.any() or not parts:
        start = sum(len(part.pillars) for part in parts)
        position, credit = _from_quotes(kept(rated, own), kept(quotes, own), findings)
        curve[own] = np.where(position < 0, -1, position + start)
        parts.append(credit)
    width = max(part.pillars.shape[1] for part in parts)
    credit = stack([part.widened_to(width) for part in parts])

    good = curve >= 0
    _, terms, contracts, label, rates = kept(rated, good)
    positions = Positions(contracts, curve[good], terms.coupon, terms.fixed_recovery)
    legs = position_legs(positions, rates.curves, credit.hazards)
    book = Book(rows[good], terms, positions, legs, label, source.take(good), credit, rates)
    _check_reach(book, market.curves, findings)
    return book


def price_name(
    like: Terms,
    name: Labels,
    market: Market,
    findings: Findings,
    spread: Floats | None = None,
    recovery: Floats | None = None,
) -> Book:
    """Other names, each on its senior curve or on a flat `spread`, in the markets of some rows."""
    blank, none = uniform("", like.size), np.full(like.size, np.nan)
    seniority = uniform("senior", like.size)
    terms = like.standard(like.maturity)._replace(
        name=name, red_code=blank, clause=blank, seniority=seniority
    )
    recovery = none if recovery is None else recovery
    usual, stated = standard_recovery(terms.contract, seniority), ~np.isnan(recovery)
    terms = terms._replace(recovery=np.where(stated, recovery, usual), own_recovery=stated)
    quotes = Quotes(none if spread is None else spread, none, none, in_file=True)
    return price_book(terms, quotes, market, findings)


def _warn_of_overrides(
    terms: Terms, kinds: Labels, curves: CreditCurves, findings: Findings
) -> None:
    own = ~kinds.equals("")
    if own.any():
        overridden = own & terms.name.map(curves.has, bool)
        findings.for_rows(terms.places).warn(
            overridden,
            kinds[int(overridden.argmax())],
            "is used in place of the name's curve. To use the curve, leave the cell blank.",
        )
    for option in ("curves", "curve") if terms.size and own.all() else ():
        findings.unused_option(option, "every row has its own quote")


def _check_reach(book: Book, curves: CreditCurves | None, findings: Findings) -> None:
    """Say what was assumed beyond the quotes: a recovery, and the curve after its last pillar."""
    terms, curve, checks = book.terms, book.positions.curve, findings.for_rows(book.terms.places)
    last, recovery = book.quotes.maturity.max(1)[curve], book.quotes.recovery[curve]
    checks.warn(
        terms.maturity > last + _HALF_A_YEAR,
        "maturity",
        lambda row: (
            f"{iso(terms.maturity[row])} is over six months past the last pillar of its curve,"
            f" {iso(last[row])}. The last hazard rate is extended."
        ),
    )
    pillar, stated = book.credit.pillars[curve, 0], terms.own_recovery
    if curves is not None:
        stated = stated | ((pillar >= 0) & ~np.isnan(curves.recovery[curves.curves.of[pillar]]))
        on_curve = np.flatnonzero(pillar >= 0)
        if len(curves.rows.places.files.values) == 1:
            unstated = ~stated[on_curve]
            findings.for_rows(curves.places(pillar[on_curve])).compare_with_unused(
                "recovery", unstated, recovery[on_curve]
            )
    checks.assume("recovery", ~stated, in_percent(recovery))
    checks.compare_with_unused("recovery", ~terms.own_recovery, recovery)


def _with_a_market(terms: Terms, quotes: Quotes, market: Market, findings: Findings) -> Bools:
    checks, column = findings.for_rows(terms.places), f"{quotes.prefix}spread"
    if market.curves is not None:
        if quotes.typed:
            message = "cannot be used with --curves or --curve. Give one market."
            raise refuse(message, column=flag_of(quotes.typed))
        return checks.good
    if terms.size and not quotes.given.any() and not quotes.in_file:
        choices = f"--curves FILE, --curve 1Y=80,5Y=150, {flag_of(column)}, or a {column} column"
        raise findings.stop(Problem(f"there is no market to price on. Give one of {choices}."))
    message = "is blank, and there are no curves. Fill it in."
    checks.reject(~quotes.given, column, message, "missing-curve")
    return checks.good


def _from_quotes(rated: Rated, quotes: Quotes, findings: Findings) -> tuple[Ints, Credit]:
    terms, contracts, checks = rated.terms, rated.contracts, findings.for_rows(rated.terms.places)
    found = convert_quotes(
        quotes, terms.coupon, terms.recovery, contracts, rated.rates.curves, checks
    )
    credit = Credit.flat(contracts, terms.recovery, found)
    return np.where(checks.bad, -1, np.arange(terms.size)), credit


def _from_file(rated: Rated, book: CreditCurves, findings: Findings) -> tuple[Ints, Credit, Labels]:
    matched = book.match(rated.terms, findings)
    found = matched >= 0
    _, terms, contracts, _, rates = kept(rated, found)
    curve, checks = matched[found], findings.for_rows(terms.places)
    stated = book.recovery[curve]
    recovery = np.where(terms.own_recovery | np.isnan(stated), terms.recovery, stated)
    checks.warn(
        np.abs(recovery - stated) > 1e-12,
        "recovery",
        lambda row: (
            f"{recovery[row] * 100:g}% is used in place of the curve's"
            f" {stated[row] * 100:g}%, and the curve is refitted with it."
        ),
    )
    book.warn_if_stale(curve, terms.date, findings)
    _warn_of_shared_curves(terms, book, curve, checks)

    # A curve is fitted once for each recovery, calendar and rate curve that its trades have.
    uses = group(curve, recovery, contracts.calendar, contracts.rates)
    first, until = uses.first, np.zeros(len(uses.first), np.int64)
    np.maximum.at(until, uses.of, terms.maturity)
    credit = fit_curves(
        book, curve[first], take(contracts, first), recovery[first], rates.curves, findings, until
    )
    fitted = credit.hazards.fitted[uses.of]
    source = Labels.shown(np.maximum(matched, 0), book.source)
    if findings.keep_going:
        checks.reject(~fitted, "name", "is not priced: its curve was refused.", "unpriced")
    return scatter(np.where(fitted, uses.of, -1), found, -1), credit, source


def _warn_of_shared_curves(
    terms: Terms, book: CreditCurves, curve: Ints, checks: RowChecks
) -> None:
    field = book.rows
    for column, own in (
        (field.name, terms.name),
        (field.seniority, terms.seniority),
        (field.currency, terms.currency),
    ):
        if (unlabelled := ~column.given[book.first[curve]]).any():
            codes = same_names(own).of
            message = f"the curve has no {column.name}, so it also serves rows with another one."
            checks.warn(unlabelled & (codes != codes[group(curve).leader]), column.name, message)


def in_curves_currency(rows: Rows, market: Market | None, findings: Findings) -> Rows:
    """A name that is typed without a currency takes that of its curves, if they have just one."""
    field = rows.viewed_as(TradeColumns)
    if market is None or market.curves is None or rows.from_file or field.currency.given.any():
        return rows
    only = field.name.values.relabel(market.curves.only_currency)
    currency = field.currency.values.replace(~only.equals(""), only)
    findings.for_rows(rows.places).assume("currency", ~field.currency.given, currency)
    return rows.having(field.currency._replace(values=currency))


def default_chances(book: Book, names: Groups, days: Ints) -> Floats:
    """A row for each of some days and a column per name, on the most senior of its curves."""
    order = ("secured", "senior", "senior-non-preferred", *SUBORDINATED)
    rank = book.terms.seniority.map(lambda name: order.index(name or "senior"), np.int64)
    rows = np.lexsort((rank, names.of))
    best = rows[group(names.of[rows]).first]
    return 1 - take(book.credit.hazards, book.positions.curve[best]).survival(days[:, None])

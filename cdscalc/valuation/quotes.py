"""Quotes as users give them: a spread, an upfront or a price, and what to say if none fits."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Labels, kept, ratio, take
from cdscalc.conventions.indices import is_index
from cdscalc.engine.discount import Discount
from cdscalc.engine.quotes import Conversion, convert, extreme_legs, highest_upfront
from cdscalc.engine.schedule import Contracts, accrual
from cdscalc.errors import Problem
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import BY_OPTION, Column, Columns, one_of
from cdscalc.models.fields import QUOTE
from cdscalc.models.record_columns import QuoteColumns
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.terms import resolve_terms, unmatured


class Quotes(NamedTuple):
    """At most one of the three on each row, and NaN for the others."""

    spread: Floats
    upfront: Floats
    price: Floats
    prefix: str = ""  # of their names: market_, traded_ or none
    in_file: bool = False
    typed: str = ""  # the field that an option gave
    from_cash: Bools | None = None  # the upfronts that the user gave as cash

    @classmethod
    def of(cls, spread: Column[Floats], upfront: Column[Floats], price: Column[Floats]) -> Quotes:
        columns, prefix = (spread, upfront, price), spread.name.removesuffix("spread")
        typed = next((c.name for c in columns if (c.origin == BY_OPTION).any()), "")
        in_file = any(column.in_file for column in columns)
        return cls(spread.values, upfront.values, price.values, prefix, in_file, typed)

    @property
    def given(self) -> Bools:
        return ~(np.isnan(self.spread) & np.isnan(self.upfront) & np.isnan(self.price))

    @property
    def points(self) -> Floats:
        """The upfront of rows that give an upfront or a price; NaN on the others."""
        return np.where(np.isnan(self.upfront), 1 - self.price, self.upfront)

    @property
    def kinds(self) -> Labels:
        """The field that each row gives, or nothing."""
        which = sum((at * ~np.isnan(values) for at, values in enumerate(self[:3], 1)), np.int64(0))
        return Labels(["", *self.by_name()], np.asarray(which))

    def by_name(self) -> dict[str, Floats]:
        return {self.prefix + name: values for name, values in zip(QUOTE, self[:3], strict=True)}


def convert_quotes(
    quotes: Quotes,
    coupon: Floats,
    recovery: Floats,
    contracts: Contracts,
    discount: Discount,
    checks: RowChecks,
) -> Conversion:
    """A quote that no hazard rate gives is rejected, with the range that would fit."""
    spread, upfront = quotes.spread, quotes.points
    found = convert(contracts, discount, coupon, recovery, spread, upfront)
    failed: Bools = np.isnan(found.hazard) | ~(found.spread >= 0)
    if failed.any():
        riskless, doomed = extreme_legs(take(contracts, failed), discount)
        low, at_500 = (riskless.upfront(c, recovery[failed]) for c in (coupon[failed], 0.05))
        _, high = highest_upfront(
            take(contracts, failed), discount, coupon[failed], recovery[failed]
        )
        widest = doomed.par_spread(recovery[failed])
        among = np.cumsum(failed) - 1

        def explain(row: int) -> str:
            at = among[row]
            terms = f"a coupon of {coupon[row] * 1e4:g}bp and {recovery[row] * 100:g}% recovery"
            if not np.isnan(spread[row]):
                return (
                    f"no hazard rate gives {spread[row] * 1e4:,.10g}bp at {recovery[row] * 100:g}%"
                    f" recovery. Spreads {span(0, widest[at] * 1e4, 0)}bp are possible."
                )
            cure = " Is the coupon 500? Then pass --coupon 500, or write it in the row."
            cure *= bool(at_500[at] <= upfront[row] < low[at])
            if not np.isnan(quotes.price[row]):
                possible = span(100 - high[at] * 100, 100 - low[at] * 100, 4)
                given = f"a price of {100 - upfront[row] * 100:.10g}"
                return (
                    f"no spread gives {given} with {terms}. Prices {possible} are possible.{cure}"
                )
            possible = span(low[at] * 100, high[at] * 100, 4)
            given = f"{upfront[row] * 100:.10g} points"
            return f"no spread gives {given} with {terms}. Upfronts {possible} are possible.{cure}"

        if quotes.from_cash is not None:
            hint = " A positive amount is one that the holder pays."
            checks.reject(failed & quotes.from_cash, "cash", lambda row: explain(row) + hint)
            failed = failed & ~quotes.from_cash
        for name, values in quotes.by_name().items():
            checks.reject(failed & ~np.isnan(values), name, explain)
    return found


def convert_each(rows: Columns, rates: RateCurves, findings: Findings) -> tuple[Rated, Conversion]:
    """Each row on its own flat curve, without those that fail."""
    checks = findings.for_rows(rows.places, rows.bad)
    rows = rows.viewed_as(QuoteColumns)
    cash, others = rows.cash, [rows.spread, rows.upfront, rows.price]
    if cash.origin.any():
        by_cash = cash.given & ~Quotes.of(*others).given
        others.append(cash._replace(origin=cash.origin * by_cash))
        if not by_cash.any():
            findings.unused_option("cash", "there is another quote")
    one_of(others, checks)
    if rows.from_file and "coupon" not in rows.present and not is_index(rows.name.values).all():
        message = "has no coupon, which decides the cash. 100 is taken: add it, or pass --coupon."
        findings.warnings.append(Problem(message, rows.places.files[0], rule="assumed-value"))
    terms = unmatured(resolve_terms(rows.marking(checks.bad), findings), findings)
    rated = attach_rates(terms, rates, findings)
    terms, field = rated.terms, rows.at(rated.terms.places)
    quotes, checks = (
        Quotes.of(field.spread, field.upfront, field.price),
        findings.for_rows(terms.places),
    )
    if (by_cash := ~quotes.given).any():
        accrued = terms.accrued(accrual(rated.contracts).days)
        points = ratio(field.cash.values - accrued, terms.exposure)
        checks.reject(by_cash & np.isnan(points), "cash", "gives no quote on a notional of zero.")
        points = np.where(by_cash, np.nan_to_num(points), quotes.upfront)
        quotes = quotes._replace(upfront=points, from_cash=by_cash)
    found = convert_quotes(
        quotes, terms.coupon, terms.recovery, rated.contracts, rated.rates.curves, checks
    )
    findings.checkpoint()
    return kept(rated, checks.good), kept(found, checks.good)


def span(low: float, high: float, places: int) -> str:
    """A range, rounded inwards so that both of its ends fit."""
    return f"from {rounded_up(low, places)} to {rounded_down(high, places)}"


def rounded_up(value: float, places: int) -> str:
    return f"{math.ceil(round(value * 10**places, 6)) / 10**places:,.{places}f}"


def rounded_down(value: float, places: int) -> str:
    return f"{math.floor(round(value * 10**places, 6)) / 10**places:,.{places}f}"


QUOTED_TERMS = """id? name? date trade_date? maturity coupon currency notional side recovery
    seniority contract factor calendar"""

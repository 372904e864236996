"""The names of a basket, an index or a pool, and the one deal that covers them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Labels, group, same_names, stack, take
from cdscalc.engine.bootstrap import fit
from cdscalc.engine.legs import Hazards
from cdscalc.engine.risk import widened
from cdscalc.errors import refuse
from cdscalc.findings import Findings, Places, RowChecks
from cdscalc.models.columns import Column, Columns
from cdscalc.models.members import DEAL
from cdscalc.models.record_columns import MemberColumns, MembershipColumns, QuoteColumns
from cdscalc.report import Table
from cdscalc.spelling.text import TOTAL
from cdscalc.valuation.book import Book, Market, price_book
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.terms import Terms, resolve_terms, unmatured

ROUNDING = 1e-3  # how far published weights may miss a sum of 1


class Names(NamedTuple):
    terms: Terms
    quotes: Quotes


class Members(NamedTuple):
    names: Names
    weight: Floats  # these sum to 1
    alive: Bools


def resolve_names(rows: Columns, findings: Findings) -> Names:
    """Any problem stops the run, since a deal cannot do without one of its names."""
    name, checks = rows.viewed_as(MemberColumns).name, findings.for_rows(rows.places, rows.bad)
    if name.given.all():
        checks.reject_repeats(same_names(name.values), "name")
    totals = name.values.map(lambda text: bool(re.fullmatch(TOTAL, text)), bool)
    checks.warn(
        totals, "name", "looks like a total, but is priced as a name. Remove it if it is one."
    )
    terms = unmatured(resolve_terms(rows.marking(checks.bad), findings), findings)
    checks, values = findings.for_rows(terms.places), terms.by_name()
    for shared in DEAL if terms.size else ():
        alike = same_names(values[shared]).of
        message = f"differs from line {terms.places.lines[0]}, but one deal covers all the names."
        checks.reject(
            alike != alike[0], shared, f"{message} Make them agree, or remove the column."
        )
    findings.checkpoint()
    field = rows.viewed_as(QuoteColumns)
    return Names(terms, Quotes.of(field.spread, field.upfront, field.price))


def resolve_members(rows: MemberColumns, findings: Findings) -> Members:
    names, source = resolve_names(rows, findings), rows.places.files[0]
    weight = member_weights(rows.weight, group(0 * rows.bad), findings.for_rows(rows.places))
    findings.checkpoint()
    if abs(weight.sum() - 1) > ROUNDING:
        cure = "Check them. A member that has defaulted stays in the file, marked in 'defaulted'."
        message = f"the weights sum to {weight.sum() * 100:g}%, not 100%. {cure}"
        raise refuse(message, source, column="weight")
    alive = ~rows.defaulted.values.equals("yes")
    if not weight[alive].any():
        raise refuse("every member has defaulted, so nothing is left to value.", source)
    return Members(names, weight / weight.sum(), alive)


def member_weights(column: Column[Floats], indices: Groups, checks: RowChecks) -> Floats:
    """As fractions; equal within an index that gives none. Bare ones may be in percent."""
    given, bare, weight = column.given, column.bare, column.values
    some, count = (indices.sum(given) > 0)[indices.of], np.bincount(indices.of)[indices.of]
    checks.reject(some & ~given, "weight", "is blank. Give every member a weight, or none.")
    total = indices.sum(np.where(given, weight, 0))[indices.of]
    percent = (indices.sum(bare & (weight > 1)) > 0)[indices.of] | (total > 10)
    checks.reject(
        bare & ~percent & (weight > 0.5) & (count == 1) & (weight < 1),
        "weight",
        lambda row: f"could be {weight[row] * 100:g}% or {weight[row]:g}%. Write it with a % sign.",
    )
    equal = 1 / count
    checks.assume("weight", ~some, "equal", equal, 100 * equal)
    return np.where(some, np.where(bare & percent, weight / 100, weight), equal)


def price_names(names: Names, market: Market, findings: Findings) -> Book:
    """Each name on its curve, as a CDS at par to the deal's maturity."""
    book = price_book(names.terms, names.quotes, market, findings)
    findings.checkpoint()
    return book._replace(positions=book.positions._replace(coupon=book.par_spread))


def widened_hazards(book: Book, shifts: Sequence[float]) -> list[Hazards]:
    """A curve per name for each shift of all its quotes; NaN where it no longer fits."""
    quotes, count = take(book.quotes, book.positions.curve), book.terms.size
    fitted = fit(stack([widened(quotes, shift).quotes for shift in shifts]), book.rates.curves)
    return [take(fitted.hazards, slice(at * count, (at + 1) * count)) for at in range(len(shifts))]


def signed_notional(terms: Terms) -> float:
    return float(terms.sign[0] * terms.notional[0])


def deal_fields(terms: Terms, count: int = 1) -> Table:
    return take(terms, np.zeros(count, np.int64)).table("date maturity side notional currency")


class Memberships(NamedTuple):
    places: Places
    indices: Labels
    name: Labels
    weight: Floats


def resolve_memberships(rows: MembershipColumns, findings: Findings) -> Memberships:
    field, checks = rows, findings.for_rows(rows.places)
    indices = same_names(field.index.values)
    weight = member_weights(field.weight, indices, checks)
    checks.reject_repeats(same_names(field.index.values, field.name.values), "name")
    total = indices.sum(np.nan_to_num(weight))[indices.of]
    checks.reject(
        (total > 1 + ROUNDING) & ~indices.repeated,
        "weight",
        lambda row: f"this index's weights sum to {total[row] * 100:g}%. Write them with a % sign.",
    )
    alone = weight > 1 - ROUNDING
    checks.reject(
        alone & checks.good,
        "weight",
        "would be 100%, the whole index. Give the member's own weight with a % sign, like 0.8%.",
    )
    checks.warn(
        ~field.weight.given & ~indices.repeated,
        "weight",
        lambda row: (
            f"is not given, so each of the {1 / weight[row]:,.0f} names listed for"
            f" {field.index.values[row]} is taken as {weight[row]:.3%} of it."
        ),
    )
    findings.checkpoint()
    return Memberships(rows.places, field.index.values, field.name.values, weight)

"""The terms that a row takes from the name of its index, as far as its record allows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Labels
from cdscalc.conventions.dates import resolve_maturity, standard_maturity
from cdscalc.conventions.indices import USUAL_YEARS, index_term, index_terms, is_index, series_start
from cdscalc.days import MONTHS, NO_DATE, iso, term_label
from cdscalc.errors import listed, quoted
from cdscalc.findings import RowChecks
from cdscalc.models.columns import AnyColumn, DateColumn, NumberColumn, TextColumn
from cdscalc.models.quantities import PER_BP
from cdscalc.models.record import FileRules
from cdscalc.spelling.indices import index_name, is_unknown_index

_TRADED_YEARS = (1, 2, 3, 5, 7, 10)
_SAME = 1e-9
# Between these a spread, as a decimal, is more likely a price: 75 to 125.
_LIKE_A_PRICE = (0.0075, 0.0125)
_HIGH_YIELD_COUPON = 0.02  # CDX EM is quoted as a price too, but 100bp is a real spread for it


class FromIndex(NamedTuple):
    """One field, on the rows that took it from their index."""

    values: Array | Labels  # of every row
    rows: Bools
    shown: Labels  # the index's term in words


def with_index_terms(
    columns: Mapping[str, AnyColumn], file_rules: FileRules, checks: RowChecks
) -> tuple[dict[str, AnyColumn], dict[str, FromIndex]]:
    """A term that a row states is kept, with a warning if its index has another."""
    if not file_rules.from_index:
        return dict(columns), {}
    _warn_of_unknown_indices(columns, checks)
    if not any(map(index_name, columns["name"].values.values)):
        return dict(columns), {}
    names: Labels = columns["name"].values
    supplied: dict[str, FromIndex] = {}
    for term in ("currency", "contract"):
        if term in file_rules.from_index:
            supplied[term] = _text_term(columns[term], names, checks)
    if "recovery" in file_rules.from_index:
        _check_recovery(columns["recovery"], names, checks)
    if "coupon" in file_rules.from_index:
        needs_one = ~columns["coupon"].given
        if file_rules.par_spreads:
            is_quoted = columns["spread"].given & (not says_par(columns["spread"].header))
            needs_one &= is_quoted | columns["upfront"].given | columns["price"].given
        supplied["coupon"] = _coupon(columns["coupon"], needs_one, names, checks)
    if "maturity" in file_rules.from_index:
        supplied["maturity"] = _maturity(columns["maturity"], names, checks)
    _warn_of_prices_as_spreads(columns, names, checks)
    changed = {name: columns[name]._replace(values=new.values) for name, new in supplied.items()}
    return {**columns, **changed}, supplied


def says_par(header: str) -> bool:
    return bool(re.search("(?i)(?<![a-z])par(?:spread|(?![a-z]))", header))


def _warn_of_unknown_indices(columns: Mapping[str, AnyColumn], checks: RowChecks) -> None:
    """A row that states the terms which an index would supply needs no warning."""
    names: Labels = columns["name"].values
    is_unknown = names.map(partial(is_unknown_index, is_traded="notional" in columns), bool)
    if not is_unknown.any():
        return
    terms = [term for term in ("coupon", "currency", "recovery") if term in columns]
    is_stated = np.all([columns[term].given for term in terms], axis=0)
    checks.warn(
        is_unknown & ~is_stated,
        "name",
        lambda row: (
            f"{quoted(names[row])} looks like an index, but is not one that is known, so it takes"
            f" a company's terms. Write it like 'CDX IG 47', or give its {listed(terms, 'and')}."
        ),
        "assumed-value",
    )


def _warn_if_other(
    column: AnyColumn, differs: Bools, names: Labels, usual: Labels, checks: RowChecks
) -> None:
    checks.warn(
        differs & is_index(names) & column.given,
        column.name,
        lambda row: f"is used, although that of {names[row]} is {usual[row]}.",
    )


def _text_term(column: TextColumn, names: Labels, checks: RowChecks) -> FromIndex:
    usual = names.relabel(lambda name: getattr(index_terms(name), column.name, ""))
    _warn_if_other(column, column.values.array() != usual.array(), names, usual, checks)
    rows = is_index(names) & ~column.given
    return FromIndex(column.values.replace(rows, usual), rows, usual)


def _check_recovery(column: NumberColumn, names: Labels, checks: RowChecks) -> None:
    """Valuation fills it in, since a curve's recovery outranks the index's."""
    usual = index_term(names, "recovery")
    shown = Labels.shown(usual, lambda recovery: f"{recovery:.0%}")
    _warn_if_other(column, np.abs(column.values - usual) > _SAME, names, shown, checks)


def _coupon(column: NumberColumn, needs_one: Bools, names: Labels, checks: RowChecks) -> FromIndex:
    usual = index_term(names, "coupon")
    shown = Labels.shown(usual, lambda coupon: f"{coupon * PER_BP:g}")
    _warn_if_other(column, np.abs(column.values - usual) > _SAME, names, shown, checks)
    rows = is_index(names) & needs_one
    return FromIndex(np.where(rows, usual, column.values), rows, shown)


def _maturity(column: DateColumn, names: Labels, checks: RowChecks) -> FromIndex:
    """A name may hold a tenor, a series or both. A series's tenors count from its own roll."""
    years = names.map(lambda name: getattr(index_name(name), "years", 0), np.int64)
    tenor = MONTHS + 12 * np.where(years > 0, years, USUAL_YEARS)
    roll = names.map(series_start, np.int64)
    has_series = roll != NO_DATE
    roll = np.where(has_series, roll, 0)

    usual, stated = resolve_maturity(tenor, roll), resolve_maturity(column.values, roll)
    traded = [standard_maturity(roll, np.full(len(roll), 12 * count)) for count in _TRADED_YEARS]
    is_another_tenor = (years == 0) & np.any(stated == np.array(traded), 0)
    checks.warn(
        column.given & has_series & (stated != usual) & ~is_another_tenor,
        "maturity",
        lambda row: (
            f"is used, although the {term_label(tenor[row])} of {names[row]} ends on"
            f" {iso(usual[row])}."
        ),
    )
    rows = ~column.given & (has_series | (years > 0))
    values = np.where(rows, tenor, column.values)
    dates = resolve_maturity(np.where(has_series, values, NO_DATE), roll)
    return FromIndex(np.where(has_series, dates, values), rows, Labels.shown(tenor, term_label))


def _warn_of_prices_as_spreads(
    columns: Mapping[str, AnyColumn], names: Labels, checks: RowChecks
) -> None:
    by_price = index_term(names, "by_price") == 1
    is_high_yield = by_price & (index_term(names, "coupon") > _HIGH_YIELD_COUPON)
    lowest, highest = _LIKE_A_PRICE
    for field in ("spread", "market_spread", "traded_spread"):
        if field in columns:
            spread, price_field = columns[field].values, field.replace("spread", "price")
            cure = f"If it is one, give it as {price_field}."
            message = f"is low for CDX HY, which is quoted as a price. {cure}"
            checks.warn(is_high_yield & (spread > lowest) & (spread < highest), field, message)

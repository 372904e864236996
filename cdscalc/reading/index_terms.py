"""The terms that a row takes from the name of its index."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Labels
from cdscalc.conventions.dates import resolve_maturity, standard_maturity
from cdscalc.conventions.days import MONTHS, NO_DATE, iso, term_label
from cdscalc.conventions.indices import index_term, index_terms, is_index, series_start
from cdscalc.findings import RowChecks
from cdscalc.models.columns import Column
from cdscalc.models.record import Layout
from cdscalc.spelling.indices import index_name

_TENORS = (1, 2, 3, 5, 7, 10)


class FromIndex(NamedTuple):
    rows: Bools
    shown: Labels


def with_index_terms(
    columns: dict[str, Column[Any]], layout: Layout, checks: RowChecks
) -> tuple[dict[str, Column[Any]], dict[str, FromIndex]]:
    columns = dict(columns)
    filled = _fill(columns, layout.kind, checks)
    return columns, {name: FromIndex(*part) for name, part in filled.items()}


def _fill(
    columns: dict[str, Column[Any]], kind: str, checks: RowChecks
) -> dict[str, tuple[Bools, Labels]]:
    """Fill in `columns`. Returns, by field, the rows that were filled and with what in words."""
    if (
        kind == "limits"
        or "name" not in columns
        or not any(map(index_name, columns["name"].values.values))
    ):
        return {}
    names: Labels = columns["name"].values
    known, filled = is_index(names), {}

    def text(term: str) -> Labels:
        return names.relabel(lambda name: getattr(index_terms(name), term, ""))

    def differs(field: str, where: Bools, usual: Labels) -> None:
        checks.warn(
            where & known & columns[field].given,
            field,
            lambda row: f"is used, although that of {names[row]} is {usual[row]}.",
        )

    for field in {"currency", "contract"} & columns.keys():
        column, usual = columns[field], text(field)
        differs(field, column.values.array() != usual.array(), usual)
        filled[field] = known & ~column.given, usual
        columns[field] = column._replace(values=column.values.replace(filled[field][0], usual))
    if "recovery" in columns and kind != "members":
        recovery = index_term(names, "recovery")
        shown = Labels.shown(recovery, lambda value: f"{value:.0%}")
        differs("recovery", np.abs(columns["recovery"].values - recovery) > 1e-9, shown)
    if "coupon" in columns and kind != "bonds":
        column, coupon = columns["coupon"], index_term(names, "coupon")
        shown, wanted = Labels.shown(coupon, lambda value: f"{value * 1e4:g}"), ~column.given
        differs("coupon", np.abs(column.values - coupon) > 1e-9, shown)
        if kind == "curves":  # where a spread without a coupon is a par spread
            wanted &= columns["upfront"].given | columns["price"].given
        filled["coupon"] = known & wanted, shown
        columns["coupon"] = column._replace(values=np.where(known & wanted, coupon, column.values))
    if "maturity" in columns and kind not in ("curves", "bonds"):
        filled["maturity"] = _with_maturity(columns, names, checks)
    for spread in {"spread", "market_spread", "traded_spread"} & columns.keys():
        like_a_price = np.abs(columns[spread].values - 0.01) < 0.0025
        checks.warn(
            like_a_price & (index_term(names, "by_price") * index_term(names, "coupon") > 0.02),
            spread,
            f"is low for CDX HY, which is quoted as a price. If it is one, give it as"
            f" {spread.replace('spread', 'price')}.",
        )
    if "factor" in columns and not checks.findings.each_row:
        message = "is not given, so 1 is assumed: no member of the index has defaulted."
        checks.warn(known & ~columns["factor"].given, "factor", message)
    return filled


def _with_maturity(
    columns: dict[str, Column[Any]], names: Labels, checks: RowChecks
) -> tuple[Bools, Labels]:
    column, start = columns["maturity"], names.map(series_start, np.int64)
    years = names.map(lambda name: getattr(index_name(name), "years", 0), np.int64)
    tenor, has_series = MONTHS + 12 * np.where(years > 0, years, 5), start != NO_DATE
    start = np.where(has_series, start, 0)
    own, stated = resolve_maturity(tenor, start), resolve_maturity(column.values, start)
    usual = np.any([stated == standard_maturity(start, 0 * start + 12 * n) for n in _TENORS], 0)
    checks.warn(
        column.given & has_series & (stated != own) & ((years > 0) | ~usual),
        "maturity",
        lambda row: (
            f"is used, although the {term_label(tenor[row])} of {names[row]} ends on"
            f" {iso(own[row])}."
        ),
    )
    wanted = ~column.given & (has_series | (years > 0))
    values = np.where(wanted, tenor, column.values)
    dates = resolve_maturity(np.where(has_series, values, NO_DATE), start)
    columns["maturity"] = column._replace(values=np.where(has_series, dates, values))
    return wanted, Labels.shown(tenor, term_label)

"""The pictures of basis: bonds against their CDS curves, and one bond's return."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Floats, Ints, group, take
from cdscalc.charts import Chart, Series
from cdscalc.conventions.dates import add_months
from cdscalc.engine.legs import price_legs
from cdscalc.models.quantities import PER_BP
from cdscalc.tables import Table
from cdscalc.valuation.book import Book

_MOST_CURVES = 12
_MOST_TAGGED = 40  # bonds
_MONTHS_APART = 3
_MONTHS_BEYOND = 15  # the longest bond, so that a curve runs about a year past it


def charts(book: Book, tables: Mapping[str, Table]) -> list[Chart]:
    curves = _curves_chart(book, tables["results"])
    if book.terms.size > 1:
        return [curves]
    return [curves, *_return_charts(book, tables["returns"])]


def _curves_chart(book: Book, results: Table) -> Chart:
    terms = book.terms
    curves = group(book.positions.curve).in_row_order()
    years = (results["bond_maturity"].view(np.int64) - terms.date) / 365
    months = np.arange(_MONTHS_APART, 12 * years.max() + _MONTHS_BEYOND, _MONTHS_APART)
    months = months.astype(np.int64)
    series = []
    for curve, row in enumerate(curves.first[:_MOST_CURVES]):
        cds_spreads = PER_BP * _par_spreads(book, row, months)
        series.append(Series(terms.name[row] or "CDS", months / 12, cds_spreads, colour=curve))
        on_curve = curves.of == curve
        bond_spreads = results["par_equivalent_spread_bp"][on_curve]
        tags = results["id"][on_curve].tolist() if terms.size <= _MOST_TAGGED else []
        series.append(Series("", years[on_curve], bond_spreads, "points", colour=curve, tags=tags))
    title = "CDS curves, and bonds at their par-equivalent spreads"
    if len(curves.first) > _MOST_CURVES:
        title += f", first {_MOST_CURVES} curves"
    return Chart(title, "Years", "bp", series, levels=True)


def _par_spreads(book: Book, row: int, months: Ints) -> Floats:
    """On one row's curve, for contracts of so many months."""
    positions = take(book.positions, np.full(len(months), row))
    contracts = positions.contracts.standard(add_months(positions.contracts.date, months))
    legs = price_legs(contracts, book.rates.curves, take(book.credit.hazards, positions.curve))
    return legs.par_spread(book.recovery[row])


def _return_charts(book: Book, returns: Table) -> list[Chart]:
    """Redemption is drawn on the day of the last default, which is the bond's maturity."""
    is_default = returns["outcome"] == "default"
    years = (returns["default_date"][is_default].view(np.int64) - book.terms.date[0]) / 365

    def chart(title: str, field: str, unit: str) -> Chart:
        series = [
            Series("Default", years, returns[field][is_default], "marked"),
            Series("Redemption", years[-1:], returns[field][~is_default], "points"),
        ]
        return Chart(title, "Years to default", unit, series)

    return [
        chart("Profit of the package", "pnl", book.terms.currency[0]),
        chart("Return over the discount curve", "excess_return_bp", "bp a year"),
    ]

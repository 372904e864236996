"""The pictures of basis: bonds against their CDS curves, and one bond's return."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints, group, take
from cdscalc.charts import Chart, Series
from cdscalc.conventions.dates import add_months
from cdscalc.engine.legs import price_legs
from cdscalc.report import Table
from cdscalc.valuation.book import Book

_MOST_CURVES = 12


def charts(book: Book, maturity: Ints, tables: dict[str, Table]) -> list[Chart]:
    one_bond = _returns(book, tables["returns"]) if book.terms.size == 1 else []
    return [_curves(book, maturity, tables["results"]), *one_bond]


def _curves(book: Book, maturity: Ints, results: Table) -> Chart:
    terms, curves = book.terms, group(book.positions.curve).in_row_order()
    years = (maturity - terms.date) / 365
    spread = results["par_equivalent_spread_bp"]
    months = np.arange(3, 12 * years.max() + 15, 3).astype(np.int64)
    series, tags = [], results["id"] * (terms.size <= 40)
    for curve, row in enumerate(curves.first[:_MOST_CURVES]):
        along = take(book.positions, np.full(len(months), row))
        contracts = along.contracts.standard(add_months(along.contracts.date, months))
        legs = price_legs(contracts, book.rates.curves, take(book.credit.hazards, along.curve))
        cds, own = legs.par_spread(book.recovery[row]) * 1e4, curves.of == curve
        series += [
            Series(terms.name[row] or "CDS", months / 12, cds, colour=curve),
            Series("", years[own], spread[own], "points", curve, tags[own].tolist()),
        ]
    some = f", first {_MOST_CURVES} curves" * (len(curves.first) > _MOST_CURVES)
    return Chart(
        f"CDS curves, and bonds at their par-equivalent spreads{some}",
        "Years",
        "bp",
        series,
        levels=True,
    )


def _returns(book: Book, returns: Table) -> list[Chart]:
    terms = book.terms
    years = (returns["default_date"][:-1].view(np.int64) - terms.date[0]) / 365

    def chart(title: str, field: str, unit: str) -> Chart:
        values = returns[field]
        series = [
            Series("Default", years, values[:-1], "marked"),
            Series("Redemption", years[-1:], values[-1:], "points"),
        ]
        return Chart(title, "Years to default", unit, series)

    return [
        chart("Profit of the package", "pnl", terms.currency[0]),
        chart("Return over the discount curve", "excess_return_bp", "bp a year"),
    ]

"""The pictures of mtm: one trade's value against its spread, and a book's risk."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Labels, take
from cdscalc.charts import Chart, Series
from cdscalc.engine.risk import Move, revalue
from cdscalc.findings import Findings
from cdscalc.spelling.dates import read_tenor
from cdscalc.tables import Table
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.risk import buckets_of

_MOST_NAMES = 20


def charts(book: Book, market: Market, tables: Mapping[str, Table]) -> list[Chart]:
    if book.terms.size == 1:
        return [_value_chart(book)]
    return _bucket_charts(tables.get("buckets") or buckets_of(book, market, Findings()).table)


def _value_chart(book: Book) -> Chart:
    """The whole curve is scaled. Two coupons give both legs, and so the par spread."""
    twice = take(book.positions, np.zeros(2, np.int64))._replace(coupon=np.array([0.0, 1.0]))
    spread = np.maximum(book.quotes.spread, 1e-4)
    moves = [Move(book.quotes._replace(spread=spread * scale)) for scale in np.linspace(0, 3, 46)]
    protection, net = np.array(list(revalue(twice, book.rates, moves))).T
    annuity, size = protection - net, book.terms.exposure
    value = size * (protection - book.positions.coupon * annuity)
    series = [
        Series("Value", protection / annuity * 1e4, value),
        Series("Today", book.par_spread * 1e4, size * book.upfront, "points"),
    ]
    return Chart(
        "Value against spread", "Par spread (bp)", f"Clean MTM ({book.terms.currency[0]})", series
    )


def _bucket_charts(buckets: Table) -> list[Chart]:
    charts = []
    for currency in dict.fromkeys(buckets["currency"].tolist()):
        own = buckets["currency"] == currency
        names = Labels.of(buckets["name"][own].tolist())
        # Pillars that are dates share a bar segment for each year.
        tenors = Labels.of(t if read_tenor(t) else t[:4] for t in buckets["tenor"][own].tolist())
        risk = np.zeros((len(names.values), len(tenors.values)))
        np.add.at(risk, (names.codes, tenors.codes), np.nan_to_num(buckets["spread_dv01"][own]))
        largest = np.argsort(-np.abs(risk).sum(1))[:_MOST_NAMES]
        labels = np.array(names.values, object)[largest]
        order = sorted(
            enumerate(tenors.values), key=lambda item: read_tenor(item[1]) or int(item[1])
        )
        series = [Series(tenor, labels, risk[largest, at], "bars") for at, tenor in order]
        some = f", largest {_MOST_NAMES} names" * (len(risk) > _MOST_NAMES)
        charts.append(
            Chart(f"{currency} spread DV01 by tenor{some}", f"{currency} per bp", "", series)
        )
    return charts

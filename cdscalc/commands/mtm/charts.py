"""The pictures of mtm: one trade's value against its spread, and a book's risk."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Labels, bp, texts
from cdscalc.charts import Chart, Series
from cdscalc.engine.risk import value_against_spread
from cdscalc.findings import Findings
from cdscalc.spelling.dates import read_tenor
from cdscalc.tables import Table
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.buckets import buckets_of

_MOST_NAMES = 20
_SPREAD_SCALES = np.linspace(0, 3, 46)


def charts(book: Book, market: Market, tables: Mapping[str, Table]) -> list[Chart]:
    if book.terms.size == 1:
        return [_value_chart(book)]
    buckets = tables.get("buckets") or buckets_of(book, market, Findings()).table
    return [
        _bucket_chart(buckets.take(buckets["currency"] == currency), currency)
        for currency in dict.fromkeys(buckets["currency"].tolist())
    ]


def _value_chart(book: Book) -> Chart:
    curve = value_against_spread(book.positions, book.quotes, book.rates, _SPREAD_SCALES)
    exposure = book.terms.exposure
    return Chart(
        title="Value against spread",
        x_label="Par spread (bp)",
        y_label=f"Clean MTM ({book.terms.currency[0]})",
        series=[
            Series("Value", bp(curve.par_spread), exposure * curve.upfront),
            Series("Today", bp(book.par_spread), exposure * book.upfront, "points"),
        ],
    )


def _bucket_chart(buckets: Table, currency: str) -> Chart:
    """A bar for each of the names with the most risk, with a segment for each tenor."""
    names = Labels.of(buckets["name"].tolist())
    segments = Labels.of(buckets["tenor"].tolist()).relabel(_segment)
    risk = np.zeros((len(names.values), len(segments.values)))
    np.add.at(risk, (names.codes, segments.codes), np.nan_to_num(buckets["spread_dv01"]))
    largest = np.argsort(-np.abs(risk).sum(1))[:_MOST_NAMES]
    shown_names = texts(names.values)[largest]
    series = [
        Series(segment, shown_names, risk[largest, segments.values.index(segment)], "bars")
        for segment in sorted(segments.values, key=_segment_order)
    ]
    title = f"{currency} spread DV01 by tenor"
    if len(names.values) > _MOST_NAMES:
        title += f", largest {_MOST_NAMES} names"
    return Chart(title, x_label=f"{currency} per bp", y_label="", series=series)


def _segment(pillar: str) -> str:
    """Pillars that are dates share a segment for each year."""
    return pillar if read_tenor(pillar) else pillar[:4]


def _segment_order(segment: str) -> int:
    return read_tenor(segment) or int(segment)

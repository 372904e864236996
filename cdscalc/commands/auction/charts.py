"""The orders from the best to the worst, against the open interest."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.charts import Chart, Series
from cdscalc.tables import Table

_MILLION = 1e6


def charts(tables: Mapping[str, Table]) -> list[Chart]:
    row = tables["results"].row()
    if not row["open_interest"]:
        return []
    orders = tables["orders"].take(tables["orders"]["type"] != "request")
    # Those who buy take the lowest offers first, and those who sell the highest bids.
    sign = 1 if row["direction"] == "buy" else -1
    best_first = orders.take(np.argsort(sign * orders["effective_price"]))
    prices = best_first["effective_price"]
    depth = np.cumsum(best_first["size"]) / _MILLION
    open_interest = row["open_interest"] / _MILLION
    series = [
        Series("Orders", np.r_[0, depth], np.r_[prices[0], prices], "steps"),
        Series("Open interest", np.full(2, open_interest), prices[[0, -1]], "dashed"),
        Series("Midpoint", np.r_[0, depth[-1]], np.full(2, row["midpoint"]), "dashed"),
    ]
    return [Chart("The book", f"Millions of {row['currency']}", "Price", series)]

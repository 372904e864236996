"""The spreads of the most traded names, through time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Labels
from cdscalc.charts import Chart, Series
from cdscalc.conventions.indices import five_year_maturities
from cdscalc.tables import Table

_MOST_NAMES = 4


def charts(tables: Mapping[str, Table]) -> list[Chart]:
    results = tables["results"]
    sound = results.take(results["flag"] == "")
    most_traded = Counter(sound["name"].tolist()).most_common(_MOST_NAMES)
    return [_chart(name, sound.take(sound["name"] == name)) for name, _ in most_traded]


def _chart(name: str, trades: Table) -> Chart:
    """Of the 5Y on the run if that traded, and otherwise of every maturity."""
    title = name
    names = Labels.filled(name, trades.row_count)
    five_years = five_year_maturities(names, trades["date"].view(np.int64))
    is_5y = trades["maturity"].view(np.int64) == five_years
    if is_5y.any():
        title = f"{name} 5Y"
        trades = trades.take(is_5y)
    times = trades["date"] + np.array(list(map(_minute_of_day, trades["time"])), "m8[m]")
    return Chart(
        title, "Time (UTC)", "Spread (bp)", [Series("", times, trades["spread_bp"], "dots")]
    )


def _minute_of_day(timestamp: str) -> int:
    clock = re.search(r"(?P<hour>\d\d?):(?P<minute>\d\d)", timestamp)
    return 60 * int(clock["hour"]) + int(clock["minute"]) if clock else 0

"""The result at expiry of the first few payers and receivers."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import take
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.views import side_sign, titled
from cdscalc.engine.options import PricedOptions
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.tables import Row, Table

_MOST_PLOTTED = 6
_POINTS = 201
_LEAST_MIDDLE_BP = 10


def charts(priced: PricedOptions, tables: Mapping[str, Table]) -> list[Chart]:
    plotted = np.flatnonzero(~priced.options.is_cancellable)[:_MOST_PLOTTED]
    return [
        _at_expiry(take(priced, np.array([row])), tables["results"].row(row))
        for row in plotted.tolist()
    ]


def _at_expiry(option: PricedOptions, row: Row) -> Chart:
    middle_bp = np.nanmax([row["atm_strike_bp"], row["strike_spread_bp"], _LEAST_MIDDLE_BP])
    spread_bp = np.linspace(0, 2 * middle_bp, _POINTS)
    per_unit = option.result_at_expiry(spread_bp[:, None] * BASIS_POINT).ravel()
    result = Series("", spread_bp, side_sign(row) * row["notional"] * per_unit)
    title = f"{titled(row['type'].capitalize(), row)}, on {row['expiry']} with no more defaults"
    return Chart(title, "Spread (bp)", f"Result ({row['currency']})", [result])

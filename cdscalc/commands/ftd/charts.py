"""The basket's spread against correlation, as a table and as a picture."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import bp
from cdscalc.charts import Chart, Series
from cdscalc.engine.basket_model import BasketModel
from cdscalc.engine.baskets import FIRST_TO_DEFAULT
from cdscalc.models.results.ftd import Sweep
from cdscalc.tables import Table

_SWEEP_STEPS = 20


def sweep(model: BasketModel) -> Sweep:
    correlations = np.arange(_SWEEP_STEPS + 1) / _SWEEP_STEPS
    return Sweep(correlation=correlations, par_spread_bp=bp(model.par_spreads(correlations)))


def charts(model: BasketModel, tables: Mapping[str, Table]) -> list[Chart]:
    swept = tables.get("sweep") or sweep(model).table
    results = tables["results"]
    row = results.row()
    series = [
        Series(f"Rank {row['rank']}", swept["correlation"] * 100, swept["par_spread_bp"]),
        Series("This basket", results["correlation"] * 100, results["par_spread_bp"], "points"),
    ]
    if model.ranks == FIRST_TO_DEFAULT:
        series.append(_bound("Sum of spreads", row["sum_of_spreads_bp"]))
        series.append(_bound("Widest name", row["widest_spread_bp"]))
    return [Chart("Basket spread against correlation", "Correlation (%)", "bp", series)]


def _bound(label: str, spread_bp: float) -> Series:
    return Series(label, np.array([0, 100]), np.full(2, spread_bp), "dashed")

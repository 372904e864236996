"""Pictures of the pool's loss, of its base correlations, and of the binomial expansion."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.charts import Chart, Series
from cdscalc.engine.base_correlation import BaseCurve
from cdscalc.engine.tranches import Pool, Tranches
from cdscalc.tables import Table

_DRAWN_PROBABILITY = 0.999  # beyond which the tail would not show


def charts(
    pool: Pool, tranches: Tranches, curve: BaseCurve, tables: Mapping[str, Table]
) -> list[Chart]:
    loss = _loss_chart(pool, float(tranches.detach_correlation[0]))
    if not len(curve.strikes):
        return [loss]
    return [loss, _base_correlation_chart(pool, tranches.strikes.detach, curve)]


def _loss_chart(pool: Pool, correlation: float) -> Chart:
    """It has a point for each default of average size."""
    further = pool.further_losses(correlation)
    average_loss = pool.losses.mean()
    defaults = np.round(further.loss / average_loss).astype(np.int64)
    chances = np.bincount(defaults, further.probability)
    drawn = chances[: np.searchsorted(np.cumsum(chances), _DRAWN_PROBABILITY) + 2]
    losses = pool.lost + average_loss * np.arange(len(drawn))
    line = Series("", losses * 100, drawn * 100, "marked")
    title = f"Pool loss at maturity, at a correlation of {correlation:.0%}"
    return Chart(title, "Loss (%)", "Probability (%)", [line])


def _base_correlation_chart(pool: Pool, detach: Floats, curve: BaseCurve) -> Chart:
    """It leaves out the top of the pool, where correlation has no effect."""
    priced = detach[detach < pool.most_loss]
    strikes = np.sort(np.concatenate([priced, curve.strikes[curve.strikes < 1]]))
    line = Series("", strikes * 100, curve.correlation_at(strikes) * 100, "marked")
    return Chart("Base correlation", "Detachment (%)", "%", [line])


def binomial_charts(tables: Mapping[str, Table]) -> list[Chart]:
    defaults = tables["defaults"]
    line = Series("", defaults["count"], defaults["probability"] * 100, "marked")
    return [Chart(f"Defaults among {defaults['count'].max()} names", "Defaults", "%", [line])]

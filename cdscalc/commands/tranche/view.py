"""The tranches' tables, and pictures of the pool's loss and its base correlations."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import Floats, texts
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.undeclared_views import assumed, largest_first
from cdscalc.engine.losses import loss_distribution
from cdscalc.engine.tranches import Pool
from cdscalc.output.wording import counted
from cdscalc.report import Table, row_of

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: dict[str, Table], names: int) -> None:
    def named(table: Table) -> Table:
        strikes = zip(table["attach_pct"].tolist(), table["detach_pct"].tolist(), strict=True)
        return table | {"tranche": texts(f"{low:g}-{high:g}%" for low, high in strikes)}

    results, row = named(tables["results"]), row_of(tables["results"])
    prices = "tranche par_spread_bp coupon_bp upfront_pct expected_loss base_correlation"
    screen.table(f"Tranches of {counted(names, 'name')}", results, prices)
    title = f"To {row['side']} protection on {row['notional']:,.0f} {row['currency']} of each"
    screen.table(title, results, "tranche cash_amount delta spread_dv01 correlation_risk")
    if "compound" in tables:
        screen.table("Compound correlations", named(tables["compound"]), "tranche correlation")
    if "names" in tables:
        fields, order = (
            "tranche name delta hedge_notional default_exposure",
            largest_first(tables["names"], "delta"),
        )
        screen.table("By name", named(tables["names"]), fields, order=order)
    assumed(screen, results, "date", "maturity", "rates")


def charts(
    pool: Pool, strikes: Floats, correlations: Floats, curve: tuple[Floats, Floats]
) -> list[Chart]:
    correlation, each = correlations[1, 0], pool.weight * (1 - pool.recovery)
    losses, chances = loss_distribution(pool.probability[-1], each, correlation)
    # One bar per average default, up to where the tail no longer shows.
    by_bar = np.bincount(np.round(losses / each.mean()).astype(np.int64), chances)
    shown = by_bar[: np.searchsorted(np.cumsum(by_bar), 0.999) + 2]
    loss = Series(
        "", (pool.lost + each.mean() * np.arange(len(shown))) * 100, shown * 100, "marked"
    )
    title = f"Pool loss at maturity, at a correlation of {correlation:.0%}"
    charts = [Chart(title, "Loss (%)", "Probability (%)", [loss])]
    if len(curve[0]):
        inner = strikes[1][strikes[1] < pool.most_loss]
        strikes = np.sort(np.concatenate([inner, curve[0][curve[0] < 1]]))
        line = Series("", strikes * 100, np.interp(strikes, *curve) * 100, "marked")
        charts.append(Chart("Base correlation", "Detachment (%)", "%", [line]))
    return charts

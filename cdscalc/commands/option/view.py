"""One option as a panel and a sentence, or a book of them; and the result at expiry."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import take
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.undeclared_views import (
    assumed,
    key_fields,
    known_values,
    largest_first,
    side_sign,
    titled,
)
from cdscalc.engine.options import CANCELLABLE, Forward, Swaptions, effective_strike
from cdscalc.output.wording import counted, payment
from cdscalc.report import Table, row_count, row_of, take_rows

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_MOST_PLOTTED = 6


def show(screen: Screen, tables: dict[str, Table]) -> None:
    results = tables["results"]
    if row_count(results) != 1:
        shown = f"{key_fields(results)} type expiry premium_pct currency mtm"
        screen.table(
            counted(row_count(results), "option"),
            results,
            shown,
            order=largest_first(results, "mtm"),
        )
        screen.table("Totals", tables["totals"])
        assumed(screen, results, "date", "rates")
        return
    row = known_values(results)
    row |= {name: f"{row[name]:z.4f}" for name in ("delta", "gamma") if name in row}
    own = "factor" if row["underlying"] == "index" else "knock_out"
    sections = {
        "Option": f"id type side notional currency expiry strike_spread_bp strike_price {own}",
        "Underlying": (
            "date maturity coupon_bp recovery forward_spread_bp forward_price atm_strike_bp rates"
        ),
        "Result": (
            "model volatility price_volatility premium_pct mtm breakeven_bp"
            " breakeven_price fair_coupon_bp"
        ),
        "Risk": "delta gamma spread_dv01 ir_dv01 vega theta hedge_notional",
    }
    screen.panel(titled("Option", row), row, sections)
    screen.say(
        f"{_right(row)}. {payment(abs(row['mtm']), row['currency'], 'The holder', '')} for it."
    )


def _right(row: dict[str, Any]) -> str:
    cds = f"{row['notional']:,.0f} {row['currency']} of protection to {row['maturity']}"
    if row["type"] in ("callable", "puttable"):
        later = " or on any later coupon date" * (row["style"] == "bermudan")
        side = "buyer" if row["type"] == "callable" else "seller"
        return f"The {side} of {cds} may end it on {row['expiry']}{later}"
    strike = (
        f"{row['strike_spread_bp']:,.6g}bp"
        if "strike_spread_bp" in row
        else f"a price of {row['strike_price']:.6g}"
    )
    action, unless = (
        "buy" if row["type"] == "payer" else "sell",
        ", unless the name defaults first" * row["knock_out"],
    )
    return f"On {row['expiry']} the holder may {action} {cds} at {strike}{unless}"


def charts(deals: Swaptions, forward: Forward, results: Table) -> list[Chart]:
    found, strike = [], effective_strike(deals, forward)
    for at in np.flatnonzero(deals.kind != CANCELLABLE)[:_MOST_PLOTTED].tolist():
        row = row_of(take_rows(results, slice(at, at + 1)))
        middle = np.nanmax([row["atm_strike_bp"], row["strike_spread_bp"], 10]) / 1e4
        spread = np.linspace(0, 2 * middle, 201)
        upfront = take(forward.upfronts, np.array([at])).at(spread[:, None])[:, 0]
        payoff = deals.factor[at] * np.maximum(deals.sign[at] * (upfront - strike[at]), 0)
        result = side_sign(row) * row["notional"] * payoff - row["mtm"] / forward.to_today[at]
        title = f"{titled(row['type'].capitalize(), row)}, on {row['expiry']} with no more defaults"
        found.append(
            Chart(
                title,
                "Spread (bp)",
                f"Result ({row['currency']})",
                [Series("", spread * 1e4, result)],
            )
        )
    return found

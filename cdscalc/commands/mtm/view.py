"""One trade as a panel, or a book's largest trades and its totals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.commands.shared.views import (
    DEAL_FIELDS,
    RISK_FIELDS,
    assumed,
    explanation,
    key_fields,
    largest_first,
    side_sign,
    titled,
    with_seniority,
)
from cdscalc.output.wording import counted, payment
from cdscalc.report import Table, row_count, row_of, take_rows

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_DECAY = "carry pull_to_par roll_down funding time_decay"


def show(screen: Screen, tables: dict[str, Table]) -> None:
    results, totals = tables["results"], tables["totals"]
    single = row_count(results) == 1
    if single:
        row = row_of(results)
        sections = {
            "Deal": f"{DEAL_FIELDS} trade_date effective_date frequency fixed_recovery"
            " traded_spread_bp traded_upfront_pct traded_price",
            "Market": "date status market_spread_bp par_spread_bp curve_recovery market rates",
            "Result": "upfront_pct price clean_mtm accrued_days accrued mtm pnl",
            "Risk": f"risky_pv01 {RISK_FIELDS}",
            "Time decay": _DECAY,
        }
        screen.panel(titled("Credit default swap", row), row, sections)
    else:
        order = np.argsort(-np.abs(results["mtm"]), kind="stable")[:10]
        count = row_count(results)
        largest = with_seniority(take_rows(results, order))
        title = (
            f"Largest {len(order)} of {counted(count, 'trade')}"
            if count > 10
            else counted(count, "trade")
        )
        screen.table(title, largest, f"{key_fields(largest)} side notional currency maturity mtm")
        keys = list(totals)[: list(totals).index("trades")]
        screen.table("Totals", totals, [*keys, "trades", "clean_mtm", "accrued", "mtm", "pnl"])
        for title, fields in (("Risk", RISK_FIELDS), ("Time decay", _DECAY)):
            if fields.split()[0] in totals:
                screen.table(title, totals, [*keys, *fields.split()])
    if "buckets" in tables:
        buckets = tables["buckets"]
        screen.table("Spread DV01 by tenor", buckets, order=largest_first(buckets, "spread_dv01"))
    screen.table("Scenarios", tables.get("scenario_totals") or tables.get("scenarios", {}))
    if converted := tables.get("converted"):
        keys = list(converted)[: list(converted).index("trades")]
        screen.table("Converted", converted, [*keys, "trades", "mtm", "pnl", "spread_dv01"])
    hedges = with_seniority(tables.get("hedges", {}))
    screen.table("Hedges", hedges, "name tenor side notional currency coupon_bp cash_amount")
    reserves = "currency bid_offer_reserve recovery_reserve interpolation_reserve reserve"
    screen.table("Reserves", with_seniority(tables.get("reserves", {})), f"name {reserves}")
    screen.table("All reserves", tables.get("reserve_totals", {}), f"{reserves} recovery_floor")
    explanation(screen, tables)
    if not single:
        assumed(screen, results, "date", "rates")
        screen.say(
            "Amounts are the holder's. For every trade, add --format csv or --output FILE.",
            "dim",
            apart=False,
        )
    elif row["status"] == "matured":
        screen.say(f"The trade matured on {row['maturity']}, and is worth nothing")
    else:
        # A buyer's gain is what the seller must pay to be released.
        amount = side_sign(row) * row["mtm"]
        screen.say(
            payment(amount, row["currency"], "Seller", "Buyer", row["payment_date"]) + " to unwind"
        )

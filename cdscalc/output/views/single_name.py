"""Quotes, curves and books."""

from __future__ import annotations

import numpy as np

from cdscalc.output.terminal import Screen, row_of
from cdscalc.output.views.common import (
    RISK,
    assumed,
    explanation,
    key_fields,
    largest_first,
    side_sign,
    titled,
    totals_by_currency,
    with_seniority,
)
from cdscalc.output.wording import counted, payment
from cdscalc.report import Report, row_count, take_rows

_DEAL = "id side notional currency factor contract seniority clause coupon_bp maturity"


def quote_convert(screen: Screen, report: Report) -> None:
    results = report.results
    if row_count(results) != 1:
        order = largest_first(results, "cash_amount")
        keys = "name" if "name" in key_fields(results) else key_fields(results)
        shown = f"{keys} maturity coupon_bp spread_bp upfront_pct currency cash_amount"
        title = counted(row_count(results), "quote") + ", largest first" * (order is not None)
        screen.table(title, results, shown, order=order)
        screen.table(
            "Totals", totals_by_currency(results, "principal accrued cash_amount spread_dv01")
        )
        explanation(screen, report)
        assumed(screen, results, "date", "recovery", "rates")
        screen.say(
            "The holder pays a positive cash amount, and receives a negative one.",
            "dim",
            apart=False,
        )
        return
    row = row_of(results)
    sections = {
        "Deal": f"{_DEAL} first_coupon",
        "Market": "date spread_bp original_coupon_bp original_upfront_pct recovery hazard_rate"
        " default_probability calendar rates",
        "Result": "upfront_pct price principal accrual_start accrued_days accrued cash_amount",
        "Risk": f"risky_pv01 {RISK}",
    }
    screen.panel(titled("Credit default swap", row), row, sections)
    explanation(screen, report)
    amount = side_sign(row) * row["cash_amount"]
    screen.say(payment(amount, row["currency"], "Buyer", "Seller", row["cash_settlement"]))


def bootstrap(screen: Screen, report: Report) -> None:
    results = report.results
    many = report.facts["curves"] > 1
    key = "name " if many else ""
    shown = f"{key}tenor maturity par_spread_bp hazard_rate survival_probability"
    title = (
        counted(report.facts["curves"], "curve")
        if many
        else titled("Credit curve", row_of(results))
    )
    screen.table(
        title, with_seniority(results), f"{shown} forward_spread_bp {'' if many else 'risky_pv01'}"
    )
    if "points" in report.tables:
        screen.table("Points", with_seniority(report["points"]), f"{shown} risky_pv01")
    assumed(screen, results, "date", "recovery", "rates")


_DECAY = "carry pull_to_par roll_down funding time_decay"


def mtm(screen: Screen, report: Report) -> None:
    results, totals = report.results, report["totals"]
    single = row_count(results) == 1
    if single:
        row = row_of(results)
        sections = {
            "Deal": f"{_DEAL} trade_date effective_date frequency fixed_recovery traded_spread_bp"
            " traded_upfront_pct traded_price",
            "Market": "date status market_spread_bp par_spread_bp curve_recovery rates",
            "Result": "upfront_pct price clean_mtm accrued_days accrued mtm pnl",
            "Risk": f"risky_pv01 {RISK}",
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
        for title, fields in (("Risk", RISK), ("Time decay", _DECAY)):
            if fields.split()[0] in totals:
                screen.table(title, totals, [*keys, *fields.split()])
    if "buckets" in report.tables:
        buckets = report["buckets"]
        screen.table("Spread DV01 by tenor", buckets, order=largest_first(buckets, "spread_dv01"))
    screen.table("Scenarios", report.tables.get("scenarios", {}))
    explanation(screen, report)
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
            payment(amount, row["currency"], "Seller", "Buyer", row["cash_settlement"])
            + " to unwind"
        )

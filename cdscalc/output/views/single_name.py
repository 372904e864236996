"""Quotes, curves and books."""

from __future__ import annotations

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
)
from cdscalc.output.wording import counted, payment
from cdscalc.report import Report, row_count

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

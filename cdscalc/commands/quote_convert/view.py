"""One quote as a panel, or many as a table with totals."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import (
    DEAL_FIELDS,
    key_fields,
    largest_first,
    say_assumed,
    show_explanation,
    side_sign,
    titled,
    totals_by_currency,
)
from cdscalc.output.wording import counted, payment
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    if results.row_count == 1:
        _show_quote(screen, results)
        show_explanation(screen, tables)
        _say_who_pays(screen, results.row())
    else:
        _show_quotes(screen, results)
        show_explanation(screen, tables)
        say_assumed(screen, results, "date recovery rates")
        note = "The holder pays a positive cash amount, and receives a negative one."
        screen.say(note, "dim", apart=False)


def _show_quote(screen: Screen, results: Table) -> None:
    row = results.row()
    sections = {
        "Deal": f"{DEAL_FIELDS} first_coupon",
        "Market": "date spread_bp original_coupon_bp original_upfront_pct recovery hazard_rate"
        " default_probability calendar market rates",
        "Result": "upfront_pct price principal accrual_start accrued_days accrued cash_amount"
        " cash_settlement",
        "Risk": ["risky_pv01", *results.section("Risk")],
    }
    screen.panel(titled("Credit default swap", row), row, sections, headline="cash_amount")


def _say_who_pays(screen: Screen, row: Row) -> None:
    amount = side_sign(row) * row["cash_amount"]
    screen.say(payment(amount, row["currency"], "Buyer", "Seller", row["payment_date"]))


def _show_quotes(screen: Screen, results: Table) -> None:
    title = counted(results.row_count, "quote")
    order = largest_first(results, "cash_amount")
    if order is not None:
        title += ", largest first"
    # There is room for only one of the id and the name.
    key = "name" if "name" in key_fields(results) else key_fields(results)
    fields = f"{key} maturity coupon_bp spread_bp upfront_pct currency cash_amount"
    screen.table(title, results, fields, order=order)
    screen.table("Totals", totals_by_currency(results, "principal accrued cash_amount spread_dv01"))

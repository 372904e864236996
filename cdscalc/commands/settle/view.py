"""The trades that the event concerns, and in words who pays whom."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import Bools
from cdscalc.commands.shared.views import key_fields, side_sign, totals_by_currency
from cdscalc.output.wording import SHOWN_WHOLE, money, payment
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table], title: str, is_on_entity: Bools) -> None:
    results = tables["results"].take(is_on_entity)
    triggered = results.take(results["triggered"])
    has_ids = any(results["id"])
    first_row = results.row()

    keys = ["id", "side"] if has_ids else ["side"]
    if any(triggered["bucket"]):
        keys.append("bucket")
    fields = [*keys, "final_price", "protection_amount", "accrued", "cash_amount"]
    screen.table(f"{title} on {first_row['event_date']}", triggered, fields)
    indices = triggered.take(~np.isnan(triggered["weight"]))
    screen.table("Index trades", indices, f"{key_fields(indices)} notional weight settled_notional")
    untriggered = results.take(~results["triggered"])
    screen.table("Not triggered", untriggered, "id reason" if has_ids else "maturity reason")

    if triggered.row_count:
        paid = f"Coupons up to {first_row['date']} are taken as paid."
        screen.say(f"Amounts are received by the holder. {paid}", "dim")
        _say_payments(screen, triggered)
    else:
        screen.say("No trade is triggered.", "dim")


def _say_payments(screen: Screen, triggered: Table) -> None:
    if triggered.row_count == 1:
        screen.say(_who_pays(triggered.row()), apart=False)
        return
    if triggered.row_count <= SHOWN_WHOLE:
        for row in triggered.rows():
            screen.say(_who_pays(row), "", apart=False)
    for total in totals_by_currency(triggered, "cash_amount").rows():
        verb = "receives" if total["cash_amount"] >= 0 else "pays"
        screen.say(f"The book {verb} {money(abs(total['cash_amount']))} {total['currency']}")


def _who_pays(row: Row) -> str:
    """What the buyer receives is what the seller pays."""
    protection = side_sign(row) * row["protection_amount"]
    accrued = side_sign(row) * row["accrued"]
    net = payment(side_sign(row) * row["cash_amount"], row["currency"], "seller", "buyer")
    coupon_payer = "seller rebates" if accrued > 0 else "buyer pays"
    sentence = (
        f"Seller pays {money(protection)} of protection; {coupon_payer} {money(abs(accrued))} of"
        f" coupon. Net: {net}."
    )
    return f"{row['id']}: {sentence}" if row["id"] else sentence

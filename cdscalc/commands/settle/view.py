"""The trades that the event concerns, and in words who pays whom."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.commands.shared.undeclared_views import key_fields, side_sign, totals_by_currency
from cdscalc.output.wording import SHOWN_WHOLE, money, payment
from cdscalc.report import Table, records, row_count, row_of, take_rows

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, results: Table, title: str) -> None:
    paid, unpaid = (
        take_rows(results, results["triggered"]),
        take_rows(results, ~results["triggered"]),
    )
    first = row_of(results)
    key = "id " * any(results["id"]) + "side" + " bucket" * any(paid["bucket"])
    shown = f"{key} final_price protection_amount accrued cash_amount"
    screen.table(f"{title} on {first['event_date']}", paid, shown)
    members = take_rows(paid, ~np.isnan(paid["weight"]))
    screen.table("Index trades", members, f"{key_fields(members)} notional weight settled_notional")
    screen.table("Not triggered", unpaid, "id reason" if any(results["id"]) else "maturity reason")
    note = f"Amounts are received by the holder. Coupons up to {first['date']} are taken as paid."
    screen.say(note if row_count(paid) else "No trade is triggered.", "dim")
    for row in records(paid) if row_count(paid) <= SHOWN_WHOLE else ():
        protection, accrued, net = (side_sign(row) * row[name] for name in shown.split()[-3:])
        coupon = "seller rebates" if accrued > 0 else "buyer pays"
        screen.say(
            f"{row['id']}: "
            * bool(row["id"])
            + f"Seller pays {money(protection)} of protection; {coupon} {money(abs(accrued))} of"
            f" coupon. Net: {payment(net, row['currency'], 'seller', 'buyer')}.",
            "" if row_count(paid) > 1 else "bold",
            apart=False,
        )
    for total in records(totals_by_currency(paid, "cash_amount")) if row_count(paid) > 1 else ():
        verb = "receives" if total["cash_amount"] >= 0 else "pays"
        screen.say(f"The book {verb} {money(abs(total['cash_amount']))} {total['currency']}")

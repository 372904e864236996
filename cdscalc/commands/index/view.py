"""The index as a panel, with its widest members below it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.commands.shared.views import POOL_FIELDS, side_sign
from cdscalc.output.wording import payment
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    row = tables["results"].row()
    is_quoted = not np.isnan(row["spread_bp"])
    sections = {
        "Deal": f"{POOL_FIELDS} coupon_bp names factor",
        "Members": "intrinsic_spread_bp intrinsic_upfront_pct intrinsic_price average_spread_bp"
        " spread_dv01 index_recovery rates",
        "Traded": "spread_bp upfront_pct price skew_bp skew_amount" if is_quoted else "",
        "Result": "principal accrued cash_amount index_dv01",
    }
    screen.panel("Index", row, sections, headline="skew_bp cash_amount")

    members = tables["names"]
    widest_first = np.argsort(-np.nan_to_num(members["spread_bp"]), kind="stable")
    fields = "name weight spread_bp spread_dv01 dv01_share default_exposure"
    screen.table("Members, widest first", members, fields, order=widest_first)

    if is_quoted:
        _say_skew(screen, row["skew_bp"])
        screen.say(_who_pays(row), apart=False)
    else:
        screen.say(f"{_who_pays(row)}, at the intrinsic value")


def _say_skew(screen: Screen, skew_bp: float) -> None:
    distance = abs(round(skew_bp, 2))
    if distance > 0:
        direction = "wider" if skew_bp > 0 else "tighter"
        screen.say(f"The index trades {distance:,.2f}bp {direction} than its members imply.", "")


def _who_pays(row: Row) -> str:
    buyer_pays = side_sign(row) * row["cash_amount"]
    return payment(buyer_pays, row["currency"], "Buyer", "Seller", row["cash_settlement"])

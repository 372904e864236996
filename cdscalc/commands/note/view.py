"""One note as a panel and a sentence, or several as a table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import key_fields, say_assumed, titled
from cdscalc.output.wording import counted
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_SECTIONS = {
    "Note": "id notional currency maturity margin_bp note_coupon_pct principal_protected",
    "Market": "date cds_spread_bp recovery issuer_spread_bp correlation rates",
    "Result": "price clean_mtm fair_margin_bp fair_coupon_pct issuer_premium_bp offered_spread_bp",
    "Risk": "risky_pv01 name_first_probability issuer_first_probability spread_dv01"
    " issuer_spread_dv01",
}


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    if results.row_count == 1:
        _show_note(screen, results.row())
    else:
        fields = f"{key_fields(results)} maturity cds_spread_bp fair_margin_bp price"
        screen.table(counted(results.row_count, "note"), results, fields)
        say_assumed(screen, results, "date recovery rates")


def _show_note(screen: Screen, row: Row) -> None:
    screen.panel(titled("Credit-linked note", row), row.without_missing(), _SECTIONS)
    screen.say(
        f"The note is worth {row['price']:,.4f}. Floating plus"
        f" {row['fair_margin_bp']:,.2f}bp would be fair."
    )

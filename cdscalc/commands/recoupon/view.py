"""The new trades, and their totals beside the old ones'."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.arrays import texts
from cdscalc.commands.shared.views import SAVE_THE_BOOK, key_fields
from cdscalc.output.wording import counted
from cdscalc.output_fields import label_of
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table], old_count: int) -> None:
    results, totals = tables["results"], tables["totals"]
    title = f"{counted(results.row_count, 'trade')} in place of {old_count:,}"
    screen.table(title, results, f"{key_fields(results)} side notional coupon_bp maturity")
    labels = texts("MTM" if name == "mtm" else label_of(name) for name in totals["measure"])
    screen.table("Totals", totals.replacing(measure=labels))
    if not results.row_count:
        screen.say("Every trade nets to zero.", "dim")
    elif "mtm" in totals["measure"]:
        screen.say(SAVE_THE_BOOK, "dim")
    else:
        screen.say(f"Give --curves to see the value before and after. {SAVE_THE_BOOK}", "dim")

"""The legs, and then the two formats side by side."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.commands.shared.views import key_fields, say_assumed, with_seniority
from cdscalc.output.escaping import printable
from cdscalc.output.wording import written
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_HEADINGS = {"standard": "Standard coupons", "par": "All running"}
_COMPARED = """
    ratio principal spread_dv01 carry pull_to_par roll_down funding time_decay breakeven_bp
    forward_spread_bp implied_sub_recovery
"""


def show(screen: Screen, tables: Mapping[str, Table], hedge: str | float) -> None:
    _show_legs(screen, with_seniority(tables["legs"]))
    row = tables["results"].row()
    title = f"In {row['currency']} to {row['horizon']}"
    if isinstance(hedge, str):
        title += f", neutral in {hedge}"
    _show_formats(screen, title, tables["results"], tables["defaults"])
    say_assumed(screen, tables["results"], "date rates")


def _show_legs(screen: Screen, legs: Table) -> None:
    keys = key_fields(legs)
    fields = f"format {keys} side notional maturity coupon_bp"
    if not keys:
        fields += " upfront_pct"  # which fits only where there are no names
    screen.table("Legs", legs, fields)


def _show_formats(screen: Screen, title: str, results: Table, defaults: Table) -> None:
    """A line for each figure that the pair has, and then one for each name's default."""
    compared = results.select(_COMPARED).columns()
    fields = [field for field, column in compared if not np.isnan(column).all()]
    names = defaults["name"][defaults["format"] == "standard"]
    labels = [field.label for field in fields]
    labels += [f"P&L if {printable(name) or 'the name'} defaults" for name in names]
    figures = {}
    for row in results.rows():
        cells = [written(field, row[field.name]) for field in fields]
        on_default = defaults["pnl"][defaults["format"] == row["format"]]
        cells += [written(defaults.fields["pnl"], pnl) for pnl in on_default.tolist()]
        figures[_HEADINGS[row["format"]]] = cells
    screen.sideways(title, "", labels, figures)

"""Curves as tables on the screen."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.shared.views import say_assumed, titled, with_seniority
from cdscalc.output.wording import counted
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_POINT_FIELDS = "tenor maturity par_spread_bp hazard_rate survival_probability"
_QUANTO_FIELDS = "tenor par_spread_bp quanto_spread_bp quanto_basis_bp fx_jump"


def show(screen: Screen, tables: Mapping[str, Table], curve_count: int) -> None:
    results = tables["results"]
    pillars = with_seniority(results)
    if curve_count > 1:
        key = "name"
        title = counted(curve_count, "curve")
        screen.table(title, pillars, f"name {_POINT_FIELDS} forward_spread_bp")
    else:
        key = ""
        title = titled("Credit curve", results.row())
        screen.table(title, pillars, f"{_POINT_FIELDS} forward_spread_bp risky_pv01")
    if quanto := tables.get("quanto"):
        screen.table(f"In {quanto.row()['currency']}", pillars, f"{key} {_QUANTO_FIELDS}")
    if points := tables.get("points"):
        screen.table("Points", with_seniority(points), f"{key} {_POINT_FIELDS} risky_pv01")
    screen.table("Matrix", tables.get("matrix"))
    screen.table("Recovery", tables.get("recovery"))
    say_assumed(screen, results, "date recovery rates")

"""What a command's `calculate` returns."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from cdscalc.models.results.result import Tables
    from cdscalc.output.run_report import Charts, View


class Calculation(NamedTuple):
    """The view and the charts are given the tables by name, and only if they are asked for."""

    tables: Tables
    view: View
    charts: Charts | None = None
    ok: bool = True  # false makes the exit status 1

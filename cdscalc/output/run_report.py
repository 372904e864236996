"""A report with all that the output layer needs to show it, none of which is public."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from cdscalc.errors import Problem
from cdscalc.report import Report
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.charts import Chart
    from cdscalc.output.terminal import Screen

View: TypeAlias = "Callable[[Screen, Mapping[str, Table]], None]"
Charts: TypeAlias = "Callable[[Mapping[str, Table]], Sequence[Chart]]"


class RunReport(Report):
    def __init__(
        self,
        command: str,
        tables: Mapping[str, Table],
        assumptions: Table,
        warnings: list[str],
        view: View,
        charts: Charts | None,
    ) -> None:
        super().__init__(command, {name: _writeable(t) for name, t in tables.items()}, warnings)
        self.assumptions = _writeable(assumptions)
        self.declared_tables = {**tables, "assumptions": assumptions}
        self.view = view
        self._charts = charts
        self.inputs: Sequence[str] = ()  # the paths that were read
        self.skipped: Sequence[Problem] = ()
        self.strict = False
        self.config = ""  # the path of cdscalc.toml, if it gave options or mappings
        self.layouts: Sequence[str] = ()  # a sentence on each file that was read under one

    def charts(self) -> Sequence[Chart]:
        return self._charts(self.declared_tables) if self._charts else []

    def _repr_html_(self) -> str:
        from cdscalc.output.notebook import as_html

        return as_html(self.declared_tables, self.warnings)


def _writeable(table: Table) -> dict[str, np.ndarray]:
    """Inside, columns are read-only and may be shared. The caller gets its own."""
    return {name: np.require(column, requirements="W") for name, column in table.items()}

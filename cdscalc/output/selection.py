"""Find the table or the fields that the user asked for."""

from __future__ import annotations

from collections.abc import Mapping

from cdscalc.arrays import Array
from cdscalc.errors import listed, quoted, refuse, suggestion
from cdscalc.output.run_report import RunReport
from cdscalc.tables import Table


def one_table(report: RunReport, name: str | None) -> Table:
    """That of --table, or else the results."""
    tables = report.declared_tables
    if name is not None and name not in tables:
        message = f"there is no table {quoted(name)}. This run has {listed(tables, 'and')}."
        raise refuse(message, column="--table")
    return tables[name or "results"]


def chosen_tables(report: RunReport, name: str | None) -> Mapping[str, Table]:
    """That of --table, or else all of them."""
    return report.declared_tables if name is None else {name: one_table(report, name)}


def chosen_fields(table: Table, names: str) -> dict[str, Array]:
    """Those of --get, which are between commas."""
    return {typed: _column(table, typed.strip()) for typed in names.split(",")}


def _column(table: Table, field: str) -> Array:
    name = field if field in table else field.replace("-", "_")
    if name not in table:
        cure = suggestion(name, table) or f" Choose from {listed(table, 'and')}."
        raise refuse(f"there is no field {quoted(field)}.{cure}", column="--get")
    return table[name]

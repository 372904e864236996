"""What every command returns: named tables of columns, and warnings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from cdscalc.arrays import Array, Selection
    from cdscalc.charts import Chart

Table: TypeAlias = "dict[str, Array]"


class Result(NamedTuple):
    """What a command calculated. Its view and its charts are drawn only if they are asked for."""

    tables: dict[str, Table]
    view: Callable[[Any], None]  # given the output layer's screen
    charts: Callable[[], Sequence[Chart]] = list
    ok: bool = True


class Report:
    """The answer of one command.

    `tables` maps each table's name to its columns, and `results` is the first table. A column
    is a NumPy array; a missing number is NaN, a missing date NaT and a missing text empty.
    `assumptions` is the table of the defaults that were taken, and `warnings` says what needs a
    look. `ok` is false where the command line exits with 1.
    """

    def __init__(self, command: str, tables: dict[str, Table], warnings: list[str]) -> None:
        self.command = command
        self.tables = tables
        self.warnings = warnings
        self.ok = True
        self.assumptions: Table = {}

    @property
    def results(self) -> Table:
        return self.tables["results"]

    @property
    def every_table(self) -> dict[str, Table]:
        return self.tables | {"assumptions": self.assumptions}

    def __getitem__(self, table: str) -> Table:
        return self.every_table[table]

    def to_pandas(self, table: str = "results") -> Any:
        """One table as a pandas DataFrame."""
        return import_module("pandas").DataFrame(self[table])

    def to_polars(self, table: str = "results") -> Any:
        """One table as a polars DataFrame, with null for no value."""
        polars = import_module("polars")
        return polars.DataFrame(
            polars.Series(name, [text or None for text in column.tolist()], polars.String)
            if column.dtype.kind == "O"
            else polars.Series(name, column, nan_to_null=True)
            for name, column in self[table].items()
        )

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {row_count(table)}" for name, table in self.tables.items())
        return f"<Report of {self.command}, rows in {sizes}>"


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def take_rows(table: Table, rows: Selection) -> Table:
    return {name: column[rows] for name, column in table.items()}


def records(table: Table) -> list[dict[str, Any]]:
    columns = (column.tolist() for column in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def row_of(table: Table, row: int = 0) -> dict[str, Any]:
    return {name: column[row : row + 1].tolist()[0] for name, column in table.items()}

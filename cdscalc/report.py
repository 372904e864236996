"""What every command returns: named tables of columns, and warnings."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cdscalc.arrays import Array


class Report:
    """The answer of one command.

    `tables` maps each table's name to its columns, and `results` is the first table. A column
    is a NumPy array; a missing number is NaN, a missing date NaT and a missing text empty.
    `assumptions` is the table of the defaults that were taken, and `warnings` says what needs a
    look. `ok` is false where the command line exits with 1.
    """

    def __init__(
        self, command: str, tables: dict[str, dict[str, Array]], warnings: list[str]
    ) -> None:
        self.command = command
        self.tables = tables
        self.warnings = warnings
        self.ok = True
        self.assumptions: dict[str, Array] = {}

    @property
    def results(self) -> dict[str, Array]:
        return self.tables["results"]

    @property
    def every_table(self) -> dict[str, dict[str, Array]]:
        return self.tables | {"assumptions": self.assumptions}

    def __getitem__(self, table: str) -> dict[str, Array]:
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
        counts = {name: len(next(iter(table.values()), ())) for name, table in self.tables.items()}
        sizes = ", ".join(f"{name}: {count}" for name, count in counts.items())
        return f"<Report of {self.command}, rows in {sizes}>"

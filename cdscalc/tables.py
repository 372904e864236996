"""Columns of results that carry their declarations with them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cdscalc.arrays import Array, Floats, Groups, Labels, Selection, group
from cdscalc.output_fields import OutputField

Names = str | Iterable[str]  # of fields: in one text, they are between spaces


def names_in(names: Names) -> list[str]:
    return names.split() if isinstance(names, str) else list(names)


class Row(dict[str, Any]):
    """One row of a table, as Python values. A field's unit says what type its value has."""

    def __init__(self, values: Mapping[str, Any], fields: Mapping[str, OutputField]) -> None:
        super().__init__(values)
        self.fields = fields

    def without_missing(self) -> Row:
        """Without the numbers that have no value."""
        known = {name: value for name, value in self.items() if value == value}
        return Row(known, self.fields)


class Table(Mapping[str, Array]):
    """Columns of one length, by name. `fields` has the declaration of each."""

    def __init__(self, columns: Iterable[tuple[OutputField, Array]] = ()) -> None:
        self.fields: dict[str, OutputField] = {}
        self._columns: dict[str, Array] = {}
        for field, column in columns:
            self.fields[field.name] = field
            self._columns[field.name] = column

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __or__(self, other: Table) -> Table:
        """Side by side. Where both have a field, the other's column takes its place."""
        return Table([*self.columns(), *other.columns()])

    @classmethod
    def stacked(cls, tables: Sequence[Table]) -> Table:
        """Tables with the same fields, one below the other."""
        return cls(
            (field, np.concatenate([table[name] for table in tables]))
            for name, field in tables[0].fields.items()
        )

    @property
    def row_count(self) -> int:
        return len(next(iter(self.values()), ()))

    def columns(self) -> list[tuple[OutputField, Array]]:
        return [(self.fields[name], column) for name, column in self.items()]

    def take(self, rows: Selection) -> Table:
        return Table((field, column[rows]) for field, column in self.columns())

    def select(self, names: Names) -> Table:
        """Some columns, in that order. Those that this table lacks are passed over."""
        return Table((self.fields[name], self[name]) for name in names_in(names) if name in self)

    def without(self, names: Names) -> Table:
        unwanted = names_in(names)
        return self.select(name for name in self if name not in unwanted)

    def replacing(self, **columns: Array) -> Table:
        """Other values for some of its fields."""
        return self | Table((self.fields[name], column) for name, column in columns.items())

    def section(self, title: str) -> list[str]:
        """The fields that are declared to be shown under a title."""
        return [name for name, field in self.fields.items() if field.section == title]

    def row(self, position: int = 0) -> Row:
        rows = slice(position, position + 1)
        return Row({name: column[rows].tolist()[0] for name, column in self.items()}, self.fields)

    def rows(self) -> list[Row]:
        each = zip(*(column.tolist() for column in self.values()), strict=True)
        return [Row(dict(zip(self, values, strict=True)), self.fields) for values in each]

    def summable(self) -> Table:
        """The columns that have totals."""
        return self.select(name for name, field in self.fields.items() if field.unit.totals)

    def summed(self, groups: Groups) -> Table:
        """A row for each group, with the sum of every column."""
        return Table((field, groups.sum(column)) for field, column in self.columns())

    def converted(self, rate: Floats) -> Table:
        """With every amount at its row's exchange rate."""
        return Table((field, converted(field, column, rate)) for field, column in self.columns())


def by_currency(table: Table) -> Groups:
    """The rows of a table that has a column `currency`, in the order that the currencies appear."""
    return group(Labels.of(table["currency"].tolist()).codes)


def converted(field: OutputField, column: Array, rate: Floats) -> Array:
    if not field.unit.is_amount:
        return column
    return column * rate + 0.0  # so that none is -0.0

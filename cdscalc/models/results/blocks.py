"""Runs of output fields whose declarations follow from others."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Protocol, TypeAlias

from cdscalc import output_fields
from cdscalc.arrays import Array, Labels, bp, pct
from cdscalc.conventions.dates import as_dates
from cdscalc.models.quantities import PER_100, PER_BP, Quantity
from cdscalc.models.record import Declared, Record, declared
from cdscalc.models.results.result import Block, Result
from cdscalc.models.units import Choice, Dated
from cdscalc.output_fields import OutputField, OutputUnit, label_of
from cdscalc.tables import Table

_UNITS_IN_LABELS = {"_bp": " (bp)", "_pct": " (%)", "": ""}


class Resolved(Protocol):
    """Rows of input with their defaults settled, such as the terms of trades."""

    @property
    def present(self) -> Collection[str]:
        """The fields that the user mentioned."""

    def by_name(self) -> Mapping[str, Array | Labels]:
        """Each field of the record, as the engine holds it."""


Inputs: TypeAlias = Resolved | Table


class Echo(Block):
    """Fields of the input, in columns that read back as the same rows.

    `names` are between spaces. One marked ? is left out unless the user gave it.
    """

    def __init__(self, record: type[Record], names: str) -> None:
        self.record = record
        self.is_optional = {name.rstrip("?"): name.endswith("?") for name in names.split()}

    def fields(self) -> list[OutputField]:
        return [self._field(name) for name in self.is_optional]

    def table(self, given: Inputs) -> Table:
        if isinstance(given, Table):
            return given
        values = given.by_name()
        return Table(
            (self._field(name), _as_written(values[name], declared(self.record)[name]))
            for name, is_optional in self.is_optional.items()
            if name in given.present or not is_optional
        )

    def _field(self, name: str) -> OutputField:
        field = declared(self.record)[name]
        suffix = field.unit.suffix if isinstance(field.unit, Quantity) else ""
        return OutputField(
            name + suffix,
            _output_unit(field),
            label=field.about.label or label_of(name) + _UNITS_IN_LABELS[suffix],
            meaning=field.meaning,
            heading=field.about.heading,
            optional=self.is_optional[name],
        )


def _output_unit(field: Declared) -> OutputUnit:
    if isinstance(field.unit, Quantity):
        return field.unit.shown_as
    if isinstance(field.unit, Dated):
        return output_fields.DATE
    if isinstance(field.unit, Choice) and all(isinstance(c, int) for c in field.unit.choices):
        return output_fields.INTEGER
    return output_fields.TEXT


def _as_written(values: Array | Labels, field: Declared) -> Array:
    if isinstance(values, Labels):
        return values.array()
    if isinstance(field.unit, Dated):
        return as_dates(values)
    if isinstance(field.unit, Quantity) and field.unit.per == PER_BP:
        return bp(values)
    if isinstance(field.unit, Quantity) and field.unit.per == PER_100:
        return pct(values)
    return values


class SumsOf(Block):
    """The total of each field of a result that has one. Those named `first` lead the others."""

    def __init__(self, result: type[Result], first: str = "") -> None:
        self.result = result
        self.first = first.split()

    def fields(self) -> list[OutputField]:
        summable = {name: f for name, f in self.result.fields().items() if f.unit.totals}
        return [summable[name] for name in dict.fromkeys([*self.first, *summable])]

    def table(self, given: Table) -> Table:
        return given.select(field.name for field in self.fields())


class OtherColumns(Block):
    """Columns whose names come from the user: their own, or those that they group by."""

    def __init__(self, meaning: str) -> None:
        self.others = meaning

    def fields(self) -> list[OutputField]:
        return []

    def table(self, given: Table) -> Table:
        return given

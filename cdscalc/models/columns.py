"""A model's records as validated columns, which remember what gave each value."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from cdscalc.arrays import Array, Bools, Ints, Labels, stack, take
from cdscalc.conventions.calendars import Calendar
from cdscalc.conventions.days import NO_DATE
from cdscalc.errors import flag_of, given_together, listed, refuse
from cdscalc.findings import Places, RowChecks
from cdscalc.models.curves import CurvePoint
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Declared, Fields, declared
from cdscalc.models.units import Dated, Unit, encoded

NOT_GIVEN, BY_OPTION, BY_CELL = range(3)

Values = TypeVar("Values")
Kind = TypeVar("Kind", bound=Fields, covariant=True)
Other = TypeVar("Other", bound=Fields)


class Column(NamedTuple, Generic[Values]):
    """Decimals, day numbers or texts. A value that nothing gave is the default, or blank."""

    name: str
    values: Values
    origin: Array  # NOT_GIVEN, BY_OPTION or BY_CELL
    bare: Bools  # numbers that had no unit
    header: str = ""  # in the file, if the file has the column

    @property
    def given(self) -> Bools:
        return np.asarray(self.origin > NOT_GIVEN)

    @property
    def in_file(self) -> bool:
        return bool(self.header)


def uniform(value: Any, count: int) -> Any:
    """A read-only column of one value, which takes no memory."""
    if isinstance(value, str):
        return Labels([value], uniform(0, count))
    return np.broadcast_to(value, count)


def blank_of(unit: Unit | None) -> Any:
    return np.nan if isinstance(unit, Quantity) else NO_DATE if isinstance(unit, Dated) else ""


def default_column(field: Declared, count: int, *, blank: bool = False) -> Column[Any]:
    if field.default is None or blank:
        value = blank_of(field.unit)
    elif isinstance(field.unit, Quantity):
        value = field.default / field.unit.per
    else:
        value = encoded(field.default) if isinstance(field.unit, Dated) else str(field.default)
    origin = uniform(np.int8(NOT_GIVEN), count)
    return Column(field.name, uniform(value, count), origin, uniform(False, count))


@dataclass(frozen=True)
class Columns(Generic[Kind]):
    columns: Mapping[str, Column[Any]]
    places: Places
    bad: Bools  # rows with a refused cell
    unused: Mapping[str, Callable[[], Labels]]  # the user's other columns, by position
    calendars: Mapping[str, Calendar]  # those that the rows name
    today: int
    is_main: bool = False  # whether they are the command's own rows

    def __len__(self) -> int:
        return len(self.bad)

    @cached_property
    def field(self) -> type[Kind]:
        """The columns by their model's names, as in `rows.field.coupon`, which mypy checks."""
        return cast(type[Kind], SimpleNamespace(**self.columns))

    @property
    def from_file(self) -> bool:
        return any(column.in_file for column in self.columns.values())

    @property
    def present(self) -> frozenset[str]:
        """The fields that the user mentioned at all."""
        return frozenset(n for n, c in self.columns.items() if c.in_file or c.origin.any())

    def like(self, model: type[Other]) -> type[Other]:
        """The columns by another model's names. Those that only it has take its defaults."""
        lacking = (field for field in declared(model).values() if field.name not in self.columns)
        defaults = {field.name: default_column(field, len(self)) for field in lacking}
        return cast(type[Other], SimpleNamespace(**self.columns, **defaults))

    def having(self, *changed: Column[Any]) -> Columns[Kind]:
        return replace(self, columns={**self.columns, **{c.name: c for c in changed}})

    def marking(self, bad: Bools) -> Columns[Kind]:
        return replace(self, bad=bad)

    def take(self, rows: Array) -> Columns[Kind]:
        if rows.dtype == bool and rows.all():
            return self
        columns = {name: take(column, rows) for name, column in self.columns.items()}
        return replace(self, columns=columns, places=take(self.places, rows), bad=self.bad[rows])

    def at(self, places: Places) -> Columns[Kind]:
        """The rows that a later step kept."""
        same = places.size == len(self)
        return self if same else self.take(np.searchsorted(self.places.position, places.position))


class Pillars(NamedTuple):
    """The rows of a file of curves."""

    rows: Columns[CurvePoint]
    gaps: Ints  # the first tenor that is blank on each one's line of a wide file, or NO_DATE


def concatenate(parts: Sequence[Columns[Kind]]) -> Columns[Kind]:
    """The rows of several files of one kind."""
    if len(parts) == 1:
        return parts[0]
    columns = {
        name: stack([part.columns[name] for part in parts])._replace(
            header=max(part.columns[name].header for part in parts)
        )
        for name in parts[0].columns
    }
    bad = np.concatenate([part.bad for part in parts])
    places = stack([part.places for part in parts])._replace(position=np.arange(len(bad)))
    calendars = {name: days for part in parts for name, days in part.calendars.items()}
    return Columns(columns, places, bad, {}, calendars, parts[0].today, parts[0].is_main)


def one_of(
    choices: Sequence[Column[Any]], checks: RowChecks, *, needed: bool = True, what: str = "quote"
) -> None:
    """Reject rows that give several of these fields, or if one is `needed`, none."""
    given = [column.given for column in choices if column.origin.any()]
    in_file, files = any(column.in_file for column in choices), checks.places.files
    words = [c.name if any(files.values) else flag_of(c.name) for c in choices]
    if needed and not in_file and not given and len(checks.bad):
        if files[0]:
            raise refuse(f"has no {what}. It needs a column {listed(words)}.", files[0])
        raise refuse(f"there is no {what}. Give {listed(words)}, or a FILE.")
    count = sum(given, np.zeros(len(checks.bad), np.int8))
    checks.reject(
        count > 1,
        "",
        lambda row: given_together(w for w, c in zip(words, choices, strict=True) if c.origin[row]),
    )
    if needed:
        checks.reject((count == 0) & checks.good, "", f"has no {what}. Give {listed(words)}.")

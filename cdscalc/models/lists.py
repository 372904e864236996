"""Units that only options have: files, lists, pairs, and a word or a ratio."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from cdscalc.errors import listed, quoted
from cdscalc.models.quantities import NUMBER
from cdscalc.models.units import TEXT, Unit
from cdscalc.spelling.dates import date_order
from cdscalc.spelling.given import TableLike
from cdscalc.spelling.numbers import Style, decimal_mark
from cdscalc.spelling.text import is_column, one_or_several, squeeze


class PathOrTable(Unit):
    """A path, or in Python a table. It is opened, and checked, when it is needed."""

    metavar = "PATH"
    python_type = "TableLike"

    def read_option(self, given: object, style: Style) -> object:
        return given


class OnlyPath(Unit):
    metavar = "PATH"
    python_type = "PathLike"

    def read_option(self, given: object, style: Style) -> str:
        if not isinstance(given, str | os.PathLike):
            raise ValueError(f"{quoted(given)} is not a path. Give the name of a file.")
        return os.fsdecode(given)


class Repeated(Unit):
    """Values that are given one at a time, since each may hold commas."""

    repeats = True

    def __init__(self, each: Unit) -> None:
        self.each = each
        self.metavar = each.metavar
        self.python_type = f"{each.python_type} | Sequence[{each.python_type}]"
        if isinstance(each, PathOrTable):
            self.python_type = "TablesLike"

    def split(self, given: object) -> list[Any]:
        return one_or_several(given)

    def read_option(self, given: object, style: Style) -> tuple[object, ...]:
        items = self.split(given)
        style = typed_style(items, style)
        return tuple(self.each.read_option(item, style) for item in items)


class Listed(Repeated):
    """A list: in Python, or separated by commas."""

    def __init__(self, each: Unit) -> None:
        super().__init__(each)
        self.python_type = f"{each.python_type} | Collection[{each.python_type}]"

    def split(self, given: object) -> list[Any]:
        return items_of(given)


def items_of(given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        return [f"{key}={item}" for key, item in given.items()]
    items: list[Any] = []
    for part in given if is_column(given) else [given]:
        items += map(str.strip, part.split(",")) if isinstance(part, str) else [part]
    return items


def typed_style(cells: Sequence[object], style: Style) -> Style:
    """What was typed into one option settles its own decimal mark and date order."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    return Style(decimal=decimal_mark(texts), date_order=style.date_order or date_order(texts))


def command_line_style(order: str | None, values: Iterable[object]) -> Style:
    """Like a file's cells, the options of one run settle the date order between them."""
    return Style(date_order=order or date_order(v for v in values if isinstance(v, str)))


class Pairs(Unit):
    """Such as 1Y=80,3Y=110, or in Python a mapping."""

    def __init__(self, key: Unit, value: Unit, example: str, *, repeats: bool = True) -> None:
        self.keys = Repeated(key)
        self.values = Repeated(value)
        self.example = example
        self.repeats = repeats
        self.python_type = "str | Sequence[str] | Mapping[Any, NumberLike]"

    def read_option(self, given: Any, style: Style) -> tuple[tuple[Any, Any], ...]:
        if hasattr(given, "to_dict") and not any(isinstance(item, str) for item in given):
            given = given.to_dict()  # a pandas Series of numbers
        text = ", ".join(map(str, items_of(given)))
        # A key may hold a comma, as in Acme, Inc=60%.
        items = [item.rpartition("=") for item in re.findall(r"([^=]*=[^,]*|[^=]+$)(?:, |$)", text)]
        for key, sign, value in items or [("", "", "")]:  # an empty option is no pair either
            if not key.strip() or not value.strip():
                pair = quoted(key + sign + value)
                raise ValueError(f"{pair} is not a pair. Write it like {self.example}.")
        keys = self.keys.read_option([key.strip() for key, _, _ in items], style)
        values = self.values.read_option([value.strip() for _, _, value in items], style)
        return tuple(zip(keys, values, strict=True))


class Mappings(Unit):
    """Headers, each with the field that it holds."""

    repeats = True
    python_type = "str | Sequence[str] | Mapping[str, str]"

    def read_option(self, given: Any, style: Style) -> tuple[tuple[str, str], ...]:
        if isinstance(given, Mapping):
            given = [f"{header}={target}" for header, target in given.items()]
        parts = [str(pair).rpartition("=") for pair in (given if is_column(given) else [given])]
        for header, sign, target in parts:
            is_complete = squeeze(header) and target.strip()
            if not is_complete and (header, target) != ("*", "ignore"):
                cure = "Write it like 'Their Name=notional'."
                raise ValueError(f"{quoted(header + sign + target)} is not a mapping. {cure}")
        return tuple((header, target.strip()) for header, _, target in parts)


class LayoutName(Unit):
    """The name of a layout, or in Python the model."""

    metavar = "NAME"
    python_type = "LayoutLike"

    def read_option(self, given: object, style: Style) -> object:
        if isinstance(given, str):
            return super().read_option(given, style)
        from cdscalc.models.layouts import Layout

        if not isinstance(given, Layout):
            raise ValueError("must be the name of a layout, or a cdscalc.Layout.")
        return given


class Layouts(Repeated):
    def split(self, given: object) -> list[Any]:
        return list(given) if isinstance(given, list | tuple) else [given]


class WordOrRatio(Unit):
    python_type = "NumberLike"

    def __init__(self, *words: str) -> None:
        self.words = words

    def read(self, cell: object, style: Style) -> str | float:
        if (word := str(cell).strip().lower()) in self.words:
            return word
        try:
            return NUMBER.between(0, 1000).read(cell, style)
        except ValueError:
            known = listed([*self.words, "a ratio such as 0.8"])
            raise ValueError(f"{quoted(cell)} is not known. Write {known}.") from None


FilePath = Annotated[str | None, OnlyPath()]
Source = Annotated[TableLike | None, PathOrTable()]
Sources = Annotated[tuple[TableLike, ...], Repeated(PathOrTable())]
Texts = Annotated[tuple[str, ...], Listed(TEXT)]

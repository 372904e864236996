"""A layout with its name and its place, so that a message can point to the line to change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from cdscalc.errors import InputError, Problem, listed, quoted, suggestion
from cdscalc.models.kinds import IGNORE, KINDS, NO_LAYOUT
from cdscalc.models.layouts import ColumnRule, Layout
from cdscalc.reading.layouts.toml_lines import KeyPath, lines_of_keys

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

UNANSWERED = "?"
_SHIPPED = Path(__file__).parent / "shipped"
_ABOUT_A_FIELD = "unit scale sign sign_by signs values format blank tenor name prefix per".split()
_EXPECTED = {
    "dict_type": "must be a table",
    "model_type": "must be a text in quotes, or a table in braces",
    "list_type": 'must be a list, like ["one", "two"]',
    "string_type": "must be a text in quotes",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "greater_than": 'must be above zero. To turn the signs, write sign = "reversed"',
}


class LayoutFile:
    """Where some layouts are written. Its lines are looked for only when a message needs one."""

    def __init__(self, path: str = "") -> None:
        self.path = path

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        return lines_of_keys(Path(self.path).read_text("utf-8-sig")) if self.path else {}

    def line(self, name: str, keys: KeyPath) -> int:
        """That of a key of a layout, or else of the nearest table that holds it."""
        path = ("layouts", name, *keys)
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 0)

    def problem(self, name: str, keys: KeyPath, message: str) -> Problem:
        place = ".".join(("layouts", name, *keys))
        return Problem(message, self.path, self.line(name, keys), place)


class Stored:
    """`unanswered` are the keys that still hold a question mark."""

    def __init__(
        self,
        name: str,
        layout: Layout,
        file: LayoutFile | None = None,
        unanswered: tuple[KeyPath, ...] = (),
        *,
        is_shipped: bool = False,
    ) -> None:
        self.name = name
        self.layout = layout
        self.file = file or LayoutFile()
        self.unanswered = unanswered
        self.is_shipped = is_shipped

    def problem(self, keys: KeyPath, message: str) -> Problem:
        return self.file.problem(self.name, keys, message)

    def place(self, *keys: str) -> str:
        """In words that can follow 'At'."""
        if not self.file.path:
            return f"the layout's {'.'.join(keys) or 'top'}"
        return f"{self.file.path}:{self.file.line(self.name, keys)}"


def as_toml(value: str | list[str]) -> str:
    """A text or a list of them as TOML writes it, which here is as JSON does."""
    import json  # only a message needs it

    return json.dumps(value, ensure_ascii=False)


def stored_layouts(tables: Mapping[str, Any], file: LayoutFile) -> list[Stored]:
    """Any layout that is wrong stops the run, since it might be the one that a file should take."""
    layouts, problems = [], []
    for name, table in tables.items():
        unanswered = tuple(_unanswered(table))
        try:
            layout = Layout.model_validate(_without(table, unanswered))
            layouts.append(Stored(name, layout, file, unanswered))
        except ValidationError as error:
            problems += [_problem(fault, name, file) for fault in error.errors()]
        if name == NO_LAYOUT:
            message = f"--layout {NO_LAYOUT} means no layout. Choose another name."
            problems.append(file.problem(name, (), message))
    if problems:
        raise InputError(problems)
    return layouts


@cache
def shipped_layouts(kind: str) -> list[Stored]:
    import tomllib

    path = _SHIPPED / f"{kind}.toml"
    if not path.is_file():
        return []
    tables = tomllib.loads(path.read_text("utf-8"))["layouts"]
    return [Stored(name, Layout(**table), is_shipped=True) for name, table in tables.items()]


def every_shipped_layout() -> list[Stored]:
    return [stored for kind in KINDS for stored in shipped_layouts(kind)]


def _unanswered(table: object, keys: KeyPath = ()) -> Iterator[KeyPath]:
    """Once a column is ignored, the questions about its field no longer matter."""
    if table == UNANSWERED:
        yield keys
    elif isinstance(table, dict):
        for key, value in _if_ignored(table).items():
            yield from _unanswered(value, (*keys, key))


def _without(table: Any, unanswered: tuple[KeyPath, ...]) -> object:
    """A draft as a valid layout, which is enough to tell which files are meant to take it."""
    if not isinstance(table, dict) or not isinstance(table.get("columns", {}), dict):
        return table
    open_columns = {keys[1] for keys in unanswered if keys[0] == "columns"}
    columns = {
        header: IGNORE if header in open_columns else _if_ignored(rule)
        for header, rule in table.get("columns", {}).items()
    }
    answered = {key: value for key, value in table.items() if value != UNANSWERED}
    return answered | {"columns": columns}


def _if_ignored(rule: Any) -> Any:
    """A candidate that was not chosen still has what would have been said of its field."""
    if not isinstance(rule, dict) or rule.get("field") != IGNORE:
        return rule
    idle = {*_ABOUT_A_FIELD} - ({"format"} if "keep" in rule else set())
    return {key: value for key, value in rule.items() if key not in idle}


def _problem(fault: ErrorDetails, name: str, file: LayoutFile) -> Problem:
    keys = tuple(key for key in fault["loc"] if isinstance(key, str) and key != "[key]")
    return file.problem(name, keys, _in_words(fault, keys))


def _in_words(fault: ErrorDetails, keys: KeyPath) -> str:
    if fault["type"] == "extra_forbidden":
        known = (Layout if len(keys) == 1 else ColumnRule).model_fields
        hint = suggestion(keys[-1], known) or " See cdscalc schema layout."
        return f"is not a key of {'a layout' if len(keys) == 1 else 'a column'}.{hint}"
    if fault["type"] == "missing":
        return f"is missing. Write {listed(KINDS)}."
    if fault["type"] == "literal_error":
        choices = fault["ctx"]["expected"].replace("'", "")
        return f"{quoted(fault['input'])} is not known. Write {choices}."
    if fault["type"] in _EXPECTED:
        return f"{_EXPECTED[fault['type']]}."
    return fault["msg"].removeprefix("Value error, ")

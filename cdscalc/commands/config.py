"""cdscalc.toml: a desk's layouts, and its options and mappings for all commands or for one."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from cdscalc.commands import NAMES, find
from cdscalc.errors import refuse, suggestion
from cdscalc.models.record import Declared, declared

FILE_NAME = "cdscalc.toml"
# An option replaces the file's word on the same question, however that was put.
_ALTERNATIVES = (
    {"rates", "flat_rate"},
    {"curves", "curve", "market_spread", "market_upfront", "market_price"},
    {"correlation", "correlation_matrix", "base_correlation", "quote", "quotes"},
)


class Config(NamedTuple):
    path: str = ""
    options: Mapping[str, object] = {}
    columns: Mapping[str, str] = {}
    layouts: Mapping[str, object] = {}  # as TOML gives them; they are checked when a file is read

    @property
    def has_settings(self) -> bool:
        """Layouts do not count, since each is named where it is used."""
        return bool(self.options or self.columns or (self.path and not self.layouts))

    def without(self, given: Collection[str]) -> dict[str, object]:
        """The options that those `given` do not override."""
        overridden = set(given)
        for alternatives in _ALTERNATIVES:
            if not alternatives.isdisjoint(given):
                overridden |= alternatives
        return {name: value for name, value in self.options.items() if name not in overridden}


def nearest_config() -> str | None:
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / FILE_NAME).is_file():
            return os.path.relpath(folder / FILE_NAME)
    return None


def read_config(path: str, command: str) -> Config:
    """What the file says to one command. Its own section outranks what is said to all."""
    for_all = _with_underscores(read_toml(path))
    layouts = for_all.pop("layouts", {})
    if not isinstance(layouts, dict):
        raise refuse("must hold tables, like [layouts.broker].", path, column="layouts")
    if isinstance(for_all.get("layout"), dict):
        raise refuse("is a table. Did you mean [layouts.NAME]?", path, column="layout")
    for_command: dict[str, object] = {}
    for name in NAMES:
        if isinstance(section := for_all.get(name), dict):
            del for_all[name]
            if name == command:
                for_command = _with_underscores(section)
    columns = _mappings(for_all.pop("columns", {}), path)
    columns |= _mappings(for_command.pop("columns", {}), path)

    fields = declared(find(command).options)
    _refuse_unknown(for_command.keys() - fields.keys(), [command], f" of {command}", path)
    _refuse_unknown(for_all.keys() - fields.keys(), NAMES, "", path)
    options = {
        name: _relative_to(Path(path).parent, fields.get(name), value)
        for name, value in (for_all | for_command).items()
        if name in fields or name == "format"
    }
    return Config(path, options, columns, layouts)


def read_toml(path: str) -> dict[str, object]:
    import tomllib

    try:
        return tomllib.loads(Path(path).read_text("utf-8-sig"))
    except OSError as error:
        raise refuse(f"cannot be read: {str(error.strerror).lower()}.", path) from None
    except ValueError as error:
        raise refuse(f"is not valid TOML in UTF-8: {error}.", path) from None


def _with_underscores(table: Mapping[str, object]) -> dict[str, object]:
    return {key.replace("-", "_"): value for key, value in table.items()}


def _mappings(table: object, path: str) -> dict[str, str]:
    if not isinstance(table, dict) or not all(isinstance(field, str) for field in table.values()):
        message = 'must be a table of texts, like "Their Name" = "notional".'
        raise refuse(message, path, column="columns")
    return table


def _refuse_unknown(names: set[str], commands: Collection[str], whose: str, path: str) -> None:
    """Each name must be an option of one of the commands, which are loaded only if need be."""
    for name in sorted(names - {"format"}):
        known = {option for command in commands for option in declared(find(command).options)}
        if name not in known:
            hint = suggestion(name, [*known, *NAMES, "columns", "layouts"])
            raise refuse(f"is not an option{whose}.{hint}", path, column=name)


def _relative_to(folder: Path, field: Declared | None, value: object) -> object:
    """A path in the file counts from the file's own folder."""
    if isinstance(value, list):
        return [_relative_to(folder, field, item) for item in value]
    if field is None or field.unit is None or not isinstance(value, str):
        return value
    if field.name == "calendar":
        parts = value.split("+")
        return "+".join(str(folder / part) if (folder / part).is_file() else part for part in parts)
    return str(folder / value) if field.unit.metavar == "PATH" else value

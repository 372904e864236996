"""The records in which fields, files and commands are declared."""

from collections.abc import Mapping
from typing import NamedTuple


class Field(NamedTuple):
    """A column, and the option of the same name. `kind` chooses the parser and the unit."""

    name: str
    kind: str
    help: str
    default: str | None = None
    otherwise: str = ""  # in words, a default that depends on the rest of the row
    aliases: str = ""  # other headers for it, separated by commas
    fallbacks: str = ""  # headers that serve only when no other does
    choices: Mapping[str, str] = {}  # each value, with its other spellings
    limits: tuple[float, float] | None = None
    repeats: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


class Layout(NamedTuple):
    """A kind of file."""

    kind: str
    fields: tuple[Field, ...]
    required: tuple[str, ...] = ()  # in a file, these take no default
    refused: Mapping[str, str] = {}  # headers that would be misread, each with the cure
    tenor_columns: bool = False  # whether a wide form exists, with a column per tenor


class Command(NamedTuple):
    name: str
    panel: str
    summary: str
    details: str
    examples: tuple[str, ...]
    layout: Layout  # of FILE
    options: tuple[Field, ...]  # that hold for the whole run
    columns_only: tuple[str, ...] = ()  # fields of FILE that have no option
    many_files: bool = False
    plots: bool = False
    formats: tuple[str, ...] = ("table", "json", "csv")

    @property
    def row_options(self) -> tuple[Field, ...]:
        others = {*self.columns_only, *(option.name for option in self.options)}
        return tuple(field for field in self.layout.fields if field.name not in others)

    @property
    def function(self) -> str:
        return self.name.replace("-", "_")

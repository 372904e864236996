"""A layout: what the owner of a file declares that it means."""

from __future__ import annotations

import datetime
import re
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from cdscalc.errors import listed, quoted
from cdscalc.models.kinds import IGNORE, Kind
from cdscalc.spelling.text import as_text, code_key

_A_LEAP_DAY = datetime.date(2028, 2, 29)


def _as_text(given: object) -> object:
    """In TOML it is natural to write a code or a constant as a number or a date."""
    if isinstance(given, bool):
        return str(given).lower()
    return as_text(given) if isinstance(given, int | float | datetime.date) else given


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"{quoted(pattern)} is not a regular expression: {error}.") from None
    return pattern


def _gives_a_whole_date(form: str) -> str:
    try:
        day = datetime.datetime.strptime(_A_LEAP_DAY.strftime(form), form).date()
    except (ValueError, re.error):
        day = None
    if day != _A_LEAP_DAY:
        raise ValueError(f'{quoted(form)} gives no year, month and day. Write it like "%m/%d/%Y".')
    return form


def _field_alone(given: object) -> object:
    return {"field": given} if isinstance(given, str) else given


Cell = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float | bool)]
Pattern = Annotated[str, AfterValidator(_compiles)]


class _Declaration(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class ColumnRule(_Declaration):
    """What one column holds, and which of the rows count."""

    field: str = Field(default=IGNORE, description="The field that it holds, or ignore.")
    unit: Literal["bp", "pct", "decimal", "points"] | None = Field(
        default=None, description="The unit of numbers that are written without one."
    )
    scale: float | None = Field(
        default=None,
        gt=0,
        allow_inf_nan=False,
        description="A multiplier, such as 1000 for thousands.",
    )
    sign: Literal["as-is", "reversed", "ignore"] | None = Field(
        default=None,
        description="Whether the numbers' signs are cdscalc's, the opposite, or meaningless.",
    )
    sign_by: str | None = Field(
        default=None, description="The header of a column that gives each amount its sign."
    )
    signs: dict[Cell, Literal[1, -1]] | None = Field(
        default=None, description="For each code of that column, what the amount is multiplied by."
    )
    values: dict[Cell, Cell] | None = Field(
        default=None, description="Every code that it may hold, each with what it means."
    )
    format: Annotated[str, AfterValidator(_gives_a_whole_date)] | None = Field(
        default=None,
        description="The form of its dates, as strptime's. A time after one is passed over.",
    )
    blank: list[Cell] | None = Field(
        default=None,
        description="Cells that mean no value. A blank then takes its default in silence.",
    )
    keep: list[Cell] | None = Field(default=None, description="The values of the rows that count.")
    drop: list[Cell] | None = Field(
        default=None, description="The values of the rows that are left out."
    )
    tenor: str | None = Field(default=None, description="In a wide file, the tenor of this column.")
    name: str | None = Field(
        default=None, description="In a wide file, the name of this column's curve."
    )
    prefix: str | None = Field(
        default=None, description="A text to remove from the start of each cell."
    )
    per: str | None = Field(
        default=None, description="The header of a column by which it is divided."
    )
    highest_for: list[str] | None = Field(
        default=None, description="Among rows that agree in these columns, only its highest counts."
    )
    warning: str = Field(default="", description="A warning about the rows that fill this column.")
    optional: bool = Field(default=False, description="Whether a file may lack it.")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        about_a_field = self.model_fields_set - {
            "keep",
            "drop",
            "highest_for",
            "warning",
            "optional",
        }
        if self.keep is not None:  # its dates may choose the rows
            about_a_field -= {"format"}
        if about_a_field and "field" not in self.model_fields_set:
            raise ValueError(f"has {listed(sorted(about_a_field), 'and')}, so it needs a field.")
        if self.drop is not None and self.keep is None and self.field == IGNORE:
            raise ValueError(
                'has drop, so it needs keep too. For all the rest, write keep = ["*"].'
            )
        if (self.sign_by is None) != (self.signs is None):
            raise ValueError(
                'needs both or neither, as in sign_by = "Way", signs = { P = 1, R = -1 }.'
            )
        for key in ("unit", "scale", "sign", "format", "per"):
            if self.values is not None and getattr(self, key) is not None:
                raise ValueError(f"has both values and {key}. Write each value in full.")
        _refuse_repeats([*(self.keep or ()), *(self.drop or ())], "keep and drop")
        _refuse_repeats([*(self.signs or ())], "signs")
        _refuse_repeats([*(self.values or ()), *(self.blank or ())], "values and blank")
        return self


def _refuse_repeats(codes: list[str], where: str) -> None:
    seen = set()
    for code in codes:
        if code_key(code) in seen:
            raise ValueError(f"lists {quoted(code)} twice in {where}, case aside. Remove one.")
        seen.add(code_key(code))


Rule = Annotated[ColumnRule, BeforeValidator(_field_alone, json_schema_input_type=ColumnRule | str)]


class Layout(_Declaration):
    """What a file means. Under it nothing is guessed, and a change in the file is an error."""

    kind: Kind = Field(description="What the file's rows are.")
    description: str = Field(
        default="", description="What the layout is for, as map --list shows it."
    )
    files: list[str] = Field(
        default=[], description="Patterns of the names of the files that take it."
    )
    ignore: list[str] = Field(
        default=[], description="The headers of the columns that price nothing."
    )
    columns: dict[str, Rule] = Field(
        default={}, description="By header, a field or a table about it."
    )
    constants: dict[str, Cell] = Field(
        default={}, description="Fields that have one value on every row."
    )
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark.")
    date_order: Literal["dmy", "mdy"] | None = Field(
        default=None, description="The order of dates like 01/02/2027, in columns without a format."
    )
    encoding: Literal["windows-1252"] | None = Field(
        default=None, description="That of files that are not UTF-8, which then need no warning."
    )
    footer: bool = Field(default=False, description="Whether totals or notes may close the file.")
    joined: dict[str, list[str]] = Field(
        default={}, description="Fields that are the texts of several columns, between spaces."
    )
    title: dict[str, Pattern] = Field(
        default={},
        description="Fields above the header, each as a regular expression with one group.",
    )
    file_name: Pattern | None = Field(
        default=None,
        description="A regular expression for the file's name, whose groups name fields.",
    )
    patterns: dict[Pattern, Rule] = Field(
        default={},
        description="Like columns, by regular expression. A tenor or a name may cite a group.",
    )
    known_by: list[Pattern] = Field(
        default=[], description="It is taken if each of these regular expressions fits some header."
    )
    unless: list[Pattern] = Field(
        default=[], description="It is not taken if one of these fits a header."
    )
    others: Literal["refuse", "warn", "ignore", "read"] = Field(
        default="refuse",
        description="What becomes of other columns. With read, their headers are interpreted.",
    )
    warning: str = Field(default="", description="A warning to give whenever the layout is used.")

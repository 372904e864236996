"""The base of every model, and how a field is declared on one."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self, cast

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from cdscalc.errors import flag_of, given_together, listed
from cdscalc.models.lists import Listed, Pairs
from cdscalc.models.quantities import Quantity
from cdscalc.models.units import Choice, CurrencyCode, Unit
from cdscalc.spelling.numbers import Style


@dataclass(frozen=True)
class About:
    """What a field declares besides its unit. Calling it completes the field's JSON Schema."""

    otherwise: str  # in words, a default that depends on the rest of the row
    also: str  # other headers, separated by commas
    fallbacks: str  # headers that serve only when no other does
    needs: str  # the option without which this one has no effect
    in_python: str  # the help for Python, where that of the command line would mislead
    label: str  # where the output repeats it, if its name would not do
    heading: str  # the same over a column, if the label is too wide

    def __call__(self, schema: dict[str, Any], /) -> None:
        if headers := [text.strip() for text in f"{self.also},{self.fallbacks}".split(",") if text]:
            schema["x-other-headers"] = headers
        if self.otherwise:
            schema["x-default"] = self.otherwise


def declare(
    help: str,
    default: Any = None,
    *,
    otherwise: str = "",
    also: str = "",
    fallbacks: str = "",
    needs: str = "",
    in_python: str = "",
    label: str = "",
    heading: str = "",
) -> Any:
    """A column, the option of the same name and the Python keyword, all at once."""
    return Field(
        default,
        description=help,
        json_schema_extra=About(otherwise, also, fallbacks, needs, in_python, label, heading),
    )


class Declared(NamedTuple):
    name: str
    unit: Unit | None  # None for a flag
    help: str
    default: Any
    about: About

    @property
    def flag(self) -> str:
        return flag_of(f"no_{self.name}" if self.default is True else self.name)

    @property
    def is_amount(self) -> bool:
        """Whether it is money, which is converted by --fx and shared out when a trade is split."""
        return isinstance(self.unit, Quantity) and self.unit.money

    @property
    def meaning(self) -> str:
        """Its help without the spellings, which follow a colon."""
        return self.help.partition(": ")[0].removesuffix(".") + "."

    @property
    def description(self) -> str:
        """Its help, with a choice's values and the default."""
        parts = [self.help]
        if isinstance(self.unit, Choice):
            parts.append(f"One of {listed(self.unit.choices)}.")
        if self.unit and self.unit.repeats and not isinstance(self.unit, Listed | Pairs):
            parts.append("Repeatable.")
        return " ".join([*parts, *[f"Default: {self.taken_as}."] * bool(self.taken_as)])

    @property
    def taken_as(self) -> str:
        """The default in words."""
        is_value = self.default not in (None, ()) and not isinstance(self.default, bool)
        if is_value and isinstance(self.unit, Quantity) and self.unit.money:
            return f"{self.default:,.0f}"
        return str(self.default) if is_value else self.about.otherwise


class Model(BaseModel):
    # A command builds only the validators that it runs.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


@cache
def declared(model: type[Model]) -> Mapping[str, Declared]:
    return {
        name: Declared(
            name,
            next((item for item in field.metadata if isinstance(item, Unit)), None),
            field.description or "",
            field.default,
            cast(About, field.json_schema_extra),
        )
        for name, field in model.model_fields.items()
    }


class Layout(NamedTuple):
    """What a file of some records must and must not have."""

    kind: str
    required: tuple[str, ...] = ()  # in a file, these take no default
    exclusive: tuple[tuple[str, ...], ...] = ()  # a row gives at most one field of each
    refused: Mapping[str, str] = {}  # headers that would be misread, each with the cure
    stand_ins: Mapping[str, str] = {}  # a required field, and the one whose column may serve
    last_resorts: tuple[str, ...] = ()  # quotes that count only on a row without another
    plain_cds: bool = False  # whether other products, and dead trades, must be refused
    tenor_columns: bool = False  # whether a wide form exists, with a column per tenor


class Fields(Model):
    """Fields that a record has as columns, and that a command also takes as options."""


class Record(Fields):
    """One row of a file."""

    layout: ClassVar[Layout]

    @model_validator(mode="before")
    @classmethod
    def _take_currency_marks(cls, given: Any) -> Any:
        """An amount written as €10m gives the currency, or must agree with it."""
        fields = declared(cls)
        for name, cell in given.items() if isinstance(given, dict) and "currency" in fields else ():
            unit, mark, currency = fields[name].unit if name in fields else None, "", ""
            with suppress(ValueError):
                mark = unit.measure(cell, Style()).currency if isinstance(unit, Quantity) else ""
                currency = CurrencyCode().read(given.get("currency") or mark, Style())
            if currency and (clash := mark_clash(mark, currency)):
                raise ValueError(f"currency: {clash}")
            given = given | {"currency": currency} if currency and mark else given
        return given

    @model_validator(mode="after")
    def _check_exclusive(self) -> Self:
        for names in self.layout.exclusive:
            if len(given := [name for name in names if getattr(self, name) is not None]) > 1:
                raise ValueError(given_together(given))
        return self

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> dict[str, Any]:
        """It describes a row of a file, where these take no default."""
        found: dict[str, Any] = handler.resolve_ref_schema(handler(schema))
        for name in cls.layout.required:
            found["properties"][name].pop("default")
        return found | {"required": list(cls.layout.required)}

    @model_serializer(mode="wrap")
    def _without_defaults(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A default that was written out would come back as something that the user stated."""
        return {name: value for name, value in dump(self).items() if name in self.model_fields_set}


def mark_clash(mark: str, currency: str) -> str:
    if mark in ("", currency) or (mark == "$" and currency.endswith("D")):
        return ""
    return f"is {currency}, but an amount is marked {mark}. Make them agree."

"""The rules of a record, each written once for an instance, an option and a row of a file.

A rule on one field is pydantic's own: `@field_validator`, `AfterValidator`, or a bound such as
`Field(le=...)`. A rule across fields is a `@row_rule`. A file has no instances, so each rule is
asked about each distinct value, or each distinct combination, of its columns.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    WrapValidator,
)

from cdscalc.errors import given_together, listed
from cdscalc.models.units import Unit
from cdscalc.spelling.numbers import SHARED_SIGNS, may_mean

_USE_A_ROW_RULE = "would never see a file, which is checked by column. Make it a @row_rule."
_MARK = "is_row_rule"
_ON_RAW_CELLS = (BeforeValidator, PlainValidator, WrapValidator)


def exclusive_clash(given: Sequence[str]) -> str:
    """What is wrong with a row that gives these fields, of some that exclude each other."""
    return given_together(given) if len(given) > 1 else ""


def marked_currency(mark: str, stated: str) -> str:
    """An amount written as €10m gives its row's currency, if that is not stated."""
    return stated or (SHARED_SIGNS[mark].usual if mark in SHARED_SIGNS else mark)


def mark_clash(mark: str, stated: str) -> str:
    """What is wrong with a row whose amount is marked in another currency than its own."""
    if mark and not marked_currency(mark, stated):
        return f"an amount is marked {mark}, {could_be(mark)}. State the currency."
    if not mark or not stated or may_mean(mark, stated):
        return ""
    return f"is {stated}, but an amount is marked {mark}. Make them agree."


def could_be(shared_sign: str) -> str:
    return f"which could be {listed(SHARED_SIGNS[shared_sign].currencies)}"


class RowRule(NamedTuple):
    fields: Sequence[str]  # a fault is reported against the first
    check: Callable[..., None]

    def fault(self, values: Sequence[object]) -> str:
        try:
            self.check(*values)
        except (ValueError, AssertionError) as error:  # the two that pydantic takes for a refusal
            return str(error) or f"breaks the rule {self.check.__name__}."
        return ""


def row_rule(check: Callable[..., None]) -> Callable[..., None]:
    """Marks a static method of a record, whose parameters are named after fields.

    It is given their values as the model holds them, and refuses the row by raising ValueError.
    """
    setattr(inspect.unwrap(check), _MARK, True)
    return staticmethod(inspect.unwrap(check))


@cache
def row_rules(record: type) -> list[RowRule]:
    members = {name: m for base in reversed(record.__mro__) for name, m in vars(base).items()}
    methods = (member.__func__ for member in members.values() if isinstance(member, staticmethod))
    return [
        RowRule(list(inspect.signature(method).parameters), method)
        for method in methods
        if hasattr(method, _MARK)
    ]


@cache
def field_rule(record: type[BaseModel], name: str) -> Callable[[object], object] | None:
    """What a field asks of a value beyond its unit, if anything. It raises ValueError to refuse."""
    checks = _checks_of(record, name)
    if not checks:
        return None
    adapter: TypeAdapter[object] = TypeAdapter(Annotated[Any, *checks])

    def validate(value: object) -> object:
        try:
            checked = adapter.validate_python(value)
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
        if checked is None:  # it would pass for a blank, and take the default
            raise TypeError(f"A validator of {record.__name__}.{name} must return the value.")
        return checked

    return validate


def _checks_of(record: type[BaseModel], name: str) -> list[object]:
    """As pydantic would apply them: the annotations, and then the decorated methods."""
    checks = [note for note in record.model_fields[name].metadata if not isinstance(note, Unit)]
    for validator in record.__pydantic_decorators__.field_validators.values():
        if name in validator.info.fields or "*" in validator.info.fields:
            kind = AfterValidator if validator.info.mode == "after" else BeforeValidator
            checks.append(kind(validator.func))
    return checks


def refuse_unless_by_column(record: type[BaseModel], allowed: type[BaseModel]) -> None:
    """Raises TypeError for a rule that an instance would keep and a file could not.

    `allowed` is the base of all records, whose own validators have their twins in the reader.
    """
    for method in record.__pydantic_decorators__.model_validators:
        if method not in allowed.__pydantic_decorators__.model_validators:
            raise TypeError(f"{record.__name__}.{method} {_USE_A_ROW_RULE}")
    if any("model_post_init" in vars(base) for base in record.__mro__ if base is not BaseModel):
        raise TypeError(f"{record.__name__}.model_post_init {_USE_A_ROW_RULE}")
    for name in record.model_fields:
        for check in _checks_of(record, name):
            if fault := _fault_in(check):
                raise TypeError(f"A validator of {record.__name__}.{name} {fault}")
    for row in row_rules(record):
        if not row.fields or not set(row.fields) <= set(record.model_fields):
            name = f"{record.__name__}.{row.check.__name__}"
            raise TypeError(
                f"The parameters of {name} must be named after its fields, with no self."
            )


def _fault_in(check: object) -> str:
    if isinstance(check, _ON_RAW_CELLS):
        return 'must have mode="after". To read a cell in another way, write a Unit.'
    if isinstance(check, AfterValidator) and _takes_info(check.func):
        return f"takes info, so it {_USE_A_ROW_RULE}"
    return ""


def _takes_info(validator: Callable[..., object]) -> bool:
    try:
        _, *further = inspect.signature(validator).parameters.values()
    except ValueError:  # a built-in, such as int
        return False
    return any(parameter.default is parameter.empty for parameter in further)

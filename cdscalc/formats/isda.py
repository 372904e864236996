"""The ISDA interest rate file, InterestRates_CCY_YYYYMMDD.xml."""

from __future__ import annotations

import datetime
from typing import Annotated, Literal, NamedTuple, TypeVar

import pydantic

from cdscalc.conventions.rates import Instrument, RateQuotes
from cdscalc.days import MONTHS, day_number
from cdscalc.errors import InputError, Problem, refuse
from cdscalc.formats.xmlfile import Node
from cdscalc.spelling.dates import read_date, read_term

_KINDS = {"deposits": "deposit", "swaps": "swap", "ois": "ois"}
# In these files ACT/365 means ACT/ACT ISDA.
_DAY_COUNTS = {"ACT/365": "ACT/ACT ISDA", "ACT/ACT": "ACT/ACT ISDA", "B30/360": "30/360"}
_DAYS_A_MONTH = 30.44
_MOST_DAYS_OFF_TENOR = 15

DayCount = Literal["ACT/360", "ACT/365", "ACT/365F", "ACT/ACT", "30/360", "B30/360", "30E/360"]
Day = Annotated[int, pydantic.BeforeValidator(lambda text: read_date(text, None))]
Tenor = Annotated[int, pydantic.BeforeValidator(lambda text: read_term(text, None, days=True))]
Months = Annotated[Tenor, pydantic.Field(gt=MONTHS)]
Model = TypeVar("Model", bound=pydantic.BaseModel)


class Point(pydantic.BaseModel):
    """One quote. The fields of these models are named after the file's elements."""

    tenor: Tenor
    maturitydate: Day
    parrate: float = pydantic.Field(ge=-0.2, le=0.5)


class Block(pydantic.BaseModel):
    """The terms that all the deposits, or all the swaps, of a curve share."""

    day_count: DayCount = pydantic.Field(
        validation_alias=pydantic.AliasChoices("fixeddaycountconvention", "daycountconvention")
    )
    fixedpaymentfrequency: Months | None = None
    spotdate: Day


class Header(pydantic.BaseModel):
    effectiveasof: datetime.datetime
    currency: str = pydantic.Field(pattern="^[A-Z]{3}$")
    baddayconvention: Literal["M"] = "M"

    @property
    def date(self) -> int:
        """Midnight in the currency's own city may be written as the evening before in UTC."""
        moment = self.effectiveasof
        day = day_number(moment.year, moment.month, moment.day)
        return day + 1 if moment.hour >= 12 else day


class IsdaCurve(NamedTuple):
    currency: str
    date: int  # the calculation date that it is for
    quotes: RateQuotes


class _Quote(NamedTuple):
    instrument: Instrument
    rate: float
    spot: int
    maturity: int


def is_rate_file(document: Node) -> bool:
    return bool(document.first("interestRateCurve"))


def read_rate_file(name: str, document: Node) -> list[IsdaCurve]:
    if not is_rate_file(document):
        raise refuse("is not an ISDA rate file: it has no interestRateCurve.", name)
    return [_curve(name, curve) for curve in document.all("interestRateCurve")]


def _curve(name: str, curve: Node) -> IsdaCurve:
    header = _validated(Header, name, curve)
    quotes = []
    for node in curve.children:
        if node.tag in _KINDS and node / "curvepoint":
            quotes += _block_quotes(name, node)
    spots = {quote.spot for quote in quotes}
    if len(spots) != 1:
        raise refuse("the curve needs some points, all with one spot date.", name, curve.line)
    instruments = tuple(quote.instrument for quote in quotes)
    if len(set(instruments)) < len(instruments):
        raise refuse("the curve has a tenor twice. Remove one.", name, curve.line)
    rates = RateQuotes(
        instruments,
        values=tuple(quote.rate for quote in quotes),
        spot=spots.pop(),
        maturities=tuple(quote.maturity for quote in quotes),
    )
    return IsdaCurve(header.currency, header.date, rates)


def _block_quotes(name: str, node: Node) -> list[_Quote]:
    block = _validated(Block, name, node)
    kind = _KINDS[node.tag]
    if block.fixedpaymentfrequency is not None:
        period = block.fixedpaymentfrequency - MONTHS
    elif kind == "deposit":
        period = 12
    else:
        raise refuse("is missing.", name, node.line, "fixedpaymentfrequency")
    day_count = _DAY_COUNTS.get(block.day_count, block.day_count)
    quotes = []
    for element in node.all("curvepoint"):
        point = _validated(Point, name, element)
        if not _agrees_with_tenor(point, block.spotdate, kind):
            raise refuse("does not agree with the tenor.", name, element.line, "maturitydate")
        instrument = Instrument(kind, point.tenor, day_count, period)
        quotes.append(
            _Quote(instrument, point.parrate, spot=block.spotdate, maturity=point.maturitydate)
        )
    return quotes


def _agrees_with_tenor(point: Point, spot: int, kind: str) -> bool:
    """Only a tenor in months is checked against its maturity, and a swap must have one."""
    months = point.tenor - MONTHS
    if kind == "swap" and months <= 0:
        return False
    if months < 0:
        return True
    return abs(point.maturitydate - spot - months * _DAYS_A_MONTH) <= _MOST_DAYS_OFF_TENOR


def _validated(model: type[Model], name: str, node: Node) -> Model:
    """An element's children as a model. Each fault is reported on its own line."""
    try:
        return model.model_validate({child.tag: child.text for child in node.children})
    except pydantic.ValidationError as error:
        problems = []
        for fault in error.errors():
            tag = str(fault["loc"][0])
            message = fault["msg"].removeprefix("Value error, ").rstrip(".") + "."
            element = node / tag or node
            problems.append(Problem(message, name, element.line, tag))
        raise InputError(problems) from None

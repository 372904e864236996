"""Put a column of cells through its unit. Each distinct cell is read once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from cdscalc.arrays import Array, Bools, Floats, Ints, Labels
from cdscalc.days import NO_DATE
from cdscalc.errors import TwoReadingsError
from cdscalc.formats.sheet import Cells
from cdscalc.models.columns import uniform
from cdscalc.models.quantities import Quantity
from cdscalc.models.units import TEXT, Dated, Unit
from cdscalc.spelling import dates
from cdscalc.spelling.numbers import BARE, NO_UNIT, HeaderUnit, Number, Style, decimal_mark
from cdscalc.spelling.text import as_text

_FEW = 100  # distinct texts, which are quicker to clean than to test for tidiness
_MOST_NAMED_APART = 3  # distinct cells with one fault
_UNTIDY = ("\n\n", "\n ", " \n", "\t", "\r", "\n#", "\n'", "/A\n", "/a\n")
_IN_PLAIN_NUMBERS = b"0123456789.-+eE\n"

Value = TypeVar("Value")


class Parsed(NamedTuple):
    """A value per row. A cell that was refused has the value of a blank."""

    values: Any  # decimals, day numbers or labels, as the unit says
    blank: Bools
    faults: Labels  # why each row's cell was refused
    bare: Bools  # numbers that had no unit
    marks: Labels  # the currencies that amounts were marked with


class _Read(NamedTuple, Generic[Value]):
    """Some distinct cells, each read on its own."""

    values: list[Value]
    blank: Bools
    faults: dict[int, str]  # by position


def style_of(
    columns: Iterable[tuple[Unit | None, Cells]], given: Style, *, semicolons: bool = False
) -> Style:
    """Settle the decimal mark and the date order from all the cells of one file."""
    numbers: list[str] = []
    days: list[str] = []
    for unit, cells in columns:
        if isinstance(cells.values, np.ndarray):
            continue
        if isinstance(unit, Quantity):
            numbers.append(joined_text(cells.values))
        elif isinstance(unit, Dated):
            days.append(joined_text(cells.values))
    return Style(
        decimal=given.decimal or decimal_mark(numbers),
        doubtful_point=semicolons,
        date_order=given.date_order or dates.date_order(days),
    )


def joined_text(values: Sequence[Any]) -> str:
    """The cells that are texts, a line each. They usually all are, so that is tried first."""
    try:
        return "\n".join(values)
    except TypeError:
        return "\n".join(value for value in values if isinstance(value, str))


def as_labels(cells: Cells) -> Labels:
    """A column as the texts that its owner sees."""
    values, codes = cells.distinct()
    return Labels.of(map(as_text, values)).take(codes)


def parse(unit: Unit | None, cells: Cells, style: Style, header: HeaderUnit = NO_UNIT) -> Parsed:
    if isinstance(unit, Quantity):
        return _numbers(unit, cells, style, header)
    if isinstance(unit, Dated):
        return _dates(unit, cells, style)
    return _texts(unit or TEXT, cells, style)


def _dates(unit: Dated, cells: Cells, style: Style) -> Parsed:
    distinct, codes = cells.distinct()
    read = _read_each(unit, distinct, partial(unit.encode, style=style), NO_DATE)
    faults = _as_column(read.faults, len(distinct), codes)
    return _without_units(np.array(read.values, np.int64)[codes], read.blank[codes], faults)


def _texts(unit: Unit, cells: Cells, style: Style) -> Parsed:
    distinct, codes = cells.distinct()
    count = len(codes)
    if unit is TEXT and len(distinct) > _FEW and _is_tidy(distinct):
        return _without_units(Labels(distinct, codes), uniform(False, count), uniform("", count))
    read = _read_each(unit, distinct, partial(unit.read, style=style), "")
    faults = _as_column(read.faults, len(distinct), codes)
    return _without_units(Labels.of(map(str, read.values)).take(codes), read.blank[codes], faults)


def _without_units(values: Array | Labels, blank: Bools, faults: Labels) -> Parsed:
    count = len(blank)
    return Parsed(values, blank, faults, bare=uniform(False, count), marks=uniform("", count))


def _read_each(
    unit: Unit, cells: Iterable[object], read: Callable[[object], Value], nothing: Value
) -> _Read[Value]:
    values, blank, faults = [], [], {}
    unsettled = []  # the cells that can be read in two ways
    for position, cell in enumerate(cells):
        value, is_blank = nothing, False
        try:
            is_blank = unit.is_blank(cell)
            if not is_blank:
                value = read(cell)
        except TwoReadingsError as error:
            faults[position] = str(error)
            unsettled.append(position)
        except ValueError as error:
            faults[position] = str(error)
        values.append(value)
        blank.append(is_blank)
    if len(unsettled) > _MOST_NAMED_APART:  # one option settles them all
        faults |= dict.fromkeys(unsettled, f"a cell such as {faults[unsettled[0]]}")
    return _Read(values, np.array(blank, bool), faults)


def _as_column(texts: dict[int, str], distinct: int, codes: Ints) -> Labels:
    """A text for some of the distinct cells, as a text for each row."""
    if not texts:
        return uniform("", len(codes))
    text_of_cell = np.zeros(distinct, np.int64)
    text_of_cell[list(texts)] = np.arange(1, len(texts) + 1)
    return Labels(["", *texts.values()], text_of_cell[codes])


def _is_tidy(values: Sequence[object]) -> bool:
    """Whether cleaning would change none of these texts, as with most columns of ids."""
    text = f"\n{joined_text(values)}\n"
    has_a_line_each = text.count("\n") == len(values) + 1
    return text.isascii() and has_a_line_each and not any(part in text for part in _UNTIDY)


def _numbers(unit: Quantity, cells: Cells, style: Style, header: HeaderUnit) -> Parsed:
    """Plain numerals meet the unit's tests all at once, and any other cell on its own."""
    size, codes = len(cells.values), cells.codes
    plain = _plain_numbers(unit, cells.values, style)
    if plain is None:
        decimals, blank = np.full(size, np.nan), np.zeros(size, bool)
        alone = np.arange(size)
    else:
        plain = header.signed(plain) * header.scale
        decimals, blank = unit.decimals(plain, header.unit), np.isnan(plain)
        with np.errstate(invalid="ignore"):
            faults = unit.faults(plain, header.unit, from_header=True)
            alone = np.flatnonzero(np.array([fault.applies for fault in faults]).any(0))

    positions = alone.tolist()
    measure = partial(unit.measure, style=style, header=header)
    read = _read_each(unit, (cells.values[at] for at in positions), measure, Number(np.nan))
    blank[alone] = read.blank
    decimals[alone] = [number.value for number in read.values]
    bare = np.full(size, header.unit == BARE)
    bare[alone] = [number.unit == BARE for number in read.values]
    marks = {at: n.currency for at, n in zip(positions, read.values, strict=True) if n.currency}
    return Parsed(
        values=decimals[codes],
        blank=blank[codes],
        faults=_as_column({positions[at]: text for at, text in read.faults.items()}, size, codes),
        bare=bare[codes] if unit.by_column or unit.cautious else uniform(False, len(codes)),
        marks=_as_column(marks, size, codes) if marks else uniform(header.currency, len(codes)),
    )


def _plain_numbers(unit: Quantity, values: Sequence[object] | Array, style: Style) -> Floats | None:
    """A whole column at once, where it has only digits and decimal points."""
    if isinstance(values, np.ndarray):
        return values.astype(float) if values.dtype.kind != "M" else None
    text = joined_text(values)
    has_a_line_each = text.count("\n") == len(values) - 1
    if not has_a_line_each or text.encode(errors="replace").translate(None, _IN_PLAIN_NUMBERS):
        return None
    if "." in text and _may_group_thousands(unit, style):
        return None
    if not all(isinstance(value, str) for value in values[:2]):  # one number joins to no line
        return None
    try:
        return np.array([value or "nan" for value in values], float)
    except ValueError:
        return None


def _may_group_thousands(unit: Quantity, style: Style) -> bool:
    """Whether a point in this column might not be a decimal point."""
    if style.decimal is not None:
        return style.decimal == ","
    return style.doubtful_point or unit.places == "none"

"""A column's cells as its rule declares them: codes, blanks, dates and ratios."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial

import numpy as np

from cdscalc.arrays import Floats, Ints, group, ratio
from cdscalc.days import DAYS, MONTHS
from cdscalc.errors import quoted
from cdscalc.formats.sheet import Cells, CellsBuilder
from cdscalc.models.layouts import ColumnRule
from cdscalc.models.quantities import MONEY
from cdscalc.reading.cells import parse, style_of
from cdscalc.spelling.dates import LAST_CENTURY_FROM, read_tenor
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import Unreadable, as_text, code_key, is_blank

# How a layout lists a formula that its workbook never calculated.
_NO_STORED_VALUE = "#formula"
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*")
_DAYS_IN_A_MONTH = 30.44
_ROUNDING_OF_MONTHS = 0.01

Refusal = Callable[[str], str]  # why a cell is refused, given its text


def key_of(cell: object) -> str:
    return _NO_STORED_VALUE if isinstance(cell, Unreadable) else code_key(as_text(cell))


def recoded(cells: Cells, rule: ColumnRule, unlisted: Refusal, misdated: Refusal) -> Cells:
    """A cell that the rule does not allow becomes unreadable, and costs its row."""
    steps: list[Callable[[object], object]] = []
    if rule.blank:
        steps.append(partial(_blanked, frozenset(map(code_key, rule.blank))))
    if rule.prefix:
        steps.append(partial(_without_prefix, rule.prefix))
    if rule.values is not None:
        meanings = {code_key(code): meaning for code, meaning in rule.values.items()}
        steps.append(partial(_translated, meanings, unlisted))
    if rule.format:
        steps.append(partial(_dated, cache(partial(date_in_form, rule.format)), misdated))
    if not steps:
        return cells
    values, codes = cells.distinct()
    for step in steps:
        values = list(map(step, values))
    return _distinct(values, codes)


def _distinct(values: Sequence[object], codes: np.ndarray) -> Cells:
    builder = CellsBuilder()
    builder.add(values)
    merged = builder.finish()
    return Cells(merged.values, merged.codes[codes])


def _blanked(blanks: frozenset[str], cell: object) -> object:
    return None if key_of(cell) in blanks else cell


def _without_prefix(prefix: str, cell: object) -> object:
    return cell.strip().removeprefix(prefix) if isinstance(cell, str) else cell


def _translated(meanings: dict[str, str], unlisted: Refusal, cell: object) -> object:
    key = key_of(cell)
    if key in meanings:
        return meanings[key]
    if not key or isinstance(cell, Unreadable):
        return cell
    if "*" in meanings:
        return cell if is_blank(cell) else meanings["*"]
    return Unreadable(unlisted(as_text(cell)))


def _dated(read: Callable[[str], datetime.date | None], misdated: Refusal, cell: object) -> object:
    """A workbook's own dates have no form."""
    if isinstance(cell, datetime.date | Unreadable) or is_blank(cell) or cell != cell:
        return cell
    text = as_text(cell)
    return read(without_time(text)) or read(text) or Unreadable(misdated(text))


def without_time(text: str) -> str:
    return _TIME.sub("", text) if ":" in text else text


def date_in_form(form: str, text: str) -> datetime.date | None:
    try:
        date = datetime.datetime.strptime(text, form).date()
    except ValueError:
        return None
    if "%y" in form and date.year < 1900 + LAST_CENTURY_FROM:  # strptime's century turns in 69
        return date.replace(year=date.year + 100)
    return date


def with_signs(
    amounts: Cells, directions: Cells, sign_of: Mapping[str, int], unlisted: Refusal
) -> tuple[Cells, Ints]:
    """Each row's sign. An amount whose direction is not listed becomes unreadable."""
    sign_of = {code_key(code): sign for code, sign in sign_of.items()}
    codes, code_of_row = directions.distinct()
    otherwise = [0 if is_blank(code) else sign_of.get("*", 0) for code in codes]
    signs = np.array(list(map(sign_of.get, map(key_of, codes), otherwise)))[code_of_row]
    if signs.all():
        return amounts, signs
    cells, cell_of_row = amounts.distinct()
    needs_a_sign = np.array(
        [not is_blank(cell) and key_of(cell) not in ("", "0") for cell in cells]
    )
    is_refused = (signs == 0) & needs_a_sign[cell_of_row]
    refusals = [Unreadable(unlisted(as_text(code))) for code in codes]
    cell_of_row = np.where(is_refused, len(cells) + code_of_row, cell_of_row)
    return Cells([*cells, *refusals], cell_of_row), signs


def numbers_of(cells: Cells, style: Style) -> Floats:
    """NaN for a cell that is no number."""
    numbers: Floats = parse(MONEY, cells, style_of([(MONEY, cells)], style)).values
    return numbers


def divided(cells: Cells, by: Cells, style: Style) -> Cells:
    return Cells.of(ratio(numbers_of(cells, style), numbers_of(by, style)))


def joined(columns: Iterable[Cells]) -> Cells:
    """The texts of several columns, between spaces."""
    distinct = [cells.distinct() for cells in columns]
    alike = group(*(codes for _, codes in distinct))
    texts = [
        " ".join(_as_word(values[codes[row]]) for values, codes in distinct).strip()
        for row in alike.first.tolist()
    ]
    return _distinct(texts, alike.of)


def _as_word(cell: object) -> str:
    """pandas writes series 47 as 47.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", as_text(cell))


def tenor_of(text: str) -> int:
    """In whole months if it can be, and otherwise in days, as for the Treasury's 1.5 months."""
    if match := re.fullmatch(r"(?P<count>\d+\.\d+)(?P<unit>[MY])", text):
        months = float(match["count"]) * (12 if match["unit"] == "Y" else 1)
        if abs(months - round(months)) < _ROUNDING_OF_MONTHS:
            return MONTHS + round(months)
        return DAYS + round(months * _DAYS_IN_A_MONTH)
    tenor = read_tenor(text)
    if tenor is None:
        raise ValueError(f"{quoted(text)} is not a tenor. Write it like 5Y or 6M.")
    return tenor

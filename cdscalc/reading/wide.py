"""Sheets with a column for each tenor."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools
from cdscalc.days import term_label
from cdscalc.errors import InputError, Problem, refuse, shell_word
from cdscalc.formats.sheet import Cells, Sheet, only_columns
from cdscalc.reading.headers import Headers, tenor_column
from cdscalc.reading.unused import is_numeric
from cdscalc.spelling.numbers import BARE, BP, DECIMAL, PERCENT, HeaderUnit
from cdscalc.spelling.text import is_blank

_UNIT_WORDS = {BARE: "", BP: "bp", PERCENT: "pct", DECIMAL: "decimal"}
# A number before a word for years or months, as in "Mid 5 years", or at the end of a header.
_LOOSE_TENOR = re.compile(r"(?i)(?<![\d.])(?P<count>\d\d?(\.\d)?) ?((?P<unit>y|m)[a-z]{0,5}\b|$)")


class TenorColumn(NamedTuple):
    tenor: int
    unit: HeaderUnit


def tenor_columns(sheet: Sheet, headers: Headers) -> dict[int, TenorColumn]:
    """Those of a wide sheet, by position. A sheet with a column `tenor` is long, and has none."""
    if "tenor" in headers.names(sheet):
        return {}
    return {
        position: TenorColumn(*tenor_and_unit)
        for position, header in enumerate(sheet.headers)
        if (tenor_and_unit := headers.tenor(header))
    }


def refuse_unread_tenors(sheet: Sheet, headers: Headers, tenors: Mapping[int, TenorColumn]) -> None:
    """A column of numbers that may be a pillar must not be passed over in silence."""
    problems = [
        Problem(_how_to_map(header), sheet.source, sheet.header_line, header)
        for position, header in enumerate(sheet.headers)
        if header
        and _may_be_a_pillar(header, position, tenors)
        and not headers.settles(header)
        and is_numeric(sheet.columns[position])
    ]
    if problems:
        raise InputError(problems)


def _may_be_a_pillar(header: str, position: int, tenors: Mapping[int, TenorColumn]) -> bool:
    """It names a tenor that the sheet lacks, stands among the tenors, or starts with a digit."""
    if named := _tenor_in(header):
        readable = tenor_column(named)
        known = {column.tenor for column in tenors.values()}
        return readable is None or TenorColumn(*readable).tenor not in known
    is_among_tenors = bool(tenors) and min(tenors) < position < max(tenors)
    return is_among_tenors or header[0].isdigit()


def _tenor_in(header: str) -> str:
    """The tenor that a header seems to name, written like 5Y, or nothing."""
    match = _LOOSE_TENOR.search(header)
    if match and match["unit"]:
        return f"{match['count']}{match['unit'].upper()}"
    if match and header[0].isdigit():
        return f"{match['count']}Y"
    return ""


def _how_to_map(header: str) -> str:
    tenor = _tenor_in(header)
    mapping = f"--column {shell_word(f'{header}={tenor}')}" if tenor else "a tenor as its header"
    return (
        f"holds numbers, but is not a tenor such as 5Y. Give {mapping}, or pass"
        f" --column {shell_word(f'{header}=ignore')}."
    )


def shared_unit(sheet: Sheet, tenors: Mapping[int, TenorColumn]) -> str:
    """As a header would write it; blank if the tenors' headers have none."""
    words = {_UNIT_WORDS.get(column.unit.unit) for column in tenors.values()}
    word = words.pop()
    if words or word is None:
        raise refuse("the tenor columns must share one unit.", sheet.source, sheet.header_line)
    return word


class Melted(NamedTuple):
    sheet: Sheet  # with a row for each filled cell under a tenor
    is_filled: Bools  # a row for each of the wide sheet's, and a column for each tenor


def melt(sheet: Sheet, tenors: Mapping[int, int], field: str, unit: str) -> Melted:
    """The columns of `tenors`, which are by position, become a column `tenor` and the `field`."""
    values: list[object] = []
    code_columns = []
    for position in tenors:
        cells = sheet.columns[position]
        code_columns.append(cells.codes + len(values))
        values += cells.values.tolist() if isinstance(cells.values, np.ndarray) else cells.values
    codes = np.column_stack(code_columns)
    is_filled = np.array([not is_blank(value) and value == value for value in values], bool)[codes]
    if not is_filled.any():
        raise refuse(f"has no {field}s under its tenors.", sheet.source, sheet.header_line)

    rows, tenor_of_row = np.nonzero(is_filled)
    long = only_columns(sheet, [p for p in range(len(sheet.headers)) if p not in tenors])
    long.keep(rows)
    long.headers += ["tenor", f"{field} {unit}".strip()]
    long.columns += [
        Cells([term_label(tenor) for tenor in tenors.values()], tenor_of_row),
        Cells(values, codes[is_filled]),
    ]
    return Melted(long, is_filled)

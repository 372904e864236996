"""A closing total that a layout expects is still a check that no row has gone missing."""

from __future__ import annotations

import numpy as np

from cdscalc.errors import Problem
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.reading.layouts.recoding import numbers_of
from cdscalc.spelling.numbers import Style

_ROUNDING = 1e-3


def unbalanced_total(whole: Sheet, kept: Sheet) -> list[Problem]:
    """It may sum all the rows or those that are `kept`. Several may be by currency."""
    stated = [
        (position, cell)
        for total in whole.totals
        for position, cell in enumerate(total)
        if any(map(str.isdigit, cell))
    ]
    sheets = (whole, kept)
    if (
        len(whole.totals) > 1
        or not stated
        or any(_is_sum(cell, one.columns[at]) for at, cell in stated for one in sheets)
    ):
        return []
    message = "is a total, but sums no column. Are some rows missing? If not, remove this one."
    return [Problem(message, whole.source, whole.closing_lines[0], rule="assumed-value")]


def _is_sum(total: str, cells: Cells) -> bool:
    """With or without the signs; or a count of the rows."""
    values, codes = cells.distinct()
    numbers = numbers_of(Cells([*values, total], np.append(codes, len(values))), Style())
    parts, stated = numbers[:-1], numbers[-1]
    sums = [np.nansum(parts), np.nansum(np.abs(parts)), len(parts)]
    return bool(np.isclose(stated, sums, _ROUNDING, 0).any())

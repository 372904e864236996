"""Quotes, such as cash, that count only on a row that has no other."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from cdscalc.arrays import Bools
from cdscalc.errors import Problem
from cdscalc.formats.sheet import Cells, Sheet, editable_copy
from cdscalc.reading.headers import Headers
from cdscalc.reading.own_output import is_own_output
from cdscalc.spelling.text import is_blank


def without_last_resorts(sheet: Sheet, headers: Headers, options: Collection[str]) -> Sheet:
    """The sheet with each such quote made blank where its row, or an option, has a better one."""
    last_resorts = headers.file_rules.last_resorts
    if not last_resorts or headers.names(sheet).isdisjoint(last_resorts):
        return sheet
    matches = enumerate(map(headers.find, sheet.headers))
    position = {match.field.name: at for at, match in matches if match}
    usual_quotes = headers.file_rules.exclusive[0]
    is_quoted = np.full(len(sheet.lines), any(name in options for name in usual_quotes))
    sheet = editable_copy(sheet)
    for name in (*usual_quotes, *last_resorts):
        if name not in position:
            continue
        at = position[name]
        is_filled = _is_filled(sheet.columns[at])
        outranked = is_quoted & is_filled
        if name in last_resorts and outranked.any():
            sheet.columns[at] = _blanked(sheet.columns[at], is_quoted)
            if not is_own_output(sheet):
                line, message = int(sheet.lines[outranked][0]), "is not used beside another quote."
                sheet.notes.append(Problem(message, sheet.source, line, sheet.headers[at], rule=""))
        is_quoted |= is_filled
    return sheet


def _is_filled(cells: Cells) -> Bools:
    if isinstance(cells.values, np.ndarray):
        return np.asarray(cells.values == cells.values)[cells.codes]
    return np.array([not is_blank(value) for value in cells.values], bool)[cells.codes]


def _blanked(cells: Cells, where: Bools) -> Cells:
    values, codes = cells.distinct()
    return Cells([*values, None], np.where(where, len(values), codes))

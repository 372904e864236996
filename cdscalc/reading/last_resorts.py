"""Quotes, such as cash, that count only on a row that has no other."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from cdscalc.errors import Problem
from cdscalc.formats.sheet import Sheet, editable_copy
from cdscalc.reading.headers import Headers
from cdscalc.reading.own_output import is_own_output


def without_last_resorts(sheet: Sheet, headers: Headers, options: Collection[str]) -> Sheet:
    """The sheet with each such quote made blank where its row, or an option, has a better one."""
    last_resorts = headers.file_rules.last_resorts
    if not last_resorts or headers.names(sheet).isdisjoint(last_resorts):
        return sheet
    position = headers.positions(sheet)
    usual_quotes = headers.file_rules.exclusive[0]
    is_quoted = np.full(len(sheet.lines), any(name in options for name in usual_quotes))
    sheet = editable_copy(sheet)
    for name in (*usual_quotes, *last_resorts):
        if name not in position:
            continue
        at = position[name]
        is_filled = sheet.columns[at].filled()
        outranked = is_quoted & is_filled
        if name in last_resorts and outranked.any():
            sheet.columns[at] = sheet.columns[at].blanked(is_quoted)
            if not is_own_output(sheet):
                line, message = int(sheet.lines[outranked][0]), "is not used beside another quote."
                sheet.notes.append(Problem(message, sheet.source, line, sheet.headers[at], rule=""))
        is_quoted |= is_filled
    return sheet

"""A quick way through CSV whose every cell is in quotes, when only some columns are wanted.

DTCC's reports have 110 such columns, and splitting them all would take most of a run's time.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cdscalc.arrays import Array, Ints, group
from cdscalc.formats.sheet import MOST_COLUMNS, Cells, Sheet

_QUOTE, _COMMA, _NEWLINE = b'",\n'
_WIDEST_CELL = 256  # bytes
_WORD = 8  # bytes, which are compared as one number


def read_quoted_rows(source: str, data: bytes, wants: Callable[[str], bool]) -> Sheet | None:
    """None unless the file is UTF-8, and its rows are all whole and on one line each."""
    data = data.removeprefix(b"\xef\xbb\xbf")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    text = np.frombuffer(data.rstrip(b"\n") + b"\n" + bytes(_WIDEST_CELL), np.uint8)
    quotes = np.flatnonzero(text == _QUOTE)
    line_count = np.count_nonzero(text == _NEWLINE)
    if line_count < 2 or not len(quotes) or len(quotes) % (2 * line_count) or b"\0" in data:
        return None
    opening, closing = (quotes[side::2].reshape(line_count, -1) for side in (0, 1))
    if opening.shape[1] > MOST_COLUMNS or not _is_a_grid(text, opening, closing):
        return None
    try:
        header = zip(opening[0].tolist(), closing[0].tolist(), strict=True)
        headers = [data[start + 1 : end].decode().strip() for start, end in header]
        wanted = [column for column, name in enumerate(headers) if wants(name)]
        starts, ends = opening[1:, wanted].T + 1, closing[1:, wanted].T
        if not wanted or (ends - starts).max() > _WIDEST_CELL:
            return None
        columns = [_cells(text, *column) for column in zip(starts, ends, strict=True)]
    except UnicodeDecodeError:
        return None
    lines = np.arange(2, line_count + 1)
    sheet = Sheet(source, [headers[column] for column in wanted], columns, lines)
    sheet.header_line = 1
    return sheet


def _is_a_grid(text: Array, opening: Ints, closing: Ints) -> bool:
    """Whether one comma parts each cell from the next, and one line break each row."""
    after = text[closing + 1]
    return bool(
        opening[0, 0] == 0
        and (opening.ravel()[1:] == closing.ravel()[:-1] + 2).all()
        and (after[:, :-1] == _COMMA).all()
        and (after[:, -1] == _NEWLINE).all()
    )


def _cells(text: Array, starts: Ints, ends: Ints) -> Cells:
    lengths = ends - starts
    width = max(-(-int(lengths.max()) // _WORD), 1) * _WORD
    padded = np.lib.stride_tricks.sliding_window_view(text, width)[starts]
    padded *= np.arange(width) < lengths[:, None]
    distinct = group(*padded.view(np.int64).T)
    values = padded[distinct.first].view(f"S{width}").ravel().tolist()
    return Cells(b"\n".join(values).decode().split("\n"), distinct.of)

"""A quick way through CSV whose every cell is in quotes, when only some columns are wanted.

DTCC's reports have 110 such columns, and splitting them all would take most of a run's time.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cdscalc.arrays import Array, Groups, Ints, group
from cdscalc.formats.sheet import MOST_COLUMNS, Cells, Sheet

_QUOTE, _COMMA, _NEWLINE = b'",\n'
_WIDEST_CELL = 256  # bytes
_WORD = 8  # bytes, which are compared as one number
_MASKS = np.tri(_WIDEST_CELL + 1, _WIDEST_CELL, -1, np.uint8) * 255  # of so many first bytes
_MULTIPLIERS = np.cumprod(np.full(_WIDEST_CELL // _WORD, 0x1E3779B97F4A7C15))


def read_quoted_rows(source: str, data: bytes, wants: Callable[[str], bool]) -> Sheet | None:
    """None unless the file is UTF-8, and its rows are all whole and on one line each."""
    data = data.removeprefix(b"\xef\xbb\xbf")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    padding = (b"" if data.endswith(b"\n") else b"\n") + bytes(_WIDEST_CELL)
    text = np.frombuffer(data + padding, np.uint8)
    quotes = np.flatnonzero(text == _QUOTE)
    line_count = np.count_nonzero(text == _NEWLINE)
    if line_count < 2 or not len(quotes) or len(quotes) % (2 * line_count) or b"\0" in data:
        return None
    opening, closing = (quotes[side::2].reshape(line_count, -1) for side in (0, 1))
    if opening.shape[1] > MOST_COLUMNS or not _is_a_grid(text, quotes, opening.shape[1]):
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


def _is_a_grid(text: Array, quotes: Ints, width: int) -> bool:
    """Whether one comma parts each cell from the next, and one line break each row."""
    after_cells = quotes[1::2] + 1
    separators = np.r_[np.full(width - 1, _COMMA), _NEWLINE].astype(np.uint8)
    return bool(
        quotes[0] == 0
        and (quotes[2::2] - after_cells[:-1] == 1).all()
        and (text.take(after_cells).reshape(-1, width) == separators).all()
    )


def _cells(text: Array, starts: Ints, ends: Ints) -> Cells:
    lengths = ends - starts
    if not lengths.any():
        return Cells([""], lengths)
    width = -(-int(lengths.max()) // _WORD) * _WORD
    padded = np.lib.stride_tricks.sliding_window_view(text, width)[starts]
    if lengths.min() < width:
        padded &= _MASKS[:, :width][lengths]
    distinct = _equal_rows(padded.view(np.int64))
    values = padded[distinct.first].view(f"S{width}").ravel().tolist()
    return Cells(b"\n".join(values).decode().split("\n"), distinct.of)


def _equal_rows(words: Ints) -> Groups:
    """One sort of a digest of each row nearly always does, and is checked."""
    by_digest = group((words * _MULTIPLIERS[: words.shape[1]]).sum(1))
    return by_digest if (words == words[by_digest.leader]).all() else group(*words.T)

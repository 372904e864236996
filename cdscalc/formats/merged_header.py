"""A header that merged cells make several rows high, as one row."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from cdscalc.formats.grid import filled
from cdscalc.formats.merged_cells import Merge, cell_at
from cdscalc.spelling.text import as_text, names_another_quote, scale_in

_Rows: TypeAlias = Sequence[list[object]]


class Header(NamedTuple):
    cells: list[object]
    first_line: int
    last_line: int


def whole_header(
    top: _Rows, line: int, merges: Iterable[Merge], recognises: Callable[[str], bool]
) -> Header:
    """`top` has a sheet's first rows, and the one on `line` looks most like a header."""
    merges = [merge for merge in merges if merge.top <= len(top)]
    tall = [
        merge
        for merge in merges
        if merge.top <= line <= merge.bottom and recognises(_text_of(merge, top))
    ]
    first_line = min((merge.top for merge in tall), default=line)
    bottom = max((merge.bottom for merge in tall), default=line)
    last_line = line
    while last_line < min(bottom, len(top)) and _is_all_text(top[last_line]):
        last_line += 1
    if first_line == last_line:
        return Header(top[line - 1], line, line)
    lines = range(first_line, last_line + 1)
    width = max(len(top[each - 1]) for each in lines)
    within = [merge for merge in merges if merge.top in lines]
    cells: list[object] = [
        _one_header(_texts_over(column, lines, top, within), recognises) for column in range(width)
    ]
    return Header(cells, first_line, last_line)


def _text_of(merge: Merge, top: _Rows) -> str:
    return as_text(cell_at(top[merge.top - 1], merge.left))


def _is_all_text(row: list[object]) -> bool:
    """A row with a number or a date is data, whatever is merged into it."""
    return all(isinstance(cell, str) for cell in filled(row))


def _texts_over(column: int, lines: range, top: _Rows, merges: Sequence[Merge]) -> list[str]:
    """From the top. A column with no text of its own only makes its neighbour wider."""
    texts = {line: as_text(cell_at(top[line - 1], column)) for line in lines}
    if not any(texts.values()):
        return []
    for merge in merges:
        if merge.left < column <= merge.right:
            texts[merge.top] = _text_of(merge, top)
    return list(dict.fromkeys(filter(None, texts.values())))


def _one_header(texts: list[str], recognises: Callable[[str], bool]) -> str:
    """All of the texts if that is known. Else the lowest, if it is, with any unit from above.

    Where the upper texts name a kind of quote, a tenor alone would pass for a spread.
    """
    joined, above = " ".join(texts), " ".join(texts[:-1])
    candidates = [joined, " ".join(reversed(texts))]
    if texts and not names_another_quote(above):
        unit = re.search(r"\s*[(\[][^)\]]*[)\]]$", above)
        if unit:
            candidates.append(texts[-1] + unit[0])
        elif scale_in(above) in (None, 1):
            candidates.append(texts[-1])
    return next(filter(recognises, candidates), joined)

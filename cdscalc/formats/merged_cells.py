"""Merged cells below a header. A workbook stores the value in the first, and shows it over all."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from cdscalc.errors import Problem, quoted
from cdscalc.formats.grid import filled
from cdscalc.spelling.numbers import Style, read_number
from cdscalc.spelling.text import TOTAL, Formatted, Repeated, Unreadable, as_text, is_blank

_CORNER = rb"\$?([A-Z]{1,3})\$?(\d{1,7})"
_MERGE = re.compile(rb"""mergeCell\s[^<>]*?ref\s*=\s*["']%b:%b["']""" % (_CORNER, _CORNER))
# Excel's own subtotals end in the word, as in "EUR Total".
_TOTAL_LABEL = re.compile(rf"{TOTAL}|.+ (?i:(sub-?)?total):?")


class Merge(NamedTuple):
    """Lines count from 1 and columns from 0. Both ends are within it."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        left, right = get_column_letter(self.left + 1), get_column_letter(self.right + 1)
        return f"{left}{self.top}:{right}{self.bottom}"


def merges_in(xml: bytes) -> list[Merge]:
    return [
        Merge(top=int(top), left=_column(left), bottom=int(bottom), right=_column(right))
        for left, top, right, bottom in _MERGE.findall(xml)
    ]


def _column(letters: bytes) -> int:
    return column_index_from_string(letters.decode()) - 1


def cell_at(row: Sequence[object], column: int) -> object:
    """A row comes without its trailing blanks."""
    return row[column] if column < len(row) else None


class _Shown(NamedTuple):
    merge: Merge
    value: object


class MergedBody:
    """Fills the rows below a header as they go by. `notes` is complete once all have gone."""

    def __init__(
        self,
        source: str,
        header: Sequence[object],
        merges: Iterable[Merge],
        recognises: Callable[[str], bool],
    ) -> None:
        self._source = source
        self._headers = [as_text(cell) for cell in header]
        self._is_known = [recognises(text) for text in self._headers]
        self._starting: dict[int, list[Merge]] = defaultdict(list)
        for merge in sorted(merges):
            if merge.left < len(header):
                self._starting[merge.top].append(merge)
        self._across: list[Problem] = []

    def rows(self, rows: Iterator[list[object]], first_line: int) -> Iterator[list[object]]:
        """A merge that starts above `first_line` is a title or a header, and fills nothing."""
        return self._filled(rows, first_line) if self._starting else rows

    @property
    def notes(self) -> list[Problem]:
        if len(self._across) < 2:
            return self._across
        first = self._across[0]
        more = f" Cells are merged across columns in {len(self._across) - 1:,} more."
        return [first._replace(message=first.message + more)]

    def _filled(self, rows: Iterator[list[object]], first_line: int) -> Iterator[list[object]]:
        current: list[_Shown] = []
        for line, row in enumerate(rows, first_line):
            current = [shown for shown in current if shown.merge.bottom >= line]
            for merge in self._starting.get(line, ()):
                value = cell_at(row, merge.left)
                if not is_blank(value, ("",)):
                    current.append(_Shown(merge, value))
            if current:
                self._fill_row(row, line, current)
            yield row

    def _fill_row(self, row: list[object], line: int, current: list[_Shown]) -> None:
        stored = filled(row)
        if not stored:  # a gap, or the lower half of a row that is two lines high
            return
        from_above = [shown for shown in current if shown.merge.top < line]
        is_total = _is_total(stored)
        is_remark = len(stored) == 1 and any(map(_is_banner, current))
        row.extend([None] * (len(self._headers) - len(row)))
        for merge, value in from_above:
            copy = _beside_a_total(merge) if is_total else _copy_of(value)
            row[merge.left] = _unless_hiding(row[merge.left], _Shown(merge, value), copy)
        if not is_total and not is_remark:
            for shown in current:
                if shown.merge.right > shown.merge.left:
                    self._fill_across(row, line, shown)

    def _fill_across(self, row: list[object], line: int, shown: _Shown) -> None:
        """A number or a date holds for each column. Words only needed the room."""
        merge, value = shown
        covered = range(merge.left + 1, min(merge.right + 1, len(self._headers)))
        columns = [column for column in covered if self._headers[column]]
        if not columns or is_blank(value):
            return
        # Under no header of its own, the text can only be meant for those that it covers.
        stays = _is_words(value) and bool(self._headers[merge.left])
        if not stays:
            for column in columns:
                row[column] = _unless_hiding(row[column], shown, _copy_of(value))
        if line == merge.top and any(self._is_known[column] for column in columns):
            read = "under the first of its headers only" if stays else "under each of its headers"
            message = f"{quoted(value)} is merged over {merge}, and is read {read}."
            cure = "Unmerge it if that is not meant."
            self._across.append(Problem(f"{message} {cure}", self._source, line, rule=""))


def _is_banner(shown: _Shown) -> bool:
    return shown.merge.right > shown.merge.left and isinstance(shown.value, str)


def _is_words(value: object) -> bool:
    return isinstance(value, str) and not _is_numeral(value)


def _is_total(cells: Sequence[object]) -> bool:
    """Total is also a company, whose row would have other words or a date."""
    if not any(isinstance(cell, str) and _TOTAL_LABEL.fullmatch(cell.strip()) for cell in cells):
        return False
    return sum(map(_is_number, cells)) == len(cells) - 1


def _is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return _is_numeral(cell)
    return isinstance(cell, int | float | Formatted)


@lru_cache(maxsize=4096)
def _is_numeral(text: str) -> bool:
    for mark in ".,":
        try:
            read_number(text, Style(decimal=mark))
        except ValueError:
            continue
        return True
    return False


def _copy_of(value: object) -> object:
    """Whether a number is an amount, which must be counted once, is for its field to say."""
    return Repeated(value) if _is_number(value) and value != 0 else value


def _beside_a_total(merge: Merge) -> Unreadable:
    """With the terms of the rows above it, a total would pass for one more trade."""
    return Unreadable(
        f"the merged cells {merge} run into a row that looks like a total."
        " Remove the row, or unmerge them and fill each."
    )


def _unless_hiding(stored: object, shown: _Shown, copy: object) -> object:
    """Some programs keep a value in a cell that a merge covers."""
    if is_blank(stored, ("",)) or stored == shown.value:
        return copy
    return Unreadable(
        f"the merged cells {shown.merge} show {quoted(shown.value)} but hide {quoted(stored)}."
        " Unmerge them, and keep the one that is meant."
    )

"""Find the table in a grid of cells: below any titles, and without blank rows and totals."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np

from cdscalc.arrays import Bools, Ints
from cdscalc.errors import EmptyTableError, Problem, quoted
from cdscalc.formats.sheet import Cells, CellsBuilder, Sheet, Wanted, check_size
from cdscalc.spelling.numbers import Style, read_number
from cdscalc.spelling.text import TOTAL, as_text, is_blank

HEADER_WITHIN = 50  # rows
NO_TABLE = "has no table. It needs a header row, and rows below it."

_EMPTY = ("",)  # here a cell such as n/a is not yet a blank
_ENOUGH_KNOWN = 3  # headers, to look no further
# A word, a side, a tenor or a date, none of which a row of totals would have.
_SIGN_OF_DATA = r"[A-Za-z]{4}|^[BbSs]$|^[Bb]uy$|\d[Yy]$|\d-\d"

Cell = TypeVar("Cell")


def filled(row: Iterable[Cell]) -> list[Cell]:
    """The cells that are not empty."""
    return [cell for cell in row if not is_blank(cell, _EMPTY)]


class Merit(NamedTuple):
    """How much a row looks like the header. Merits are compared field by field."""

    points: int = 0  # two for each known header, and one less for a remark
    width: int = 0  # its filled cells, if none of them is known


class HeaderRow(NamedTuple):
    position: int
    merit: Merit


def find_header(rows: Sequence[Sequence[object]], wanted: Wanted) -> HeaderRow:
    """The first row with the most known headers, or else the first of the widest."""
    merits = []
    for row in rows:
        known = wanted.score(row)
        width = len(filled(row))
        # A remark that lists the columns must not outrank the header that follows it.
        is_remark = bool(row) and isinstance(row[0], str) and row[0].startswith("#")
        points = 2 * known - 1 if is_remark else 2 * known
        merits.append(Merit(points, 0 if known else width))
        if known >= _ENOUGH_KNOWN and 2 * known > width and not is_remark:
            break
    if not merits:
        return HeaderRow(0, Merit())
    best = max(merits)
    return HeaderRow(merits.index(best), best)


class Grid:
    """Gathers the rows below a header, a chunk at a time."""

    def __init__(
        self,
        source: str,
        header: Sequence[object],
        line: int,
        wants: Callable[[str], bool] | None = None,
    ) -> None:
        """`wants` picks the headers to keep. Without it, or if it picks none, all are kept."""
        check_size(source, columns=len(header))
        self.source = source
        self.header_line = line
        self.headers = [as_text(cell) for cell in header]
        self.width = len(header)
        picked = [column for column, text in enumerate(self.headers) if wants and wants(text)]
        self._columns = {column: CellsBuilder() for column in picked or range(self.width)}
        self._lines: list[Ints] = [np.zeros(0, np.int64)]
        self._faults: dict[tuple[str, int], str] = {}
        self._short_lines: list[int] = []

    def add_columns(self, columns: Iterable[Sequence[object]], lines: Ints) -> None:
        for column, cells in enumerate(columns):
            if column in self._columns:
                self._columns[column].add(cells)
        self._lines.append(lines)

    def add_rows(
        self, rows: Sequence[list[str] | list[object]], lines: Ints, *, counted: bool
    ) -> None:
        """Rows are cut or padded to the header's width. In a `counted` format that is reported."""
        if set(map(len, rows)) != {self.width}:
            for row, line in zip(rows, lines.tolist(), strict=True):
                if counted:
                    self._check_width(row, line)
                del row[self.width :]
                row.extend([""] * (self.width - len(row)))
        self.add_columns(zip(*rows, strict=True), lines)

    def _check_width(self, row: Sequence[object], line: int) -> None:
        if len(row) > self.width and filled(row[self.width :]):
            self._faults[self.source, line] = (
                f"has {len(row)} cells, but the header has {self.width}."
                ' Put quotes round any value that holds the separator, like "10,000".'
            )
        elif len(row) < self.width and any(self.headers[len(row) :]):
            self._short_lines.append(line)

    def finish(self) -> Sheet:
        sheet = Sheet(
            self.source,
            headers=[self.headers[column] for column in self._columns],
            columns=[builder.finish() for builder in self._columns.values()],
            lines=np.concatenate(self._lines),
        )
        sheet.header_line = self.header_line
        sheet.faults = self._faults
        check_size(self.source, rows=len(sheet.lines))
        _drop_blank_rows(sheet)
        _drop_closing_rows(sheet)
        if not len(sheet.lines):
            message = "has no rows below its header."
            raise EmptyTableError([Problem(message, self.source, self.header_line)], self.headers)
        if self._short_lines:
            _note_short_rows(sheet, self._short_lines)
        return sheet


def _note_short_rows(sheet: Sheet, short_lines: list[int]) -> None:
    """A short row that was blank, or a footnote, has been dropped and needs no note."""
    lines = set(short_lines) & set(sheet.lines.tolist())
    if not lines:
        return
    message = "has fewer cells than the header; the last ones are taken as blank."
    if len(lines) > 1:
        message += f" So do {len(lines) - 1:,} more rows."
    sheet.notes.append(Problem(message, sheet.source, min(lines), rule="assumed-value"))


def _empty_cells(column: Cells) -> Bools:
    return np.array([is_blank(value, _EMPTY) for value in column.values], bool)[column.codes]


def _drop_blank_rows(sheet: Sheet) -> None:
    blank = np.ones(len(sheet.lines), bool)
    # The column with the fewest distinct cells is the quickest to show that no row is blank.
    for column in sorted(sheet.columns, key=lambda column: len(column.values)):
        blank &= _empty_cells(column)
        if not blank.any():
            return
    if sheet.faults:  # such a row has cells beyond the header
        blank &= [(sheet.source, line) not in sheet.faults for line in sheet.lines.tolist()]
    sheet.keep(~blank)


def _drop_closing_rows(sheet: Sheet) -> None:
    """Drop the totals and the footnotes below the data, and say so."""
    while len(sheet.lines) > 1:
        cells = [as_text(column.values[column.codes[-1]]) for column in sheet.columns]
        label, *others = filled(cells) or [""]
        if _looks_like_a_total(label, others):
            # Total is also a company, whose row would be complete and would sum nothing.
            if _is_complete(cells, sheet) and not any(map(_ends_in_its_sum, sheet.columns)):
                cause = f"{quoted(label)} is read as a row, since it sums no column."
                _note_last_row(sheet, f"{cause} Else remove it.")
                return
            sheet.totals.append(cells)
            _note_last_row(sheet, f"the closing row {quoted(label)} is skipped.")
        elif _looks_like_a_footnote(label, others, sheet) and not _is_complete(cells, sheet):
            sheet.footnotes.append(label)
            _note_last_row(sheet, f"the closing note {quoted(label)} is skipped.")
        else:
            return
        sheet.closing_lines.append(int(sheet.lines[-1]))
        sheet.keep(np.arange(len(sheet.lines) - 1))


def _note_last_row(sheet: Sheet, message: str) -> None:
    sheet.notes.append(Problem(message, sheet.source, int(sheet.lines[-1]), rule=""))


def _looks_like_a_total(label: str, others: list[str]) -> bool:
    has_data = any(re.search(_SIGN_OF_DATA, cell) for cell in others)
    return bool(re.fullmatch(TOTAL, label)) and not has_data


def _looks_like_a_footnote(label: str, others: list[str], sheet: Sheet) -> bool:
    """A sentence that stands alone, in a table of three columns or more."""
    return not others and len(label.split()) > 2 and len(filled(sheet.headers)) > 2


def _is_complete(cells: list[str], sheet: Sheet) -> bool:
    """Whether a row fills every column that the first row fills."""
    first_row = (column.values[column.codes[0]] for column in sheet.columns)
    return all(cell or is_blank(above) for cell, above in zip(cells, first_row, strict=True))


def _ends_in_its_sum(column: Cells) -> bool:
    """With either decimal mark, and allowing for rounding."""
    codes = column.codes.tolist()
    if len(codes) <= 2:
        return False
    for mark in ".,":
        with suppress(ValueError):
            numbers = {
                code: read_number(as_text(column.values[code]) or "0", Style(decimal=mark)).value
                for code in set(codes)
            }
            *parts, last = map(numbers.__getitem__, codes)
            if last and math.isclose(sum(parts), last, rel_tol=1e-3):
                return True
    return False

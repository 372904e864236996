"""A file's cells as columns, before any of them has a meaning."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Ints, Labels, group
from cdscalc.errors import Problem, flag_of, listed, quoted, refuse
from cdscalc.spelling.numbers import NO_UNIT, HeaderUnit, Style
from cdscalc.spelling.text import as_text, is_blank, is_column, plain_cell

MOST_ROWS = 10_000_000
MOST_COLUMNS = 1_000
MOST_NESTING = 50
# Headers that mark the layouts of DTCC, ICE and the Bank of England.
_PUBLISHERS = ("dissemination identifier", "eodprice", "years:")
_NUMBERS_AND_DATES = "fiuM"  # NumPy's kinds of array that are kept as they are


class Cells(NamedTuple):
    """A column's distinct values, and the position of each row's value among them."""

    values: Sequence[Any] | Array
    codes: Ints

    @classmethod
    def of(cls, column: Any) -> Cells:
        """From a list, an array or a series."""
        if hasattr(column, "to_pylist"):  # an array of Arrow's
            column = column.to_pylist()
        if hasattr(column, "dtype"):
            array = np.asarray(column)
            if array.ndim == 1 and array.dtype.kind in _NUMBERS_AND_DATES:
                return cls(array, np.arange(len(array)))
            column = array.tolist()
        builder = CellsBuilder()
        builder.add([plain_cell(value) for value in column])
        return builder.finish()

    def distinct(self) -> tuple[Sequence[Any], Ints]:
        """As Python values. An array's are made distinct too, which `of` does not do."""
        if not isinstance(self.values, np.ndarray):
            return self.values, self.codes
        values = self.values
        if values.dtype.kind == "M":
            values = values.astype("M8[D]")
            groups = group(values.view(np.int64))
        else:
            groups = group(values)
        return values[groups.first].tolist(), groups.of[self.codes]

    def blanked(self, where: Bools) -> Cells:
        values, codes = self.distinct()
        return Cells([*values, None], np.where(where, len(values), codes))

    def filled(self) -> Bools:
        """Which rows are not blank."""
        if isinstance(self.values, np.ndarray):
            return np.asarray(self.values == self.values)[self.codes]
        return np.array([not is_blank(value) for value in self.values], bool)[self.codes]

    def compact(self) -> Cells:
        """Without the values that only rows which have gone had."""
        is_used = np.bincount(self.codes, minlength=len(self.values)) > 0
        if is_used.all():
            return self
        codes = (np.cumsum(is_used) - 1)[self.codes]
        if isinstance(self.values, np.ndarray):
            return Cells(self.values[is_used], codes)
        return Cells([self.values[code] for code in np.flatnonzero(is_used).tolist()], codes)


class CellsBuilder:
    """Gathers a column a chunk at a time, and holds each distinct cell once."""

    def __init__(self) -> None:
        self._codes: dict[object, int] = defaultdict(count().__next__)
        self._parts: list[Ints] = [np.zeros(0, np.int64)]

    def add(self, cells: Sequence[object]) -> None:
        self._parts.append(np.fromiter(map(self._codes.__getitem__, cells), np.int64, len(cells)))

    def finish(self) -> Cells:
        return Cells(list(self._codes), np.concatenate(self._parts))


class Meaning(NamedTuple):
    """What a column is declared to hold, so that its header need not be interpreted."""

    field: str  # or "ignore"
    unit: HeaderUnit = NO_UNIT
    tenor: int | None = None  # of a column of a wide file
    name: str | None = None  # of the curve in such a column
    signs: Array | None = None  # what each row's amount is multiplied by
    is_translated: bool = False  # whether its codes have been replaced by their meanings
    blanks_are_meant: bool = False
    yields: bool = False  # whether any other column for the field outranks it
    is_added: bool = False  # whether it is no column of the file


class UnderLayout(NamedTuple):
    """What a layout did to a sheet, besides giving its columns their meanings."""

    name: str
    kind: str
    is_shipped: bool
    style: Style
    dropped: Mapping[str, int]  # how many rows, by the reason
    place_of: Callable[[str], str]  # where the layout speaks of a header


class Sheet:
    """Headers and cells, with the line of every row as an editor shows it."""

    def __init__(self, source: str, headers: list[str], columns: list[Cells], lines: Ints) -> None:
        self.source = source
        self.headers = headers
        self.columns = columns
        self.lines = lines
        self.files = Labels.filled(source, len(lines))  # a folder gives rows from many
        self.header_line = 0
        self.title = ""  # in its workbook
        self.title_rows: Sequence[Sequence[object]] = ()  # those above the header
        self.semicolons = False  # such files usually have decimal commas
        self.faults: dict[tuple[str, int], str] = {}  # why a row, by file and line, is unreadable
        self.notes: list[Problem] = []
        self.from_1904 = False  # whether a workbook counts its days from then
        # By field, the unit that an option gives where no header does.
        self.units: dict[str, HeaderUnit] = {}
        self.took: set[str] = set()  # the reading options that this format had a use for
        self.encoding_note: Problem | None = None  # among the notes, if the encoding was a guess
        self.totals: list[list[str]] = []  # the cells of the closing rows that are called totals
        self.footnotes: list[str] = []
        self.closing_lines: list[int] = []  # of the totals and notes that were skipped
        self.meanings: dict[str, Meaning] = {}  # by header
        self.layout: UnderLayout | None = None

    def add(self, cells: Cells, meaning: Meaning) -> None:
        """A column that the file lacks. It is headed by its field, unless another already is."""
        header = meaning.field
        while header in self.headers:
            header += "+"
        self.headers.append(header)
        self.columns.append(cells)
        self.meanings[header] = meaning._replace(is_added=True)

    @property
    def remarks(self) -> list[str]:
        """The texts above the header and below the rows."""
        titles = (as_text(cell) for row in self.title_rows for cell in row)
        return [*filter(None, titles), *self.footnotes]

    def keep(self, rows: Array) -> None:
        self.columns = [Cells(column.values, column.codes[rows]) for column in self.columns]
        self.lines = self.lines[rows]
        self.files = self.files.take(rows)


def only_columns(sheet: Sheet, positions: Sequence[int]) -> Sheet:
    """A copy with some of the columns. Its headers, columns, meanings and notes may be changed."""
    narrower = copy.copy(sheet)
    narrower.headers = [sheet.headers[position] for position in positions]
    narrower.columns = [sheet.columns[position] for position in positions]
    narrower.notes = list(sheet.notes)
    narrower.meanings = dict(sheet.meanings)
    return narrower


def editable_copy(sheet: Sheet) -> Sheet:
    return only_columns(sheet, range(len(sheet.headers)))


def from_mapping(source: str, mapping: Mapping[Any, object]) -> Sheet:
    """A dictionary of columns or a DataFrame. A scalar serves every row; lines count rows."""
    given = {str(key): mapping[key] for key in mapping}
    columns = {
        header: Cells.of(value if is_column(value) else [value]) for header, value in given.items()
    }
    sizes = {header: len(columns[header].codes) for header in given if is_column(given[header])}
    if len(set(sizes.values())) > 1:
        lengths = ", ".join(f"{header} has {size}" for header, size in sizes.items())
        raise refuse(f"the columns differ in length: {lengths}.", source)
    size = max(sizes.values(), default=1)
    full = [Cells(cells.values, np.broadcast_to(cells.codes, size)) for cells in columns.values()]
    return Sheet(source, list(given), full, np.arange(1, size + 1))


def from_records(
    source: str, records: Sequence[Mapping[str, object]], lines: Iterable[int]
) -> Sheet:
    """A mapping for each row. A key that a row lacks is a blank."""
    headers = list(dict.fromkeys(key for record in records for key in record))
    check_size(source, len(records), len(headers))
    columns = [Cells.of([record.get(header) for record in records]) for header in headers]
    return Sheet(source, headers, columns, np.fromiter(lines, np.int64))


def check_size(source: str, rows: int = 0, columns: int = 0) -> None:
    if rows > MOST_ROWS:
        raise refuse(f"has more than {MOST_ROWS:,} rows, the limit. Split the file.", source)
    if columns > MOST_COLUMNS:
        raise refuse(f"has more than {MOST_COLUMNS:,} columns, the limit. Remove some.", source)


class Wanted(NamedTuple):
    """What a reader needs to know about the table that it should find."""

    kind: str
    recognises: Callable[[str], bool]  # a header
    sheet: str | None = None
    encoding: str | None = None
    party: str | None = None
    sheet_option: str = ""  # the one that would choose the sheet

    def score(self, row: Iterable[object]) -> int:
        """How many of a row's cells are known headers. A publisher's header beats any other row."""
        texts = [cell for cell in set(row) if isinstance(cell, str)]
        if any(text.strip().lower() in _PUBLISHERS for text in texts):
            return MOST_COLUMNS
        return sum(map(self.recognises, texts))

    def choose(self, source: str, scores: Mapping[str, int]) -> str:
        """One of a file's sheets or tables, given how many headers of each are known."""
        titles = {title.casefold(): title for title in scores}
        if self.sheet is not None:
            if self.sheet.casefold() not in titles:
                message = f"has no sheet {quoted(self.sheet)}, only {listed(scores, 'and')}."
                raise refuse(message, source)
            return titles[self.sheet.casefold()]
        if self.kind == "rates":
            for title in scores:
                if title.endswith("spot curve"):  # the Bank of England's
                    return title
        if self.kind in titles:
            return titles[self.kind]
        likely = _likely(scores)
        if titles.get("results") in likely:  # one of cdscalc's own reports
            return titles["results"]
        if len(likely) > 1:
            message = f"{listed(map(quoted, likely))} could hold the {self.kind}."
            raise refuse(f"{message} {self._how_to_choose()}", source)
        return likely[0]

    def _how_to_choose(self) -> str:
        if self.sheet_option:
            return f"Choose one with {flag_of(self.sheet_option)}, or call it '{self.kind}'."
        return f"Call it '{self.kind}'."


def _likely(scores: Mapping[str, int]) -> list[str]:
    """The best sheet, and any other that has over half as many known headers."""
    best = max(scores.values())
    return [title for title, score in scores.items() if 2 * score > best or score == best]

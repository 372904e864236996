"""CSV and its relatives: commas, semicolons, tabs or bars."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from cdscalc import progress
from cdscalc.errors import Problem, refuse
from cdscalc.formats.dtcc import is_report_column
from cdscalc.formats.files import File, decode, row_counter
from cdscalc.formats.grid import HEADER_WITHIN, NO_TABLE, Grid, Merit, filled, find_header
from cdscalc.formats.quoted_rows import read_quoted_rows
from cdscalc.formats.sheet import MOST_COLUMNS, Sheet, Wanted

_DELIMITERS = ",;\t|"
_FIRST_CELL = 32  # bytes
_CHUNK_ROWS = 5_000
_LONGEST_LINE = 1 << 20  # bytes
_MOST_HEADER_LINES = 10  # a header in quotes may hold line breaks
_STATED_DELIMITER = r'(?i)"?sep=(?P<delimiter>.)"?[,;\t]*'  # a first line that Excel obeys
_SPREADSHEET_ERROR = r"#(N/A|[A-Z/0]+[!?])"  # a cell, although it starts like a comment


class _Row(NamedTuple):
    cells: list[str]
    length: int  # in lines


class _Header(NamedTuple):
    delimiter: str
    cells: list[str]
    start: int  # the position of its first line
    end: int  # and of the line after its last
    merit: Merit


def read_delimited(file: File, wanted: Wanted) -> Sheet:
    data = file.read(_measurer(file.name))
    is_report = b'"Dissemination Identifier"' in data[:_FIRST_CELL] and not wanted.encoding
    if is_report and (report := read_quoted_rows(file.name, data, is_report_column)):
        return report
    text, notes = decode(file.name, data, wanted.encoding)
    del data
    encoding_note = notes[0] if notes else None
    is_ascii = text.isascii()
    has_remarks = "\n#" in text
    lines = text.split("\n")
    del text  # so that a large file is held only once
    delimiters = _DELIMITERS
    if stated := re.fullmatch(_STATED_DELIMITER, lines[0]):
        delimiters = stated["delimiter"]
        lines[0] = ""
    if not any(map(str.strip, lines)) or delimiters in ('"', " "):
        raise refuse(NO_TABLE, file.name)
    header = _sniff(lines, delimiters, wanted)
    # Most of the 110 columns of a DTCC report have no use.
    wants = is_report_column if "Dissemination Identifier" in header.cells else None
    grid = Grid(file.name, header.cells, header.start + 1, wants)
    if has_remarks and not header.cells[0].startswith("#"):
        notes += _blank_remarks(file.name, lines, header)
    _read_body(grid, lines, header)
    sheet = grid.finish()
    above = (line for line in lines[: header.start] if line.strip())
    sheet.title_rows = [_first_row([line], header.delimiter).cells for line in above]
    sheet.semicolons = header.delimiter == ";"
    sheet.notes += notes
    sheet.encoding_note = encoding_note
    if not is_ascii:
        sheet.took.add("encoding")
    return sheet


def _measurer(name: str) -> Callable[[bytes], None]:
    count_rows = row_counter(name, b"\n", b"\r")

    def measure(chunk: bytes) -> None:
        count_rows(chunk)
        if len(chunk) >= _LONGEST_LINE and b"\n" not in chunk and b"\r" not in chunk:
            limit = f"A row may have {MOST_COLUMNS:,} columns and a million characters."
            raise refuse(f"has a line that is too long. {limit}", name)

    return measure


def _sniff(lines: list[str], delimiters: str, wanted: Wanted) -> _Header:
    """The best header that any of the delimiters gives."""
    filled_lines = (position for position, line in enumerate(lines) if line.strip())
    top = list(islice(filled_lines, HEADER_WITHIN))
    sample = "".join(lines[position] for position in top)
    present = [delimiter for delimiter in delimiters if delimiter in sample]
    headers = [_header(lines, top, delimiter, wanted) for delimiter in present or delimiters[:1]]
    return max(headers, key=lambda header: (header.merit, len(header.cells)))


def _header(lines: list[str], top: list[int], delimiter: str, wanted: Wanted) -> _Header:
    """The best of the rows that start on the lines `top`."""
    rows = [_first_row(lines[start : start + _MOST_HEADER_LINES], delimiter) for start in top]
    best = find_header([row.cells[: MOST_COLUMNS + 1] for row in rows], wanted)
    row = rows[best.position]
    start = top[best.position]
    return _Header(delimiter, row.cells, start=start, end=start + row.length, merit=best.merit)


def _first_row(lines: list[str], delimiter: str) -> _Row:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return _Row(next(reader), reader.line_num)
    except csv.Error:
        return _Row([""], 1)


def _blank_remarks(name: str, lines: list[str], header: _Header) -> list[Problem]:
    """Empty the comment lines, and warn of those that could be rows."""
    could_be_rows = []
    has_other_rows = False
    quotes = 0  # while their count is odd, a line is the rest of a cell
    for position in range(header.end, len(lines)):
        line = lines[position]
        if quotes % 2 or line[:1] != "#" or re.match(_SPREADSHEET_ERROR, line):
            quotes += line.count('"')
            has_other_rows = has_other_rows or bool(line.strip())
        elif _could_be_a_row(line, header):
            could_be_rows.append(position)
        else:
            lines[position] = ""
    if not has_other_rows:  # every row starts with #, so it is part of their ids
        return []
    for position in could_be_rows:
        lines[position] = ""
    message = (
        "starts with # and is skipped as a comment. If it is a row, put its first cell in quotes."
    )
    return [
        Problem(message, name, position + 1, rule="assumed-value") for position in could_be_rows
    ]


def _could_be_a_row(line: str, header: _Header) -> bool:
    """Whether it has a cell for every column, and fills over half of them."""
    width = len(header.cells)
    if width <= 1 or line.count(header.delimiter) < width - 1:
        return False
    return 2 * len(filled(_first_row([line], header.delimiter).cells)) > width


def _read_body(grid: Grid, lines: list[str], header: _Header) -> None:
    if not lines[-1]:
        lines.pop()
    start = header.end
    while start < len(lines):
        progress.advance("Reading", start / len(lines))
        taken = _split_chunk(grid, lines, start, header.delimiter)
        start += taken or _parse_chunk(grid, lines, start, header.delimiter)


def _split_chunk(grid: Grid, lines: list[str], start: int, delimiter: str) -> int:
    """The quick way, for a chunk with no quotes and no ragged rows. It counts the lines taken."""
    chunk = lines[start : start + _CHUNK_ROWS]
    # Each line break becomes a cell of its own, which must then turn up after every row.
    text = f"{delimiter}\n{delimiter}".join(chunk)
    if '"' in text:
        return 0
    cells = text.split(delimiter)
    step = grid.width + 1
    breaks = cells[grid.width :: step].count("\n")
    if len(cells) != len(chunk) * step - 1 or breaks != len(chunk) - 1:
        return 0
    columns = (cells[column::step] for column in range(grid.width))
    grid.add_columns(columns, np.arange(start + 1, start + 1 + len(chunk)))
    return len(chunk)


def _parse_chunk(grid: Grid, lines: list[str], start: int, delimiter: str) -> int:
    """The way for any chunk. It counts the lines taken."""
    following = (lines[position] + "\n" for position in range(start, len(lines)))
    reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = []
    offsets = [0]  # of each row's first line from `start`, and then of the line after them
    try:
        for row in islice(reader, _CHUNK_ROWS):
            rows.append(row)
            offsets.append(reader.line_num)
    except csv.Error:
        _mend_quotes(grid.source, lines, start + offsets[-1], delimiter)
        if not rows:
            return _parse_chunk(grid, lines, start, delimiter)
    grid.add_rows(rows, start + 1 + np.array(offsets[:-1]), counted=True)
    return offsets[-1]


def _mend_quotes(name: str, lines: list[str], start: int, delimiter: str) -> None:
    """Remove the spaces between closing quotes and separators, or refuse any other fault."""
    padded = f'" +(?={re.escape(delimiter)}|$)'
    if not re.search(padded, lines[start]):
        cause = "has a quote that is not closed, or a cell that is too long."
        raise refuse(f'{cause} Inside quotes, write "" for ".', name, start + 1) from None
    lines[start:] = [re.sub(padded, '"', line) for line in lines[start:]]

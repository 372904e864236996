"""Excel workbooks. A cell's format tells 1% from 0.01, and a date from a number."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import cache
from itertools import islice, repeat
from typing import Any, NamedTuple
from xml.etree.ElementTree import fromstring

import numpy as np
from openpyxl import Workbook, load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.constants import ARC_CONTENT_TYPES, SHARED_STRINGS

from cdscalc import progress
from cdscalc.errors import refuse
from cdscalc.formats.escaped_text import decoded_rows, stored_strings
from cdscalc.formats.files import File, open_zip, reading
from cdscalc.formats.grid import HEADER_WITHIN, NO_TABLE, Grid, find_header
from cdscalc.formats.merged_cells import Merge, MergedBody
from cdscalc.formats.merged_header import Header, whole_header
from cdscalc.formats.number_formats import as_shown
from cdscalc.formats.plain_sheet import UnusualError, plain_rows
from cdscalc.formats.sheet import Sheet, Wanted, check_size
from cdscalc.formats.workbook_survey import Survey, survey_workbook
from cdscalc.spelling.text import Unreadable

_CHUNK_ROWS = 5_000
_TOP_ROWS = 2 * HEADER_WITHIN  # blank ones among them
_ROWS_AT_HALF_WAY = 100_000  # for the progress bar, since a sheet's true size is not known


class _OpenWorkbook(NamedTuple):
    """openpyxl gives either the values or the formulas, so a workbook with both is open twice."""

    name: str
    values: Workbook
    formulas: Workbook | None
    survey: Survey

    def rows(self, title: str) -> Iterator[list[object]]:
        """Every row of a sheet from the first, without its trailing blanks."""
        return self._decoded(self._parsed_rows(title))

    def quick_rows(self, title: str) -> Iterator[list[object]]:
        """The same rows, or an UnusualError at any point."""
        return self._decoded(_plain_rows(self.name, self.values[title]))

    def merges(self, title: str) -> set[Merge]:
        """A sheet that openpyxl opens only to read does not tell of them."""
        if not self.survey.merges:
            return set()
        sheet: Any = self.values[title]
        return self.survey.merges.get(sheet._worksheet_path, set())

    def _decoded(self, rows: Iterator[list[object]]) -> Iterator[list[object]]:
        return decoded_rows(rows) if self.survey.has_escapes else rows

    def _parsed_rows(self, title: str) -> Iterator[list[object]]:
        formula_rows = _cell_rows(self.formulas[title]) if self.formulas else repeat(())
        for cells, formulas in zip(_cell_rows(self.values[title]), formula_rows, strict=False):
            row = [as_shown(cell.value, cell.number_format) for cell in cells]
            for column, formula in enumerate(formulas):
                if formula.data_type == "f" and self._has_no_result(cells[column]):
                    row[column] = Unreadable(
                        f"cell {formula.coordinate} is a formula with no stored value."
                        " Open the workbook in Excel and save it, or paste values."
                    )
            while row and row[-1] is None:
                row.pop()
            check_size(self.name, columns=len(row))
            yield row

    def _has_no_result(self, cell: ReadOnlyCell) -> bool:
        """Programs that write formulas without calculating them store nothing, or zero."""
        if cell.value is None:
            return bool(cell.data_type != "str")  # the type of a result that is the empty text
        return self.survey.is_uncalculated and cell.value == 0


def read_workbook(file: File, wanted: Wanted) -> Sheet:
    survey = survey_workbook(file)
    with ExitStack() as stack, reading(file.name), warnings.catch_warnings():
        # openpyxl remarks on styles and extensions, none of which changes a value.
        warnings.simplefilter("ignore")
        workbook = _OpenWorkbook(
            file.name,
            values=_open(file, stack, values=True),
            formulas=_open(file, stack, values=False) if survey.has_formulas else None,
            survey=survey,
        )
        if survey.has_escapes:
            _restore_escapes(file, workbook.values)
        sheet = _wanted_sheet(workbook, wanted)
    sheet.took.add(wanted.sheet_option)
    sheet.from_1904 = workbook.values.epoch.year == 1904
    return sheet


def _restore_escapes(file: File, workbook: Workbook) -> None:
    """Give the sheets their shared strings as they are stored, so that each is decoded once."""
    with open_zip(file) as archive:
        types = fromstring(archive.read(ARC_CONTENT_TYPES))
        part = types.find(f"*[@ContentType='{SHARED_STRINGS}'][@PartName]")
        if part is None:
            return
        with archive.open(part.attrib["PartName"].removeprefix("/")) as stream:
            strings = stored_strings(stream)
    sheets: list[Any] = workbook.worksheets
    for sheet in sheets:
        sheet._shared_strings[:] = strings


def _open(file: File, stack: ExitStack, *, values: bool) -> Workbook:
    stream = stack.enter_context(file.open())
    workbook = load_workbook(stream, read_only=True, data_only=values, keep_links=False)
    return stack.enter_context(closing(workbook))


def _wanted_sheet(workbook: _OpenWorkbook, wanted: Wanted) -> Sheet:
    """A hidden sheet is read only if it is asked for."""
    tops = {
        sheet.title: list(islice(workbook.rows(sheet.title), _TOP_ROWS))
        for sheet in workbook.values.worksheets
        if wanted.sheet or sheet.sheet_state == "visible"
    }
    headers = {title: find_header(top, wanted) for title, top in tops.items() if any(top)}
    if not headers:
        raise refuse(NO_TABLE, workbook.name)
    scores = {title: header.merit.points for title, header in headers.items()}
    title = wanted.choose(workbook.name, scores)
    top = tops[title]
    line = headers[title].position + 1
    header = whole_header(top, line, workbook.merges(title), wanted.recognises)
    sheet = _read_sheet(workbook, title, header, wanted, is_long=len(top) == _TOP_ROWS)
    sheet.title = title
    sheet.title_rows = top[: header.first_line - 1]
    return sheet


def _read_sheet(
    workbook: _OpenWorkbook, title: str, header: Header, wanted: Wanted, *, is_long: bool
) -> Sheet:
    """A long sheet without formulas is first tried the quick way."""

    def read(rows: Iterator[list[object]]) -> Sheet:
        merged = MergedBody(workbook.name, header.cells, workbook.merges(title), wanted.recognises)
        body = merged.rows(islice(rows, header.last_line, None), header.last_line + 1)
        sheet = _below_header(workbook.name, header, body)
        sheet.notes += merged.notes
        return sheet

    if is_long and not workbook.formulas:
        with suppress(UnusualError):
            return read(workbook.quick_rows(title))
    return read(workbook.rows(title))


def _below_header(name: str, header: Header, body: Iterator[list[object]]) -> Sheet:
    grid = Grid(name, header.cells, header.first_line)
    line = header.last_line + 1
    while chunk := list(islice(body, _CHUNK_ROWS)):
        check_size(name, rows=line)
        progress.advance("Reading", line / (line + _ROWS_AT_HALF_WAY))
        used = [offset for offset, row in enumerate(chunk) if row]
        lines = line + np.array(used, np.int64)
        grid.add_rows([chunk[offset] for offset in used], lines, counted=False)
        line += len(chunk)
    return grid.finish()


def _cell_rows(sheet: Any) -> Iterator[tuple[ReadOnlyCell, ...]]:
    """openpyxl does not export the type of a read-only sheet."""
    sheet.reset_dimensions()  # the size that a sheet states is often wrong
    rows: Iterator[tuple[ReadOnlyCell, ...]] = sheet.rows
    return rows


class _Attributes(NamedTuple):
    """What the attributes of a cell's XML say."""

    type: str  # n for a number, s for a shared string, b for a boolean, or else a text
    number_format: str
    is_date: bool
    is_duration: bool


def _plain_rows(name: str, sheet: Any) -> Iterator[list[object]]:
    """The same rows as openpyxl gives, with its strings and styles but not its parser."""
    workbook = sheet.parent
    try:
        source = sheet._get_source
        strings = sheet._shared_strings
        date_styles = workbook._date_formats
        duration_styles = workbook._timedelta_formats
    except AttributeError:  # none of these is public
        raise UnusualError from None

    @cache
    def parsed(xml: str) -> _Attributes:
        attributes = dict(re.findall(r'(\w)="(\w+)"', xml))
        style = int(attributes.get("s", 0))
        specimen = ReadOnlyCell(sheet, row=1, column=1, value=0, style_id=style)
        return _Attributes(
            type=attributes.get("t", "n"),
            number_format=str(specimen.number_format),
            is_date=style in date_styles,
            is_duration=style in duration_styles,
        )

    def value(attributes: str, text: str) -> object:
        cell = parsed(attributes)
        if cell.type == "s":
            return strings[int(text)]
        if cell.type == "b":
            return "true" if text == "1" else "false"
        if cell.type != "n":
            return text
        number = int(text) if text.lstrip("-").isdecimal() else float(text)
        try:
            if cell.is_date:
                moment = from_excel(number, workbook.epoch, cell.is_duration)
                return as_shown(moment, cell.number_format)
            return as_shown(number, cell.number_format)
        except (OverflowError, ValueError):
            raise UnusualError from None

    return plain_rows(File(name, source), value)

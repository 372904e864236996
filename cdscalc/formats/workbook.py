"""Excel workbooks. A cell's format tells 1% from 0.01, and a date from a number."""

from __future__ import annotations

import datetime
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import cache, partial
from itertools import islice, repeat
from typing import Any, NamedTuple

import numpy as np
from openpyxl import Workbook, load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.datetime import from_excel

from cdscalc import progress
from cdscalc.conventions.rates import CURRENCIES
from cdscalc.errors import refuse
from cdscalc.formats.files import File, open_zip, reading, row_counter
from cdscalc.formats.grid import HEADER_WITHIN, NO_TABLE, Grid, find_header
from cdscalc.formats.plain_sheet import UnusualError, plain_rows
from cdscalc.formats.sheet import Sheet, Wanted, check_size
from cdscalc.spelling.numbers import CURRENCY_SIGNS
from cdscalc.spelling.text import Formatted, Percent, Unreadable

_CHUNK_ROWS = 5_000
_TOP_ROWS = 2 * HEADER_WITHIN  # blank ones among them
_ROWS_AT_HALF_WAY = 100_000  # for the progress bar, since a sheet's true size is not known
_FORMULA = rb"<(?:\w+:)?f[ >/]"
_NOT_CALCULATED = rb"fullCalcOnLoad=.(?:1|true)"
_OVERLAP = 32  # bytes, so that a pattern is found although it straddles two chunks

# In a number format: quoted text, an escaped or padding character, and a colour or locale.
_LITERALS = r'"[^"]*"|[\\_*].|\[[^]]*]'
_LITERAL_PERCENT = r'\\%|" ?%"'
_CURRENCY = r'[€£¥]|(?:US|[AC])\$|(?<=["$])[A-Z]{3}(?=[] "-])'


class _Survey(NamedTuple):
    has_formulas: bool
    is_uncalculated: bool  # whether it asks Excel to calculate its formulas when it is opened


class _OpenWorkbook(NamedTuple):
    """openpyxl gives either the values or the formulas, so a workbook with both is open twice."""

    name: str
    values: Workbook
    formulas: Workbook | None
    is_uncalculated: bool

    def rows(self, title: str) -> Iterator[list[object]]:
        """Every row of a sheet from the first, without its trailing blanks."""
        formula_rows = _cell_rows(self.formulas[title]) if self.formulas else repeat(())
        for cells, formulas in zip(_cell_rows(self.values[title]), formula_rows, strict=False):
            row = [_as_shown(cell.value, cell.number_format) for cell in cells]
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
        return self.is_uncalculated and cell.value == 0


def read_workbook(file: File, wanted: Wanted) -> Sheet:
    survey = _survey(file)
    with ExitStack() as stack, reading(file.name), warnings.catch_warnings():
        # openpyxl remarks on styles and extensions, none of which changes a value.
        warnings.simplefilter("ignore")
        workbook = _OpenWorkbook(
            file.name,
            values=_open(file, stack, values=True),
            formulas=_open(file, stack, values=False) if survey.has_formulas else None,
            is_uncalculated=survey.is_uncalculated,
        )
        sheet = _wanted_sheet(workbook, wanted)
    sheet.took.add(wanted.sheet_option)
    sheet.from_1904 = workbook.values.epoch.year == 1904
    return sheet


def _survey(file: File) -> _Survey:
    """Measure the workbook before it is parsed, and note whether it has formulas."""
    has_formulas = is_uncalculated = False
    with open_zip(file) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" not in names:
            raise refuse("is not an .xlsx workbook. Save it as .xlsx or CSV.", file.name)
        for name in names:
            if not name.endswith((".xml", ".rels")):
                continue
            for xml in _measured(File(file.name, partial(archive.open, name))):
                has_formulas = has_formulas or bool(re.search(_FORMULA, xml))
                is_uncalculated = is_uncalculated or bool(re.search(_NOT_CALCULATED, xml))
    return _Survey(has_formulas, is_uncalculated)


def _measured(part: File) -> Iterator[bytes]:
    """One part's XML in overlapping chunks. Too many rows, and any entities, are refused."""
    count_rows = row_counter(part.name, b"<row")
    tail = b""
    for chunk in part.chunks():
        count_rows(chunk)
        xml = tail + chunk
        if b"<!DOCTYPE" in xml:
            raise refuse("declares XML entities, which are never expanded.", part.name)
        yield xml
        tail = chunk[-_OVERLAP:]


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
    sheet = _read_sheet(workbook, title, tops[title], headers[title].position)
    sheet.title = title
    sheet.title_rows = tops[title][: headers[title].position]
    return sheet


def _read_sheet(
    workbook: _OpenWorkbook, title: str, top: list[list[object]], header_row: int
) -> Sheet:
    """A long sheet without formulas is first tried the quick way."""
    below_header = partial(_below_header, workbook.name, top[header_row], header_row + 1)
    if not workbook.formulas and len(top) == _TOP_ROWS:
        with suppress(UnusualError):
            return below_header(_plain_rows(workbook.name, workbook.values[title]))
    return below_header(workbook.rows(title))


def _below_header(
    name: str, header: list[object], header_line: int, rows: Iterator[list[object]]
) -> Sheet:
    grid = Grid(name, header, header_line)
    body = islice(rows, header_line, None)
    line = header_line + 1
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
                return _as_shown(moment, cell.number_format)
            return _as_shown(number, cell.number_format)
        except (OverflowError, ValueError):
            raise UnusualError from None

    return plain_rows(File(name, source), value)


class _Meaning(NamedTuple):
    """What a number format says about its number."""

    is_padded: bool = False  # with leading zeros, as an id may be
    is_percent: bool = False  # 0.01 is shown as 1%
    has_percent_sign: bool = False  # 1 is shown as 1%
    currency: str = ""


def _as_shown(value: object, number_format: str) -> object:
    """A cell's value, with what its format adds to it."""
    if isinstance(value, bool | datetime.time | datetime.timedelta):
        return str(value).lower()
    if not isinstance(value, int | float):
        return value
    meaning = _meaning(number_format)
    if meaning.is_padded and value == int(value) >= 0:
        return str(int(value)).zfill(len(number_format))
    if meaning.currency:
        return Formatted(value, meaning.currency)
    if meaning.is_percent:
        return Percent(value)
    if meaning.has_percent_sign:
        return Percent(value / 100)
    return value


@cache
def _meaning(number_format: str) -> _Meaning:
    if re.fullmatch("00+", number_format):
        return _Meaning(is_padded=True)
    if "%" in re.sub(_LITERALS, "", number_format):
        return _Meaning(is_percent=True)
    if match := re.search(_CURRENCY, number_format):
        currency = CURRENCY_SIGNS.get(match.group(), match.group())
        return _Meaning(currency=currency if currency in CURRENCIES else "")
    return _Meaning(has_percent_sign=bool(re.search(_LITERAL_PERCENT, number_format)))

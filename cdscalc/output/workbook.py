"""A report as a workbook, with a sheet per table. The XML is written a column at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import IO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from cdscalc.arrays import Array, texts
from cdscalc.days import NO_DATE
from cdscalc.errors import refuse
from cdscalc.output.data import bare_texts, chunks
from cdscalc.output.escaping import printable
from cdscalc.output_fields import TEXT, OutputField
from cdscalc.tables import Table

_MOST_ROWS = 1_048_575
_LONGEST_CELL = 32_767  # letters
_MOST_CELLS_IN_A_PLAIN_ZIP = 20_000_000
_DAYS_TO_1970 = 25_569
_OFFICE = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_OFFICE}/spreadsheetml/2006/main", f"{_OFFICE}/officeDocument/2006/relationships"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_FORMAT = '<xf numFmtId="{}" fontId="0" fillId="0" borderId="0" {}/>'
# The styles are plain, a date, and text that must not be run as a formula.
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}">'
    '<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/></numFmts>'
    '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    f'<cellStyleXfs count="1">{_FORMAT.format(0, "")}</cellStyleXfs><cellXfs count="3">'
    + _FORMAT.format(0, 'xfId="0"')
    + _FORMAT.format(164, 'xfId="0" applyNumberFormat="1"')
    + _FORMAT.format(0, 'xfId="0" quotePrefix="1"')
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# Excel would read _x0041_ as A, unless its first character is itself escaped.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(tables: Mapping[str, Table], warnings: Sequence[str], stream: IO[bytes]) -> None:
    sheets = dict(tables)
    if warnings:
        sheets["warnings"] = Table([(OutputField("warning", TEXT, "Warning"), texts(warnings))])
    for name, table in sheets.items():
        if table.row_count > _MOST_ROWS:
            message = f"{name} has more rows than a sheet can hold. Write .csv or .json."
            raise refuse(message, column="--output")
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in _package(list(sheets)).items():
            archive.writestr(name, _DECLARATION + text)
        for number, table in enumerate(sheets.values(), 1):
            is_large = table.row_count * len(table) > _MOST_CELLS_IN_A_PLAIN_ZIP
            path = f"xl/worksheets/sheet{number}.xml"
            with archive.open(path, "w", force_zip64=is_large) as part:
                for text in _sheet(table):
                    part.write(text.encode(errors="replace"))


def _package(names: list[str]) -> dict[str, str]:
    def links(parts: dict[str, str]) -> str:
        each = (
            f'<Relationship Id="rId{at}" Type="{_LINKS}/{kind}" Target="{path}"/>'
            for at, (path, kind) in enumerate(parts.items(), 1)
        )
        start = f'<Relationships xmlns="{_OFFICE}/package/2006/relationships">'
        return f"{start}{''.join(each)}</Relationships>"

    parts = {f"worksheets/sheet{at + 1}.xml": "worksheet" for at in range(len(names))}
    parts["styles.xml"] = "styles"
    kinds = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_KIND}.{kind}+xml"/>'
        for path, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(
        f'<sheet name="{name}" sheetId="{at}" r:id="rId{at}"/>' for at, name in enumerate(names, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_OFFICE}/package/2006/content-types">'
        '<Default Extension="rels"'
        ' ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{kinds}</Types>',
        "_rels/.rels": links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links(parts),
        "xl/styles.xml": _STYLES,
    }


def _sheet(table: Table) -> Iterator[str]:
    """Its header stays in view, and each column is at least as wide as a date or an amount."""
    letters = [_letters(column) for column in range(len(table))]
    widths = "".join(
        f'<col min="{at}" max="{at}" width="{max(len(header) + 2, 14)}" customWidth="1"/>'
        for at, header in enumerate(table, 1)
    )
    yield (
        f'{_DECLARATION}<worksheet xmlns="{_MAIN}">'
        f'<dimension ref="A1:{letters[-1]}{table.row_count + 1}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>"
    )
    yield _rows([texts([header]) for header in table], letters, first_line=1)
    line = 2
    for columns in chunks(table):
        yield _rows(columns, letters, line)
        line += len(columns[0])
    yield "</sheetData></worksheet>"


def _rows(columns: Sequence[Array], letters: Sequence[str], first_line: int) -> str:
    lines = list(map(str, range(first_line, first_line + len(columns[0]))))
    cells = [
        [
            f'<c r="{letter}{line}"{cell}</c>' if cell else ""
            for line, cell in zip(lines, _cells(column), strict=True)
        ]
        for letter, column in zip(letters, columns, strict=True)
    ]
    rows = zip(lines, map("".join, zip(*cells, strict=True)), strict=True)
    return "".join(f'<row r="{line}">{row}</row>' for line, row in rows)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _cells(column: Array) -> list[str]:
    """What follows each cell's address; nothing for a blank."""
    if column.dtype.kind == "O":
        values = column.tolist()
        return list(map({text: _text(text) for text in set(values)}.__getitem__, values))
    if column.dtype.kind == "b":
        return [f' t="b"><v>{value:d}</v>' for value in column.tolist()]
    if column.dtype.kind == "M":
        days = column.view(np.int64).tolist()
        return ["" if day == NO_DATE else f' s="1"><v>{day + _DAYS_TO_1970}</v>' for day in days]
    return [f"><v>{text.removesuffix('.0')}</v>" if text else "" for text in bare_texts(column)]


def _text(text: str) -> str:
    """Text stays text, even where it looks like a formula or an error."""
    if not text:
        return ""
    legal = _ILLEGAL.sub(lambda found: printable(found[0]), text[:_LONGEST_CELL])
    safe = escape(_LIKE_AN_ESCAPE.sub("_x005F_", legal), {"\r": "&#13;"})
    style = ' s="2"' if text.startswith(("=", "+", "-", "@")) else ""
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f'{style} t="inlineStr"><is><t{space}>{safe}</t></is>'

"""One pass over a workbook's bytes, to measure it and to find what openpyxl would pass over."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from cdscalc.errors import refuse
from cdscalc.formats.escaped_text import has_escapes
from cdscalc.formats.files import File, open_zip, row_counter
from cdscalc.formats.merged_cells import Merge, merges_in

_WORKBOOK = "xl/workbook.xml"
_FORMULA = rb"<(?:\w+:)?f[ >/]"
_NOT_CALCULATED = rb"fullCalcOnLoad=.(?:1|true)"
_STRICT = rb"""xmlns(?::\w+)?=["']http://purl\.oclc\.org/ooxml/spreadsheetml/main"""
_OVERLAP = 256  # bytes, so that a pattern is found although it straddles two chunks


class Survey(NamedTuple):
    has_formulas: bool
    is_uncalculated: bool  # whether it asks Excel to calculate its formulas when it is opened
    has_escapes: bool
    merges: Mapping[str, set[Merge]]  # by the name of the sheet's part, if it has any


def survey_workbook(file: File) -> Survey:
    has_formulas = is_uncalculated = is_escaped = False
    merges: dict[str, set[Merge]] = {}
    for name, xml in _chunks(file):
        if name == _WORKBOOK:
            _refuse_if_strict(file.name, xml)
            is_uncalculated = is_uncalculated or bool(re.search(_NOT_CALCULATED, xml))
        has_formulas = has_formulas or bool(re.search(_FORMULA, xml))
        is_escaped = is_escaped or has_escapes(xml)
        if in_chunk := merges_in(xml):
            merges.setdefault(name, set()).update(in_chunk)
    return Survey(
        has_formulas=has_formulas,
        is_uncalculated=is_uncalculated,
        has_escapes=is_escaped,
        merges=merges,
    )


def _refuse_if_strict(name: str, xml: bytes) -> None:
    if re.search(_STRICT, xml):
        message = (
            "is saved as Strict Open XML, which is not read."
            " In Excel, use Save As with the type 'Excel Workbook (*.xlsx)', or save it as CSV."
        )
        raise refuse(message, name)


def _chunks(file: File) -> Iterator[tuple[str, bytes]]:
    """All the XML, each chunk with the name of its part."""
    with open_zip(file) as archive:
        names = archive.namelist()
        if _WORKBOOK not in names:
            raise refuse("is not an .xlsx workbook. Save it as .xlsx or CSV.", file.name)
        for name in names:
            if name.endswith((".xml", ".rels")):
                for xml in _measured(File(file.name, partial(archive.open, name))):
                    yield name, xml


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

"""A quick way through a large worksheet whose XML has nothing unusual in it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from html import unescape
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias

from openpyxl.utils import column_index_from_string

from cdscalc.formats.files import File
from cdscalc.formats.sheet import check_size

# Its groups are a cell's column letters, line, attributes, stored value and inline text.
_CELL = re.compile(
    r'<c r="([A-Z]{1,3})(\d{1,7})"((?: [st]="\w+")*) ?'
    r"(?:/>|>(?:<v>([^<]*)</v>|<is><t(?: [^<>]*)?>([^<]*)</t></is>|<v ?/>|)</c>)"
)
_EMPTY_CELL = re.compile(rb"<c(?: [^>]*)?/>")
# An ISO date, a comment or CDATA, or a namespace's prefix.
_UNUSUAL = re.compile(rb't="d"|<!|:c ')
_MOST_ROW_BYTES = 64 << 20
_MOST_REMEMBERED = 1 << 16  # distinct cells

_Cell: TypeAlias = tuple[str, str, str, str, str]  # the groups of _CELL
_line_of = itemgetter(1)


class UnusualError(Exception):
    """The sheet needs a real XML parser."""


def plain_rows(part: File, value: Callable[[str, str], object]) -> Iterator[list[object]]:
    """Every row from the first. `value` is given a cell's attributes and its text."""
    remembered = lru_cache(_MOST_REMEMBERED)(value)
    unfinished = b""
    last_line = 0
    for chunk in part.chunks():
        whole_rows, _, unfinished = (unfinished + chunk).rpartition(b"</row>")
        if len(unfinished) > _MOST_ROW_BYTES:
            raise UnusualError
        for digits, cells in groupby(_cells(whole_rows), _line_of):
            line = int(digits)
            if line <= last_line:
                raise UnusualError
            for _skipped in range(last_line + 1, line):
                yield []
            row = _row(cells, remembered)
            check_size(part.name, columns=len(row))
            last_line = line
            yield row
    if not last_line or not unfinished.rstrip().endswith(b"</worksheet>"):
        raise UnusualError


def _cells(xml: bytes) -> list[_Cell]:
    """The cells are counted a second way, so that none is silently passed over."""
    cells = _CELL.findall(xml.decode(errors="replace"))
    count = xml.count(b"</c>") + len(_EMPTY_CELL.findall(xml))
    if len(cells) != count or _UNUSUAL.search(xml):
        raise UnusualError
    return cells


def _row(cells: Iterable[_Cell], value: Callable[[str, str], object]) -> list[object]:
    row: list[object] = []
    for letters, _line, attributes, stored, inline in cells:
        text = stored or inline
        if not text:
            continue
        if gap := column_index_from_string(letters) - 1 - len(row):
            if gap < 0:
                raise UnusualError
            row += [None] * gap
        row.append(value(attributes, unescape(text) if "&" in text else text))
    return row

"""A workbook writes some characters as _xHHHH_, such as a carriage return as _x000D_."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_ESCAPE_IN_BYTES = re.compile(_ESCAPE.pattern.encode())
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def has_escapes(xml: bytes) -> bool:
    """Or has what openpyxl takes for one: it removes every x005F_ from the shared strings."""
    return b"x005F_" in xml or bool(_ESCAPE_IN_BYTES.search(xml))


def stored_strings(part: IO[bytes]) -> list[str]:
    """The shared strings, still escaped. In openpyxl's, an escape and its literal text are one."""
    strings = []
    for _, node in iterparse(part):
        if node.tag == f"{_MAIN}si":
            strings.append(_text_of(node))
            node.clear()
    return strings


def _text_of(string: Element) -> str:
    """Plain or in runs, and without any guide to its pronunciation."""
    pieces = [*string.findall(f"{_MAIN}t"), *string.findall(f"{_MAIN}r/{_MAIN}t")]
    return "".join(piece.text or "" for piece in pieces)


def decoded_rows(rows: Iterator[list[object]]) -> Iterator[list[object]]:
    for row in rows:
        yield [_decoded(cell) if isinstance(cell, str) and "_x" in cell else cell for cell in row]


def _decoded(text: str) -> str:
    units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    # A character beyond the first 65,536 is written as two escapes.
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

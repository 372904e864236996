"""JSON and JSON Lines: a list of records, a mapping of columns, or named tables of records."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any, TypeGuard

import numpy as np

from cdscalc.arrays import Array, Ints
from cdscalc.errors import quoted, refuse
from cdscalc.formats.files import File, decode, row_counter
from cdscalc.formats.sheet import (
    MOST_NESTING,
    Sheet,
    Wanted,
    check_size,
    from_mapping,
    from_records,
)

_STRING = r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?'
_MOST_DIGITS = 18  # of a whole number that fits in 64 bits
_CHUNK = 1 << 20


class _Object(dict[str, Any]):
    """A JSON object that knows its line."""

    line = 0


def read_json(file: File, wanted: Wanted) -> Sheet:
    name = file.name
    text, notes = decode(name, file.read(row_counter(name, b"{")), wanted.encoding)
    documents = _parse(name, text)
    document = documents[0] if len(documents) == 1 else documents
    table = _inner_table(name, document, wanted) if isinstance(document, _Object) else document
    if isinstance(table, dict):
        sheet = from_mapping(name, table)
    elif _is_records(table) and table:
        sheet = from_records(name, table, (record.line for record in table))
    else:
        raise refuse('has no rows. Write a list of objects, like [{"spread": 250}].', name)
    sheet.notes += notes
    if not text.isascii():
        sheet.took.add("encoding")
    if isinstance(document, _Object) and wanted.sheet in document:
        sheet.took.add(wanted.sheet_option)
    return sheet


def _is_records(value: object) -> TypeGuard[list[_Object]]:
    return isinstance(value, list) and all(isinstance(row, _Object) for row in value)


def _inner_table(name: str, document: _Object, wanted: Wanted) -> list[_Object] | dict[str, object]:
    """The records, or the mapping of columns, that a file of one object holds."""
    if tables := _named_tables(document, wanted):
        scores = {key: wanted.score(rows[0] if rows else ()) for key, rows in tables.items()}
        return tables[wanted.choose(name, scores)]
    values = list(document.values())
    if values and _is_records(values):
        return _nested_table(document, wanted)
    if any(isinstance(value, list) for value in values):
        return document
    return [document]


def _named_tables(document: _Object, wanted: Wanted) -> dict[str, list[_Object]]:
    """An empty list is a table only if its name says so."""
    return {
        key: value
        for key, value in document.items()
        if _is_records(value) and (value or key in ("results", wanted.kind))
    }


def _nested_table(document: _Object, wanted: Wanted) -> list[_Object] | dict[str, object]:
    """Objects in an object are records under their ids, or columns of cells under row labels."""
    inner_keys = list(dict.fromkeys(key for inner in document.values() for key in inner))
    if wanted.score(inner_keys) > wanted.score(document):
        return list(document.values())
    return {header: [cells.get(key) for key in inner_keys] for header, cells in document.items()}


def _parse(name: str, text: str) -> list[object]:
    """Every document in the text. JSON Lines has one for each row."""
    lines = iter(_object_lines(name, text).tolist())

    def make_object(pairs: list[tuple[str, object]]) -> _Object:
        record = _Object(pairs)
        record.line = next(lines, 0)
        check_size(name, columns=len(record))
        if len(record) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            twice = max(counts, key=counts.__getitem__)
            raise refuse(f"the key {quoted(twice)} is given twice. Remove one.", name, record.line)
        return record

    # NaN and Infinity stay text, to be refused where a number is needed.
    decoder = json.JSONDecoder(
        object_pairs_hook=make_object, parse_constant=str, parse_int=_integer
    )
    visible = re.compile(r"\S")
    documents = []
    position = 0
    try:
        while start := visible.search(text, position):
            document, position = decoder.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise refuse(f"is not valid JSON: {error.msg.lower()}.", name, error.lineno) from None
    return documents


def _integer(digits: str) -> int | str:
    return int(digits) if len(digits) <= _MOST_DIGITS else digits


def _object_lines(name: str, text: str) -> Ints:
    """A line for each object, in the order in which they close, as the decoder meets them.

    It is the line of the last brace that opened, which is the object's own if it is a flat record.
    """
    others = bytes(set(range(256)) - set(b"{}[]\n"))
    skeleton = re.sub(_STRING, "", text).encode(errors="replace").translate(None, others)
    marks = np.frombuffer(skeleton, np.uint8)
    _check_nesting(name, marks)
    opens = np.flatnonzero(marks == ord("{"))
    if not len(opens):
        return opens
    closes = np.flatnonzero(marks == ord("}"))
    breaks = np.flatnonzero(marks == ord("\n"))
    last_opened = opens[np.searchsorted(opens, closes) - 1]
    return np.searchsorted(breaks, last_opened) + 1


def _check_nesting(name: str, marks: Array) -> None:
    """This goes a chunk at a time, so that a huge file is refused without taking the memory."""
    steps = np.zeros(256, np.int8)
    steps[list(b"{[")] = 1
    steps[list(b"}]")] = -1
    depth = 0
    for start in range(0, len(marks), _CHUNK):
        depths = depth + np.cumsum(steps[marks[start : start + _CHUNK]], dtype=np.int64)
        if depths.max() > MOST_NESTING:
            raise refuse(f"is nested more than {MOST_NESTING} deep, the limit.", name)
        depth = int(depths[-1])

"""Read a file under a layout as a command would, but price nothing, and say its rows in words."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Labels
from cdscalc.commands.map.sentences import sentence
from cdscalc.errors import InputError, Problem
from cdscalc.findings import Findings, in_order
from cdscalc.formats.sheet import Sheet
from cdscalc.models.columns import Columns
from cdscalc.models.record import Record
from cdscalc.reading.curves import read_pillars
from cdscalc.reading.layouts.stored import Stored
from cdscalc.reading.reader import Reader
from cdscalc.reading.wide import long_rates

_ROWS_SAID = 3
_WORTH_HEARING_BOTH = ("side", "currency", "seniority", "factor")


class Rehearsal(NamedTuple):
    sentences: list[tuple[int, str]]  # each with its line
    faults: list[Problem]
    warnings: list[Problem]
    dropped: dict[str, int]  # how many rows, by the reason


def rehearse(sheet: Sheet, stored: Stored, record: type[Record], reader: Reader) -> Rehearsal:
    """A layout that is wrong is an error. A cell that cannot be read under it is only a fault."""
    sheet = reader.opener.laid_out(sheet, stored, record, main=False)
    dropped = dict(sheet.layout.dropped) if sheet.layout else {}
    findings = Findings(keep_going=True)
    try:
        rows = _rows(sheet, record, reader, findings)
    except InputError as error:
        return Rehearsal([], error.problems, [], dropped)
    sentences = [(int(rows.places.lines[row]), sentence(rows, row)) for row in _to_say(rows)]
    return Rehearsal(sentences, in_order(findings.problems), findings.warnings, dropped)


def _rows(sheet: Sheet, record: type[Record], reader: Reader, findings: Findings) -> Columns:
    class Rows(Columns, record=record):
        pass

    if record.file_rules.kind == "curves":
        return read_pillars(reader, sheet, findings).rows
    if record.file_rules.kind == "rates":
        sheet = long_rates(sheet, reader.headers(record, sheet))
    return reader.rows(Rows, sheet, findings)


def _to_say(rows: Columns) -> list[int]:
    """The first that are sound; and however far down, the first of another side, and so on."""
    sound = np.flatnonzero(~rows.bad)
    said = set(sound[:_ROWS_SAID].tolist())
    for name in _WORTH_HEARING_BOTH:
        if name in rows.columns and said:
            values = rows.columns[name].values
            values = (values.codes if isinstance(values, Labels) else values)[sound]
            said.update(sound[values != values[0]][:1].tolist())
    return sorted(said)

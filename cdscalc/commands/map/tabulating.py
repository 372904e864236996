"""The tables of map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import texts
from cdscalc.commands.map.completing import Proposal
from cdscalc.commands.map.describing import NOT_USED, reading_of
from cdscalc.commands.map.drafting import Draft
from cdscalc.commands.map.rehearsal import Rehearsal
from cdscalc.commands.map.specimens import Specimen
from cdscalc.models.kinds import IGNORE
from cdscalc.models.results.map import ColumnReading, ListedLayout, RowInWords
from cdscalc.reading.headers import Headers
from cdscalc.reading.layouts.fitting import fit_of
from cdscalc.reading.layouts.stored import Stored

_NO_EVIDENCE = "none"


class _Line(NamedTuple):
    header: str
    example: str
    field: str
    reading: str
    evidence: str
    question: str


def _as_result(lines: Sequence[_Line]) -> ColumnReading:
    """A column that gives another its sign has no rule of its own, but is used."""
    readings = " ".join(f"{line.reading};" for line in lines)
    lines = [
        line._replace(reading="gives a sign")
        if line.reading == NOT_USED and f"signed by {line.header};" in readings
        else line
        for line in lines
    ]
    columns = {name: texts(getattr(line, name) for line in lines) for name in _Line._fields}
    return ColumnReading(**columns)


def drafted_columns(columns: Sequence[Specimen], draft: Draft) -> ColumnReading:
    """A question that is about no column has a line of its own, after theirs."""
    lines = []
    for column in columns:
        rule, evidence, field = draft.proposals.get(column.header, Proposal({}, _NO_EVIDENCE))
        asked = " ".join(q.text for q in draft.questions if column.header in q.headers)
        lines.append(_Line(column.header, column.example, field, reading_of(rule), evidence, asked))
    constants = draft.table.get("constants", {})
    unplaced = {question.key: question for question in draft.questions if not question.headers}
    for key in dict.fromkeys([*constants, *unplaced]):
        reading = "not yet known" if key in unplaced else f"{constants[key]} on every row"
        asked = unplaced[key].text if key in unplaced else ""
        lines.append(_Line("", "", key if key in constants else "", reading, _NO_EVIDENCE, asked))
    return _as_result(lines)


def declared_columns(columns: Sequence[Specimen], stored: Stored, usual: Headers) -> ColumnReading:
    """Those of a file that has a layout. `usual` reads any that the layout leaves to it."""
    layout = stored.layout
    entries = fit_of(layout, [column.header for column in columns]).entries
    joined = {header: field for field, headers in layout.joined.items() for header in headers}
    lines = []
    for column in columns:
        header, evidence = column.header, "the layout"
        rule = entries[header].rule.model_dump(exclude_unset=True) if header in entries else {}
        if header in joined:
            rule = {"field": joined[header]}
        elif header not in entries:
            match = usual.find(column.written) if layout.others == "read" else None
            rule, evidence = ({"field": match.field.name}, "its name") if match else ({}, "none")
        question = _if_unanswered(stored, "columns", header)
        field = rule.get("field", IGNORE).replace(IGNORE, "")
        reading = "not yet known" if question else reading_of(rule)
        lines.append(_Line(header, column.example, field, reading, evidence, question))
    for field, value in layout.constants.items():
        question = _if_unanswered(stored, "constants", field)
        lines.append(_Line("", "", field, f"{value} on every row", "the layout", question))
    if question := _if_unanswered(stored, "decimal"):
        lines.append(_Line("", "", "", "not yet known", "the layout", question))
    return _as_result(lines)


def _if_unanswered(stored: Stored, *keys: str) -> str:
    is_open = any(path[: len(keys)] == keys for path in stored.unanswered)
    return f'Answer the "?" of {keys[-1]}, at {stored.place(*keys)}.' if is_open else ""


def first_rows(rehearsal: Rehearsal) -> RowInWords:
    return RowInWords(
        line=np.array([line for line, _ in rehearsal.sentences], np.int64),
        words=texts(words for _, words in rehearsal.sentences),
    )


def listed_layouts(layouts: Sequence[Stored]) -> ListedLayout:
    return ListedLayout(
        name=texts(stored.name for stored in layouts),
        kind=texts(stored.layout.kind for stored in layouts),
        source=texts("cdscalc" if stored.is_shipped else stored.place() for stored in layouts),
        description=texts(stored.layout.description for stored in layouts),
    )

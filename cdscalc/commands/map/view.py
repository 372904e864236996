"""How a file is read, column by column and then in words, and what is still to be asked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.commands.map.describing import CHECK_THE_IGNORED, NOT_USED
from cdscalc.commands.map.questions import Question
from cdscalc.commands.map.rehearsal import Rehearsal
from cdscalc.errors import InputError
from cdscalc.output.wording import counted
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_MOST_FAULTS = 5


def show(
    screen: Screen,
    tables: Mapping[str, Table],
    *,
    heading: str,
    rehearsal: Rehearsal,
    questions: Sequence[Question],
    next_step: str,
) -> None:
    screen.say(heading)
    results = tables["results"]
    show_reading(screen, results, tables["rows"], rehearsal)
    if questions:
        screen.say(counted(len(questions), "open question"), "bold cyan")
    for question in questions:
        screen.say(question.text, "bold", apart=False)
        screen.numbered(choice.label for choice in question.choices)
    if not questions:
        for text in filter(None, results["question"].tolist()):
            screen.say(text, "", apart=False)
    screen.say(next_step)


def show_outcome(screen: Screen, _: Mapping[str, Table], *, next_step: str) -> None:
    """For someone who has just been shown the rest, and has agreed to it."""
    screen.say(next_step)


def show_reading(screen: Screen, columns: Table, rows: Table, rehearsal: Rehearsal) -> None:
    is_used = columns["reading"] != NOT_USED
    used = columns.take(np.flatnonzero(is_used))
    screen.table("Columns", used, "header example field reading", whole=True)
    if not is_used.all():
        screen.say(f"Not used: {', '.join(columns['header'][~is_used].tolist())}.", "")
        screen.say(CHECK_THE_IGNORED, "dim", apart=False)
    if rows.row_count:
        is_provisional = any(columns["question"].tolist())
        title = "In words, on a guess at each open question" if is_provisional else "In words"
        screen.say(title, "bold cyan")
    for line, words in zip(rows["line"].tolist(), rows["words"].tolist(), strict=True):
        screen.say(f"Line {line}: {words}", "", apart=False)
    for reason, count in rehearsal.dropped.items():
        screen.say(f"Left out: {counted(count, 'row')}, as {reason}.", "", apart=False)
    if rehearsal.faults:
        screen.say("What cannot be read so", "bold red")
    for fault in InputError(rehearsal.faults).lines()[:_MOST_FAULTS]:
        screen.say(fault, "", apart=False)


def show_layouts(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    fields = (results[name].tolist() for name in ("name", "kind", "source", "description"))
    screen.entries(
        (
            f"{name} ({kind})",
            "bold",
            description if source == "cdscalc" else f"{source} {description}",
        )
        for name, kind, source, description in zip(*fields, strict=True)
    )

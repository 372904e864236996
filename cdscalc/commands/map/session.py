"""Draft a layout for one file: alone, or with someone at a terminal to answer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from cdscalc.commands.map.asking import Terminal
from cdscalc.commands.map.drafting import Draft, Drafter
from cdscalc.commands.map.follow_ups import with_follow_ups
from cdscalc.commands.map.questions import Interview, Question
from cdscalc.commands.map.rehearsal import Rehearsal, rehearse
from cdscalc.commands.map.specimens import specimens_of
from cdscalc.commands.map.tabulating import drafted_columns, first_rows
from cdscalc.commands.map.view import show_reading
from cdscalc.errors import InputError
from cdscalc.formats.sheet import Sheet
from cdscalc.models.record import Record, declared
from cdscalc.reading.headers import Headers, further_names
from cdscalc.reading.layouts.stored import UNANSWERED, LayoutFile, stored_layouts
from cdscalc.reading.opening import Opener
from cdscalc.reading.reader import Reader
from cdscalc.spelling.text import squeeze


class Drafting:
    """It keeps the answers, and the columns that have been given another field."""

    def __init__(self, sheet: Sheet, record: type[Record], reader: Reader, name: str) -> None:
        self.sheet = sheet
        self.record = record
        self.name = name
        self.columns = specimens_of(sheet, reader.style)
        self._mapped = dict(reader.headers(record).mapped)
        self._answers: dict[str, Any] = {}
        self._asked: dict[str, Question] = {}
        self._doubted: set[str] = set()
        # The draft takes in the mappings, so the file is rehearsed without them.
        unmapped = reader.options.model_copy(update={"column": (), "layout": ()})
        self._reader = Reader(Opener(unmapped))

    def draft(self, *, guesses: bool = False) -> Draft:
        return self._draft_after({}, guesses=guesses)

    def draft_to_finish_by_hand(self) -> Draft:
        return with_follow_ups(self.draft(), self._draft_after)

    def _draft_after(self, answers: Mapping[str, Any], *, guesses: bool = False) -> Draft:
        interview = Interview({**self._answers, **answers}, self._doubted, guesses=guesses)
        headers = Headers(self.record, self._mapped)
        return Drafter(self.sheet, self.columns, headers, interview).draft()

    def rehearsal(self) -> Rehearsal:
        """With the likeliest choice of each question that is open."""
        table = self.draft(guesses=True).table
        try:
            (stored,) = stored_layouts({self.name: table}, LayoutFile())
            if stored.unanswered:
                return Rehearsal([], [], [], {})
            return rehearse(self.sheet, stored, self.record, self._reader)
        except InputError as error:
            return Rehearsal([], error.problems, [], {})

    def ask(self, heading: str) -> None:
        """Until the user has seen the rows in words, and agrees with them."""
        terminal = Terminal()
        terminal.screen.say(heading)
        left_open: set[str] = set()
        while True:
            self._ask_open_questions(terminal, left_open)
            draft, rehearsal = self.draft(), self.rehearsal()
            columns = drafted_columns(self.columns, draft).table
            show_reading(terminal.screen, columns, first_rows(rehearsal).table, rehearsal)
            header = terminal.ask_for_a_change([column.header for column in self.columns])
            if header is None:
                return
            fields = [*declared(self.record), *further_names(self.record)]
            self._change(header, terminal.ask_for_a_field(header, fields))
            left_open.clear()

    def _ask_open_questions(self, terminal: Terminal, left_open: set[str]) -> None:
        while pending := [q for q in self.draft().questions if q.text not in left_open]:
            question = pending[0]
            field = declared(self.record).get(question.key)
            answer = terminal.ask(question, field.unit if field else None)
            if answer == UNANSWERED:
                left_open.add(question.text)
            else:
                self._answers[question.text] = answer
                self._asked[question.text] = question

    def _change(self, header: str, field: str) -> None:
        """A field has one column, so any other that was given it by hand gives it up."""
        self._doubted.add(header)
        for text, question in self._asked.items():
            if header in question.headers or self._answers.get(text) == header:
                self._answers.pop(text, None)
        written = next(column.written for column in self.columns if column.header == header)
        self._mapped.pop(squeeze(written), None)
        if field:
            is_a_field = field in declared(self.record)
            kept = {key: old for key, old in self._mapped.items() if old != field or not is_a_field}
            self._mapped = kept | {squeeze(written): field}

"""Put a draft's questions to someone at a terminal. They go to standard error, as prompts do."""

from __future__ import annotations

import sys
from collections.abc import Collection, Sequence
from typing import Any

from cdscalc.commands.map.questions import Question, Typed
from cdscalc.errors import listed, quoted, refuse, suggestion
from cdscalc.models.kinds import IGNORE
from cdscalc.models.units import Unit
from cdscalc.output.terminal import Screen
from cdscalc.reading.layouts.fitting import header_key
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.spelling.numbers import Style


class Terminal:
    def __init__(self) -> None:
        self.screen = Screen(sys.stderr)

    def _line(self, prompt: str) -> str:
        print(prompt, end=" ", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line:
            print(file=sys.stderr)
            raise refuse("the questions were cut short, and nothing is saved.")
        return line.strip()

    def ask(self, question: Question, unit: Unit | None) -> Any:
        """The answer's value, or a question mark. There is no default, so each is a decision."""
        self.screen.say(question.text)
        self.screen.numbered(choice.label for choice in question.choices)
        numbers = [str(number) for number in range(1, len(question.choices) + 1)]
        ways = [f"1 to {len(numbers)}" if len(numbers) > 1 else "1"] if numbers else []
        if question.takes_text:
            ways.append("=VALUE for every row")
        while True:
            reply = self._line(f"Type {listed([*ways, '? to leave it open'])}:")
            if reply in numbers:
                return question.choices[int(reply) - 1].value
            if reply == UNANSWERED:
                return UNANSWERED
            if question.takes_text and reply.startswith("=") and self._is_valid(reply[1:], unit):
                return Typed(reply[1:].strip())

    def _is_valid(self, text: str, unit: Unit | None) -> bool:
        try:
            (unit or Unit()).read_option(text, Style())
        except ValueError as error:
            self.screen.say(str(error), "", apart=False)
            return False
        return True

    def ask_for_a_change(self, headers: Sequence[str]) -> str | None:
        """The header of a column to read otherwise, or None if all is well."""
        by_key = {header_key(header): header for header in headers}
        self.screen.say("Is that right? Type yes to save, no to stop, or a header to change it.")
        while True:
            reply = self._line("Yes, no or a header:")
            if reply.lower() in ("y", "yes"):
                return None
            if reply.lower() in ("n", "no"):
                raise refuse("nothing is saved.")
            if header_key(reply) in by_key:
                return by_key[header_key(reply)]
            if reply:
                message = f"There is no column {quoted(reply)}.{suggestion(reply, headers)}"
                self.screen.say(message, "", apart=False)

    def ask_for_a_field(self, header: str, fields: Collection[str]) -> str:
        """Blank, if the column's own questions are to be asked again."""
        self.screen.say(f"What does {header} hold?")
        self.screen.say(f"{', '.join([*fields, IGNORE])}.", "", apart=False)
        while True:
            reply = self._line("One of those, or nothing to be asked its questions again:")
            if reply in (*fields, IGNORE, ""):
                return reply

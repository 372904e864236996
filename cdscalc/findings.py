"""Somewhere to put what is wrong with the input, and what was assumed about it."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Groups, Ints, Labels
from cdscalc.errors import InputError, Problem, flag_of
from cdscalc.input_log import InputLog

Message = str | Callable[[Any], str]  # a function is given the row


class Places(NamedTuple):
    """Where some rows came from. A row that is only options has no file and no line."""

    files: Labels
    lines: Ints
    ids: Labels
    position: Ints  # among the rows as they were read
    options: frozenset[str] = frozenset()  # the fields that an option may give

    @classmethod
    def of(cls, files: Labels, lines: Ints) -> Places:
        return cls(files, lines, Labels.filled("", len(lines)), np.arange(len(lines)))

    @property
    def size(self) -> int:
        return len(self.lines)

    def problem(self, row: int, column: str, message: str, rule: str = "invalid-value") -> Problem:
        source, line = self.files[row], int(self.lines[row])
        if not source and column in self.options:
            column = flag_of(column)
        return Problem(message, source or "row" * bool(line), line, column, rule, self.ids[row])

    def problems(self, where: Bools, column: str, message: Message, rule: str) -> list[Problem]:
        return [
            self.problem(row, column, message if isinstance(message, str) else message(row), rule)
            for row in np.flatnonzero(where).tolist()
        ]


class Findings:
    """Each problem costs some rows, and stops the run unless the user asked to `keep_going`.

    A warning speaks for all the rows that it concerns, or with `each_row` for one.
    """

    def __init__(self, *, keep_going: bool = False, each_row: bool = False) -> None:
        self.keep_going, self.each_row = keep_going, each_row
        self.problems: list[Problem] = []
        self.warnings: list[Problem] = []
        self.input_log = InputLog()
        self._earlier: list[Problem] = []

    def for_supporting_file(self) -> Findings:
        """With the same warnings, but problems of its own, at which it always stops."""
        other = copy.copy(self)
        other.keep_going, other.problems, other._earlier = False, [], self.problems
        return other

    def for_rows(self, places: Places, bad: Bools | None = None) -> RowChecks:
        return RowChecks(self, places, np.zeros(places.size, bool) if bad is None else bad)

    def warn(self, message: str, column: str = "", rule: str = "") -> None:
        self.warnings.append(Problem(message, column=column, rule=rule))

    def unused_option(self, option: str, reason: str) -> None:
        """If the user gave this option, it is reported as having no effect."""
        self.input_log.unused_options[option] = reason

    def stop(self, *more: Problem) -> InputError:
        """An error that lists every problem so far."""
        return InputError([*in_order([*self._earlier, *self.problems]), *more])

    def checkpoint(self) -> None:
        if self.problems and not self.keep_going:
            raise self.stop()


def in_order(problems: list[Problem]) -> list[Problem]:
    """By file and line, each once."""
    unique = list(dict.fromkeys(problems))
    sources = {source: at for at, source in enumerate(dict.fromkeys(p.source for p in unique))}
    return sorted(unique, key=lambda problem: (sources[problem.source], problem.line))


class RowChecks:
    """Findings about some rows. It notes those that it rejects; the rows are not touched."""

    def __init__(self, findings: Findings, places: Places, bad: Bools) -> None:
        self.findings, self.places, self.bad = findings, places, bad

    @property
    def good(self) -> Bools:
        return ~self.bad

    def reject(
        self, where: Bools, column: str, message: Message, rule: str = "invalid-value"
    ) -> None:
        if where.any():
            self.findings.problems += self.places.problems(where, column, message, rule)
            self.bad = self.bad | where

    def assume(self, field: str, where: Bools, shown: Labels | str, *used: Array | Labels) -> None:
        """Some rows took a default. It is `shown` so, and `used` in any of these forms."""
        if self.places.size:
            shown = Labels.filled(shown, 1) if isinstance(shown, str) else shown
            rows = where if len(shown.codes) > 1 else np.zeros(np.count_nonzero(where), np.int8)
            self.findings.input_log.assume(self.places.files[0], field, shown.take(rows))
            if used:
                self.compare_with_unused(field, where, *used)

    def compare_with_unused(self, field: str, where: Bools, *used: Array | Labels) -> None:
        """An unused column that gives these rows another value of the field is an error."""
        if self.places.size and self.places.files[0] in self.findings.input_log.unused:
            forms = (form.take(where) if isinstance(form, Labels) else form[where] for form in used)
            rows = self.places.position[where]
            self.findings.input_log.compare_with_unused(self.places.files[0], field, rows, *forms)

    def reject_repeats(self, groups: Groups, column: str) -> None:
        first = self.places.lines[groups.leader]
        self.reject(
            groups.repeated, column, lambda row: f"is also on line {first[row]}. Remove one."
        )

    def warn(self, where: Bools, column: str, message: Message, rule: str = "") -> None:
        """One warning for all the rows: it names the first, and counts the others."""
        places, rows = self.places, np.flatnonzero(where & self.good)
        if rule and self.findings.each_row:
            self.findings.warnings += places.problems(where & self.good, column, message, rule)
        elif len(rows):
            text = message if isinstance(message, str) else message(int(rows[0]))
            if len(rows) > 1 and np.ptp(places.files.codes[rows]):
                text += f" Also {len(rows) - 1:,} more, in this or other files."
            elif len(rows) > 1 and places.lines[rows[1]]:
                lines = ", ".join(str(line) for line in places.lines[rows[1:6]])
                more = f" and {len(rows) - 6:,} more" if len(rows) > 6 else ""
                text += f" Also line{'s' * (len(rows) > 2)} {lines}{more}."
            self.findings.warnings.append(places.problem(int(rows[0]), column, text, rule))

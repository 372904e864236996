"""What is wrong with the input: the place, the cause and the cure."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

MOST_LISTED = 50
_MOST_REPEATED = 3  # times that one message is given, before its lines are gathered
_MOST_LINES = 5  # that a message names after its first


class Problem(NamedTuple):
    message: str
    source: str = ""  # a file's name; empty when the cause is an option
    line: int = 0
    column: str = ""
    rule: str = "invalid-value"
    id: str = ""

    def __str__(self) -> str:
        place = f"{self.source}:{self.line}" if self.line else self.source
        return ": ".join(part for part in (place, self.column, self.message) if part)


class TwoReadingsError(ValueError):
    """A cell that can be read in two ways. Options can settle it, but a record takes none."""

    def __init__(self, cause_and_cure: str, *, options: str) -> None:
        super().__init__(f"{cause_and_cure}, or pass {options}.")
        self.without_options = f"{cause_and_cure}."


class InputError(ValueError):
    """Input that cdscalc will not price. `problems` has every one.

    The text lists the first 50, and gives a message that many rows share only once.
    """

    def __init__(self, problems: Iterable[Problem], notes: Iterable[Problem] = ()) -> None:
        self.problems = list(problems)
        self.notes = list(notes)  # what else may explain them
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self, prefix: str = "") -> list[str]:
        gathered = _gathered(self.problems)
        lines = [
            f"{prefix}{first}{and_the_lines(first.line, [other.line for other in others])}"
            for first, *others in gathered[:MOST_LISTED]
        ]
        if len(gathered) > MOST_LISTED:
            more = sum(map(len, gathered[MOST_LISTED:]))
            lines.append(f"... and {more:,} more, {len(self.problems):,} problems in all.")
        return lines + [f"note: {note}" for note in self.notes]


def _gathered(problems: list[Problem]) -> list[list[Problem]]:
    """In their order, each alone or else with the many others that say the same of one column."""
    alike: dict[tuple[str, str, str], list[Problem]] = {}
    for problem in problems:
        alike.setdefault((problem.source, problem.column, problem.message), []).append(problem)
    gathered = []
    for problem in problems:
        same = alike[problem.source, problem.column, problem.message]
        if len(same) <= _MOST_REPEATED:
            gathered.append([problem])
        elif problem is same[0]:
            gathered.append(same)
    return gathered


def and_the_lines(first: int, others: Sequence[int]) -> str:
    """A sentence on the further lines that a message is about. A wide file's line has many rows."""
    lines = list(dict.fromkeys([first, *others]))[1:]
    count = len(lines)
    if not count or not lines[0]:
        return ""
    named = ", ".join(map(str, lines[:_MOST_LINES]))
    if count > _MOST_LINES:
        named += f" and {count - _MOST_LINES:,} more"
    return f" Also line {named}." if count == 1 else f" Also lines {named}."


class EmptyTableError(InputError):
    """A file has a header, and no rows below it."""

    def __init__(self, problems: Iterable[Problem], headers: Sequence[str] = ()) -> None:
        super().__init__(problems)
        self.headers = headers


def refuse(message: str, source: str = "", line: int = 0, column: str = "") -> InputError:
    return InputError([Problem(message, source, line, column)])


def quoted(value: object) -> str:
    """A user's text inside a message."""
    text = str(value)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def listed(words: Iterable[object], last: str = "or") -> str:
    *most, final = [str(word) for word in words] or ["none"]
    return f"{', '.join(most)} {last} {final}" if most else final


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that offers the nearest known word, or nothing."""
    from difflib import get_close_matches

    by_key = {other.casefold(): other for other in known}
    key = word.casefold()
    nearest = get_close_matches(key, by_key, 1)
    if not nearest and len(key) > 2:
        nearest = [other for other in by_key if len(other) > 2 and (key in other or other in key)]
    return f" Did you mean {quoted(by_key[nearest[0]])}?" if nearest else ""


def flag_of(name: str) -> str:
    return "--" + name.rstrip("_").replace("_", "-")


def given_together(names: Iterable[str]) -> str:
    return f"{listed(names, 'and')} are given together. Give only one."


def shell_word(text: str) -> str:
    """In quotes, so that a cure can be pasted into a shell whatever the user's header holds."""
    return "'" + text.replace("'", "'\\''") + "'"


def column_option(kind: str, header: str, target: str) -> str:
    """The option that maps a header, in one kind of file alone."""
    return f"--column {shell_word(f'{kind}:{header}={target}')}"


def map_command(source: str, kind: str) -> str:
    """The command that drafts a layout for a file. It is blank for what is no file."""
    if not os.path.isfile(source):  # noqa: PTH113, since this never raises
        return ""
    is_plain = all(letter.isalnum() or letter in "./_-" for letter in source)
    return f"cdscalc map {source if is_plain else shell_word(source)} --kind {kind}"

"""What is wrong with the input: the place, the cause and the cure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

MOST_LISTED = 50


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
    """Input that cdscalc will not price. `problems` has every one; the text lists the first 50."""

    def __init__(self, problems: Iterable[Problem], notes: Iterable[Problem] = ()) -> None:
        self.problems = list(problems)
        self.notes = list(notes)  # what else may explain them
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self, prefix: str = "") -> list[str]:
        lines = [f"{prefix}{problem}" for problem in self.problems[:MOST_LISTED]]
        if len(self.problems) > MOST_LISTED:
            more = len(self.problems) - MOST_LISTED
            lines.append(f"... and {more:,} more, {len(self.problems):,} problems in all.")
        return lines + [f"note: {note}" for note in self.notes]


class EmptyTableError(InputError):
    """A file has a header, and no rows below it."""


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

"""What the user left out and what went unused, set against each other at the end of a run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Ints, Labels
from cdscalc.errors import Problem, shell_word

_MOST_NAMED = 60  # columns in one warning
_MOST_VALUES = 20  # of one field in the table
# Defaults that are worth a warning beside a column that was not understood.
_MOVE_MONEY = """
    date maturity coupon currency notional side seniority recovery weight day_count bond_frequency
    type seller_recovery
""".split()


class Suspect(NamedTuple):
    """An unused column that reads as a field. Its arrays are by position in the file."""

    header: str
    field: str
    values: Array  # as the field would hold them
    filled: Bools
    readable: bool  # whether mapping it would work
    evident: bool  # whether it can hardly be anything else


class Unused(NamedTuple):
    """The columns of one file that no field took."""

    line: int
    headers: Sequence[str]
    suspects: Sequence[Suspect] = ()
    lacking: Sequence[str] = ()  # optional fields that some of the columns could be


class InputLog:
    def __init__(self) -> None:
        self.unused: dict[str, Unused] = {}  # by file
        self.assumed: dict[tuple[str, str], dict[str, int]] = {}  # by file and field
        self.consulted: set[str] = set()  # fields and options that had a say, though not shown
        self.unused_options: dict[str, str] = {}  # options that had none, each with the reason
        self._contradicts: dict[tuple[str, str, str], bool] = {}

    def assume(self, source: str, field: str, values: Labels) -> None:
        """A default and the rows that took it. A later word on the same field replaces this one."""
        counts = np.bincount(values.codes, minlength=len(values.values)).tolist()
        pairs = zip(values.values, counts, strict=True)
        self.assumed[source, field] = {value: count for value, count in pairs if count}

    def rename_source(self, old: str, new: str) -> None:
        """File what was assumed so far under another name."""
        for field in [field for source, field in self.assumed if source == old]:
            self.assumed[new, field] = self.assumed.pop((old, field))

    def compare_with_unused(
        self, source: str, field: str, rows: Ints, *used: Array | Labels
    ) -> None:
        """Hold what was `used` on some rows, in any of its forms, against the file's suspects."""
        for suspect in self.unused[source].suspects:
            if suspect.field == field and rows.max(initial=0) < len(suspect.values):
                same = np.any([_same(suspect.values[rows], form) for form in used], 0)
                differs = bool((suspect.filled[rows] & ~same).any())
                self._contradicts[source, suspect.header, field] = differs

    def use(self, header: str) -> None:
        """A column of the user's own has served after all, as for --group-by."""
        for source, unused in self.unused.items():
            others = [other for other in unused.headers if other != header]
            self.unused[source] = unused._replace(headers=others)

    def errors(self) -> list[Problem]:
        """Unused columns that would change the result."""
        return [
            Problem(_error_text(suspect), source, unused.line, suspect.header)
            for source, unused in self.unused.items()
            for suspect in unused.suspects
            if suspect.evident and self._contradicts.get((source, suspect.header, suspect.field))
        ]

    def warnings(self, *, always: bool = False) -> list[Problem]:
        """A line for each file that has unused columns and also lacks one that moves money."""
        warnings = []
        for source, unused in self.unused.items():
            assumed, lacking = self._assumed_in(source), self._lacking_in(source)
            if unused.headers and (assumed or lacking or always):
                text = _warning_text(unused.headers, assumed, lacking)
                warnings.append(Problem(text, source, rule="assumed-value"))
        return warnings

    def _assumed_in(self, source: str) -> list[str]:
        return [
            f"{field} {'/'.join(list(values)[:3])}"
            for (file, field), values in self.assumed.items()
            if file == source and field in _MOVE_MONEY and values
        ]

    def _lacking_in(self, source: str) -> list[str]:
        """The fields that a file's unused columns could be, but for those that they agree on."""
        unused = self.unused[source]
        suspected = [
            suspect.field
            for suspect in unused.suspects
            if self._contradicts.get((source, suspect.header, suspect.field), True)
        ]
        return list(dict.fromkeys([*suspected, *unused.lacking]))

    def rows_by_default(self) -> Counter[tuple[str, str]]:
        """How many rows took each default, by its field and its value."""
        rows: Counter[tuple[str, str]] = Counter()
        for (_, field), values in self.assumed.items():
            for at, (value, count) in enumerate(values.items()):
                rows[field, value if at < _MOST_VALUES else "others"] += count
        return rows


def _same(values: Array, used: Array | Labels) -> Bools:
    if isinstance(used, Labels):
        return np.asarray(values == used.array())
    return np.isclose(values, used, 1e-4, 0) if used.dtype.kind == "f" else values == used


def _some(words: Sequence[str], most: int) -> str:
    text = ", ".join(words[:most])
    return f"{text} and {len(words) - most:,} more" if len(words) > most else text


def _warning_text(headers: Sequence[str], assumed: Sequence[str], lacking: Sequence[str]) -> str:
    sentences = [f"not used: {_some(headers, _MOST_NAMED)}."]
    if assumed:
        sentences.append(f"Assumed: {', '.join(assumed)}.")
    elif lacking:
        sentences.append(f"Not given: {_some(lacking, 4)}.")
    ignoring = shell_word(f"{headers[0]}=ignore" if len(headers) == 1 else "*=ignore")
    sentences.append(f"Map any that matters with --column, or pass --column {ignoring}.")
    return " ".join(sentences)


def _error_text(suspect: Suspect) -> str:
    header, field = suspect.header, suspect.field
    if suspect.readable:
        cure = f"Pass --column {shell_word(f'{header}={field}')}"
    else:
        cure = f"Write its values in a column {field} as --help describes"
    return (
        f"reads as the {field}, differs from what would be priced, and is not used."
        f" {cure}, or pass --column {shell_word(f'{header}=ignore')}."
    )

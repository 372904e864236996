"""Columns that give the unit, or the kind, of the quotes in another."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial

from cdscalc.arrays import Labels
from cdscalc.errors import column_option, listed, map_command, quoted
from cdscalc.findings import RowChecks
from cdscalc.formats.sheet import Cells
from cdscalc.models.kinds import IGNORE
from cdscalc.models.quantities import Quantity
from cdscalc.reading.cells import as_labels
from cdscalc.reading.column_faults import Source
from cdscalc.reading.statuses import words_of
from cdscalc.spelling.numbers import BARE, SCALED, UNIT_WORDS, UNITS, HeaderUnit, UnitWord
from cdscalc.spelling.text import is_blank, squeeze

_HEADER = (
    r"(\w+ )?(units?|uom|notation|multiplier|scale)"
    r"|(quote|quoted|quoting|quotation|price|px|spread|value|level)"
    r" (type|convention|method|style|basis|format|kind|as|in)"
)
_KINDS_OF_QUOTE = {
    "spread": "spread parspread quotedspread conventionalspread convspread running par",
    "upfront": "upfront pointsupfront upfrontpoints puf",
    "price": "price cleanprice",
}
_KIND_OF_WORD = {word: kind for kind, words in _KINDS_OF_QUOTE.items() for word in words.split()}
_MORE_UNITS = {"percentage": "%", "basispoints": "bp", "1000": "k", "1000000": "mm"}
_MOST_WORDS = 10  # distinct cells

Read = tuple[Source, Quantity, HeaderUnit]  # a column of numbers, and how it is read


def is_qualifier(header: str, cells: Cells) -> bool:
    """By its header and a telling cell, or by its cells alone."""
    if len(cells.distinct()[0]) > _MOST_WORDS:
        return False
    words = [word for word in as_labels(cells).present() if not is_blank(word)]
    telling = [word for word in words if unit_in(word) or kind_in(word)]
    if re.fullmatch(_HEADER, words_of(header)):
        return bool(telling)
    is_plain = [kind_in(word) or squeeze(word) in ("bp", "bps", "pct", "percent") for word in words]
    return (
        bool(words) and all(is_plain) and not any(squeeze(w) in ("par", "running") for w in words)
    )


def unit_in(word: str) -> UnitWord | None:
    key = word.strip() if word.strip() == "%" else squeeze(word)
    return UNITS.get(_MORE_UNITS.get(key, key))


def kind_in(word: str) -> str:
    return _KIND_OF_WORD.get(squeeze(word), "")


def reject_contradicted(
    others: Mapping[str, Cells], numbers: Mapping[str, Read], checks: RowChecks
) -> list[str]:
    """Rows that such a column says are otherwise than they are read. It returns their headers."""
    headers = [header for header, cells in others.items() if is_qualifier(header, cells)]
    for header in headers:
        words = as_labels(others[header])
        is_mixed = len({squeeze(word) for word in words.present()}) > 1
        faults: Labels = words.relabel(partial(_contradiction, header, numbers, is_mixed))
        checks.reject_with(header, faults)
    return headers


def _contradiction(header: str, numbers: Mapping[str, Read], is_mixed: bool, word: str) -> str:
    if kind := kind_in(word):
        quotes = _about(header, numbers, ("spread", "upfront", "price"))
        if not quotes or any(name.endswith(kind) for name in quotes):
            return ""
        source = numbers[quotes[0]][0]
        target = re.sub("(spread|upfront|price)$", kind, source.field)
        cause = f"is read as the {source.field}"
    elif unit := unit_in(word):
        endings = ("notional",) if unit.unit == SCALED else ("spread", "upfront", "price", "rate")
        quotes = _about(header, numbers, endings)
        if not quotes or any(_is_read_in(unit, *numbers[name][1:]) for name in quotes):
            return ""
        source = numbers[quotes[0]][0]
        unit_word = UNIT_WORDS.get(unit.unit) or {1e3: "k", 1e6: "mm", 1e9: "bn"}[unit.scale]
        target, cause = f"{source.field}_{unit_word}", "is read in another unit"
    else:
        return ""
    cure = _cure(header, source, target)
    if is_mixed:
        ignoring = column_option(source.kind, header, IGNORE)
        cure = f"Give such rows a column {target}, or if it is read rightly pass {ignoring}."
    return f"says {quoted(word)}, but {source.header} {cause}. {cure}"


def _about(header: str, numbers: Mapping[str, Read], endings: tuple[str, ...]) -> list[str]:
    """The fields that the header names, or else those that are quotes."""
    words = set(words_of(header).split()) - {"price", "spread"}
    named = [name for name in numbers if name.split("_")[-1] in words]
    return named or [name for name in numbers if name.endswith(endings)]


def _is_read_in(unit: UnitWord, quantity: Quantity, header: HeaderUnit) -> bool:
    """A rate without a unit is read beside its fellows, and is refused where that is unclear."""
    if quantity.by_column and header.unit == BARE:
        return unit.unit != UNITS["bp"].unit
    return (quantity.divisor(unit.unit), unit.scale) == (
        quantity.divisor(header.unit),
        header.scale,
    )


def _cure(header: str, source: Source, target: str) -> str:
    ignoring = column_option(source.kind, header, IGNORE)
    cures = []
    if not source.is_added:
        cures.append(column_option(source.kind, source.header, target))
    elif target.startswith("spread_"):
        cures.append(f"--spread-unit {target.removeprefix('spread_')}")
    elif command := map_command(source.sheet.source, source.kind):
        return f"Say what the file holds with {command}, or pass {ignoring}."
    return f"Pass {listed([*cures, ignoring], 'or else')}."

"""Hold a file's headers against a layout: which rule each column has, and what has changed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cdscalc.formats.sheet import Sheet
from cdscalc.models.layouts import ColumnRule, Layout
from cdscalc.reading.layouts.toml_lines import KeyPath
from cdscalc.spelling.text import as_text

_NEARLY_ALL = 0.8


class Entry(NamedTuple):
    """A layout's word on one column."""

    rule: ColumnRule
    keys: KeyPath  # where the layout has it


class Fit(NamedTuple):
    entries: dict[str, Entry]  # by the file's header
    new: list[str]  # the file's headers that the layout does not name
    gone: dict[str, KeyPath]  # the layout's that the file lacks

    @property
    def is_exact(self) -> bool:
        return not self.new and not self.gone

    @property
    def is_near(self) -> bool:
        """Whether the layout names nearly all the headers, or the file has nearly all of its."""
        shared = len(self.entries)
        fewer = shared + min(len(self.new), len(self.gone))
        return shared > 0 and shared >= _NEARLY_ALL * fewer

    @property
    def lost_if_passed_over(self) -> list[str]:
        """Where half the headers are shared, those that a guess might read otherwise."""
        if 2 * len(self.entries) < len(self.entries) + max(len(self.new), len(self.gone)):
            return []
        return [header for header, entry in self.entries.items() if _alters_its_column(entry.rule)]


def _alters_its_column(rule: ColumnRule) -> bool:
    says_how = rule.unit or rule.scale or rule.values or rule.blank or rule.sign_by
    return bool(says_how or rule.drop or rule.sign in ("reversed", "ignore"))


def header_key(header: str) -> str:
    """A header is the same in any case and spacing."""
    return " ".join(header.casefold().split())


def distinct_headers(sheet: Sheet) -> list[str]:
    """As a layout names them. A repeat is 'Date (2)', and a column without one '(column 1)'."""
    seen: Counter[str] = Counter()
    headers = []
    for position, header in enumerate(sheet.headers):
        seen[header_key(header)] += 1
        count = seen[header_key(header)]
        if not header:
            is_empty = not any(map(as_text, sheet.columns[position].distinct()[0]))
            headers.append("" if is_empty else f"(column {position + 1})")
        else:
            headers.append(header if count == 1 else f"{header} ({count})")
    return headers


def fit_of(layout: Layout, headers: Sequence[str]) -> Fit:
    named = _named(layout)
    entries, new = {}, []
    for header in filter(None, headers):
        if entry := named.get(header_key(header)) or _by_pattern(layout, header):
            entries[header] = entry
        else:
            new.append(header)
    keys = set(map(header_key, entries))
    gone = {}
    for header in (*layout.columns, *_sources(layout), *layout.ignore):
        rule, place = named[header_key(header)]
        if header_key(header) not in keys and not rule.optional:
            gone[header] = place
    met = {entry.keys for entry in entries.values()}
    for pattern, rule in layout.patterns.items():
        if not rule.optional and ("patterns", pattern) not in met:
            gone[pattern] = ("patterns", pattern)
    return Fit(entries, new, gone)


def is_known_by(layout: Layout, headers: Sequence[str]) -> bool:
    def is_met(pattern: str) -> bool:
        return any(re.fullmatch(pattern, header, re.IGNORECASE) for header in headers)

    has_every_sign = bool(layout.known_by) and all(map(is_met, layout.known_by))
    return has_every_sign and not any(map(is_met, layout.unless))


def _sources(layout: Layout) -> list[str]:
    return [header for headers in layout.joined.values() for header in headers]


def _named(layout: Layout) -> dict[str, Entry]:
    """A publisher adds and drops columns, so a layout that allows others needs none it ignores."""
    ignored = ColumnRule(optional=layout.others != "refuse")
    named = {header_key(header): Entry(ignored, ("ignore",)) for header in layout.ignore}
    for header in _sources(layout):
        named[header_key(header)] = Entry(ColumnRule(), ("joined",))
    for header, rule in layout.columns.items():
        named[header_key(header)] = Entry(rule, ("columns", header))
    return named


def _by_pattern(layout: Layout, header: str) -> Entry | None:
    for pattern, rule in layout.patterns.items():
        if match := re.fullmatch(pattern, header, re.IGNORECASE):
            templates = {"tenor": rule.tenor, "name": rule.name}
            texts = {key: match.expand(text) for key, text in templates.items() if text}
            return Entry(rule.model_copy(update=texts), ("patterns", pattern))
    return None

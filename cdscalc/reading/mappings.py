"""The mappings of --column and of cdscalc.toml, and what each did to the files of a run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cdscalc.errors import column_option, listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.formats.sheet import Sheet
from cdscalc.models.kinds import KINDS
from cdscalc.reading.headers import Headers
from cdscalc.spelling.text import squeeze


class _Mapping(NamedTuple):
    kind: str  # of the files that it reaches; blank for all
    header: str
    target: str
    is_typed: bool

    @classmethod
    def of(cls, left: str, target: str, *, is_typed: bool) -> _Mapping:
        kind, colon, header = left.partition(":")
        if colon and kind in KINDS:
            return cls(kind, header, target, is_typed)
        return cls("", left, target, is_typed)

    def __str__(self) -> str:
        return f"{self.kind}:{self.header}={self.target}".removeprefix(":")


class Mappings:
    """One that was typed outranks the desk's, and one for a kind of file outranks one for all."""

    def __init__(self, desk: Mapping[str, str], typed: Sequence[tuple[str, str]]) -> None:
        mappings = [_Mapping.of(*pair, is_typed=False) for pair in desk.items()]
        mappings += [_Mapping.of(*pair, is_typed=True) for pair in typed]
        self._mappings = sorted(mappings, key=lambda one: (one.is_typed, bool(one.kind)))
        self._met: set[tuple[str, str]] = set()  # by kind and squeezed header
        # For each mapping, a file of each kind whose reading it changed.
        self._changed: dict[_Mapping, dict[str, str]] = defaultdict(dict)

    def targets(self, kind: str, *, only_typed: bool = False) -> dict[str, str]:
        """By squeezed header."""
        chosen = self._for_kind(kind, only_typed=only_typed)
        return {key: mapping.target for key, mapping in chosen.items()}

    def _for_kind(self, kind: str, *, only_typed: bool = False) -> dict[str, _Mapping]:
        return {
            squeeze(mapping.header): mapping
            for mapping in self._mappings
            if mapping.kind in ("", kind) and (mapping.is_typed or not only_typed)
        }

    def note(self, sheet: Sheet, headers: Headers) -> None:
        kind = headers.file_rules.kind
        mappings = self._for_kind(kind)
        for header in sheet.headers:
            key = squeeze(header)
            if key and key in mappings and headers.can_map(header):
                self._met.add((kind, key))
                if headers.is_changed_by_mapping(header):
                    self._changed[mappings[key]].setdefault(kind, sheet.source)

    def finish(self, findings: Findings) -> None:
        """A mapping that was typed must have a use. One that reaches two kinds of file warns."""
        for mapping in self._mappings:
            key = squeeze(mapping.header)
            kinds: Iterable[str] = [mapping.kind] if mapping.kind else KINDS
            is_met = any((kind, key) in self._met for kind in kinds)
            if mapping.is_typed and mapping.header != "*" and not is_met:
                whose = f"the {mapping.kind}" if mapping.kind else "the files"
                message = f"{quoted(mapping)} matches no column of {whose}, or no field of theirs."
                raise refuse(message, column="--column")
        for mapping, files in self._changed.items():
            if len(files) > 1:
                cures = (column_option(kind, mapping.header, mapping.target) for kind in files)
                cause = f"{quoted(mapping)} changes {listed(files.values(), 'and')}."
                findings.warn(f"{cause} In its place, pass {listed(cures)}, or both.", "--column")

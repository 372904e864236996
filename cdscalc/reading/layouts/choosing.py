"""The layouts of one run, and the one that each file takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import PurePath

from cdscalc.errors import Problem, listed, quoted, refuse, suggestion
from cdscalc.formats.sheet import Sheet
from cdscalc.models.kinds import NO_LAYOUT
from cdscalc.models.layouts import Layout
from cdscalc.reading.layouts.fitting import distinct_headers, fit_of, header_key, is_known_by
from cdscalc.reading.layouts.stored import (
    LayoutFile,
    Stored,
    every_shipped_layout,
    shipped_layouts,
    stored_layouts,
)
from cdscalc.reading.own_output import is_own_output


class Layouts:
    """`tables` are those of the cdscalc.toml at `path`, and `asked` is what --layout gave."""

    def __init__(self, tables: Mapping[str, object], path: str, asked: Sequence[object]) -> None:
        self.own = stored_layouts(tables, LayoutFile(path))
        self.only_those_asked = NO_LAYOUT in asked
        self.asked: dict[str, Stored] = {}  # by kind
        for stored in (self._find(one) for one in asked if one != NO_LAYOUT):
            other = self.asked.setdefault(stored.layout.kind, stored)
            if other is not stored:
                names = f"{other.name} and {stored.name} are both layouts of {stored.layout.kind}"
                raise refuse(f"{names}. Give one.", column="--layout")
        self._headers = {
            header_key(header)
            for stored in (*self.own, *self.asked.values())
            for header in (*stored.layout.columns, *stored.layout.ignore)
        }

    def _find(self, asked: object) -> Stored:
        if isinstance(asked, Layout):
            return Stored(asked.description or "given", asked)
        known = {stored.name: stored for stored in self.own}
        if asked not in known:
            known = {stored.name: stored for stored in every_shipped_layout()} | known
        if not isinstance(asked, str) or asked not in known:
            hint = suggestion(str(asked), known) or " See cdscalc map --list."
            raise refuse(f"there is no layout {quoted(asked)}.{hint}", column="--layout")
        return known[asked]

    def shipped(self, name: str) -> Stored:
        return next(stored for stored in every_shipped_layout() if stored.name == name)

    def names(self, header: str) -> bool:
        """Whether one of the user's layouts has the header, which helps to find its row."""
        return header_key(header) in self._headers

    def own_for(
        self, sheet: Sheet, kinds: Sequence[str], *, of_any_kind: bool = True
    ) -> Stored | None:
        """The one that was asked for; else by the file's name; else by its headers.

        If one `of_any_kind` fits, and none of these, the file is refused.
        """
        if len(kinds) == 1 and kinds[0] in self.asked:
            return self.asked[kinds[0]]
        headers = distinct_headers(sheet)
        asked = [self.asked[kind] for kind in kinds if kind in self.asked]
        fitting = [stored for stored in asked if fit_of(stored.layout, headers).is_near]
        if fitting or self.only_those_asked:
            return _only_one(fitting, sheet)

        of_the_kind = [stored for stored in self.own if stored.layout.kind in kinds]
        by_name = [stored for stored in of_the_kind if _is_for_file(stored.layout, sheet.source)]
        chosen = by_name or [stored for stored in of_the_kind if _fits(stored.layout, headers)]
        if chosen or is_own_output(sheet):
            return _only_one(chosen, sheet)
        if of_any_kind:
            self._refuse_another_kind(sheet, headers, kinds)
        return _nearest(of_the_kind, headers)

    def resemblances(self, sheet: Sheet, kinds: Sequence[str]) -> Iterator[Problem]:
        """For a file that takes none of the user's, but may be an export that has changed."""
        if self.only_those_asked or is_own_output(sheet):
            return
        headers = distinct_headers(sheet)
        for stored in self.own:
            lost = fit_of(stored.layout, headers).lost_if_passed_over
            if lost and stored.layout.kind in kinds:
                message = (
                    f"is read without a layout, although it is half like {stored.name}, which has"
                    f" rules for {listed(lost, 'and')}. If it is that export, pass --layout"
                    f" {stored.name} to see what has changed. If not, pass --layout {NO_LAYOUT}."
                )
                yield Problem(message, sheet.source, sheet.header_line, rule="assumed-value")

    def shipped_for(self, sheet: Sheet, kind: str) -> Stored | None:
        if self.only_those_asked:
            return None
        headers = distinct_headers(sheet)
        fitting = (one for one in shipped_layouts(kind) if is_known_by(one.layout, headers))
        return next(fitting, None)

    def _refuse_another_kind(
        self, sheet: Sheet, headers: Sequence[str], kinds: Sequence[str]
    ) -> None:
        """To guess at such a file would pass over all that its owner has said of it."""
        for stored in self.own:
            if _fits(stored.layout, headers):
                message = (
                    f"has the layout {stored.name}, which is for {stored.layout.kind}, but is read"
                    f" here as {listed(kinds)}. To draft that layout anew, run cdscalc map FILE"
                    f" with --save {stored.name} --replace and the right --kind. To read the file"
                    f" without one, pass --layout {NO_LAYOUT}."
                )
                raise refuse(message, sheet.source, sheet.header_line)


def _is_for_file(layout: Layout, source: str) -> bool:
    """A pattern with a folder in it is held against the end of the path."""
    parts = PurePath(source.casefold()).parts
    for pattern in layout.files:
        wanted = PurePath(pattern.casefold()).parts
        ending = parts[-len(wanted) :]
        if len(ending) == len(wanted) and all(map(fnmatchcase, ending, wanted)):
            return True
    return False


def _fits(layout: Layout, headers: Sequence[str]) -> bool:
    if layout.known_by:
        return is_known_by(layout, headers)
    fit = fit_of(layout, headers)
    return fit.is_exact and bool(fit.entries)


def _nearest(layouts: Sequence[Stored], headers: Sequence[str]) -> Stored | None:
    """One whose export has changed. Applying it reports the difference."""
    fits = {one: fit_of(one.layout, headers) for one in layouts if not one.layout.known_by}
    near = [stored for stored, fit in fits.items() if fit.is_near]
    return min(near, key=lambda one: len(fits[one].new) + len(fits[one].gone), default=None)


def _only_one(fitting: Sequence[Stored], sheet: Sheet) -> Stored | None:
    if len(fitting) > 1:
        names = listed((f"{stored.name} ({stored.place()})" for stored in fitting), "and")
        cure = f"Choose one, as with --layout {fitting[0].name}, or give each its own files."
        raise refuse(f"fits the layouts {names}. {cure}", sheet.source, sheet.header_line)
    return fitting[0] if fitting else None

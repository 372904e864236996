"""Pillars gathered into credit curves, and the curve that each trade takes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePath
from typing import Any

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Ints, group, kept, take
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.conventions.indices import other_name
from cdscalc.errors import MOST_LISTED, listed, quoted, refuse, suggestion
from cdscalc.findings import Findings, Places, RowChecks
from cdscalc.models.columns import uniform
from cdscalc.models.record_columns import Pillars
from cdscalc.spelling.text import name_key
from cdscalc.valuation.terms import Terms

_KEYS = ("seniority", "currency", "clause")
_MOST_PILLARS = 1_000


class CreditCurves:
    """A curve for each name, seniority, currency, clause and date.

    The problems of its rows are `held` until a curve is used, since an unused one stops nothing.
    """

    def __init__(self, pillars: Pillars, held: Findings) -> None:
        rows, field = pillars.rows, pillars.rows
        self.rows = rows
        self._held = held.problems
        self._name = field.name.values.relabel(name_key)
        # A curve that does not state one of these serves any.
        self.keys = [
            column.values.replace(~column.given, uniform("", len(rows)))
            for column in (field.seniority, field.currency, field.clause)
        ]
        self._coupon = np.nan_to_num(field.for_coupon.values)
        self._identity = [self._name.codes, *(key.codes for key in self.keys), self._coupon]
        self.curves = group(*self._identity, field.date.values).in_row_order()
        self.first = self.curves.first
        self.date = field.date.values[self.first]
        self.gap = pillars.gaps[self.first]
        order = np.argsort(self.curves.of, kind="stable")
        sizes = np.bincount(self.curves.of)
        if sizes.max(initial=0) > _MOST_PILLARS:
            message = f"has a curve of over {_MOST_PILLARS:,} pillars. Is a name column missing?"
            raise refuse(message, rows.places.files[0])
        column = np.arange(len(rows)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        # The row of each pillar of each curve, padded with -1.
        self.pillars: Ints = np.full((len(sizes), sizes.max(initial=1)), -1)
        self.pillars[self.curves.of[order], column] = order
        checks = held.for_rows(rows.places, rows.bad)
        self.recovery = self._shared_recovery(checks)
        self.rows = rows.marking(checks.bad)

    def __len__(self) -> int:
        return len(self.first)

    def _shared_recovery(self, checks: RowChecks) -> Floats:
        stated, of = self.rows.recovery.values, self.curves.of
        recovery = np.full(len(self), np.nan)
        known = np.flatnonzero(~np.isnan(stated))[::-1]
        recovery[of[known]] = stated[known]
        checks.reject(
            np.abs(stated - recovery[of]) > 1e-12,
            "recovery",
            lambda row: (
                f"differs from the {recovery[of[row]] * 100:g}% of this curve's other"
                " pillars. A curve has one recovery."
            ),
        )
        return recovery

    def places(self, pillars: Ints) -> Places:
        return take(self.rows.places, pillars)

    def histories(self) -> Groups:
        """The curves that differ only in their dates."""
        return group(*(key[self.first] for key in self._identity))

    def is_latest(self) -> Bools:
        """Whether each curve is the last in its history."""
        history = self.histories()
        last = np.full(len(history.first), NO_DATE)
        np.maximum.at(last, history.of, self.date)
        return np.asarray(self.date == last[history.of])

    def label(self, curve: int) -> str:
        first = self.first[curve]
        return curve_label(self.rows.name.values[first], self.rows.seniority.values[first])

    def source(self, curve: int) -> str:
        """The file and the line where a curve starts, or else the option."""
        file, line = (
            self.rows.places.files[self.first[curve]],
            self.rows.places.lines[self.first[curve]],
        )
        return PurePath(file).name + f":{line}" * bool(line)

    def knows(self, name: str) -> bool:
        return name_key(name) in self._by_name

    def has(self, name: str) -> bool:
        return self.knows(name) or "" in self._by_name

    def only_currency(self, name: str) -> str:
        """That of all a name's curves, or nothing."""
        found = {self.keys[1][self.first[curve]] for curve in self._by_name.get(name_key(name), ())}
        return found.pop() if len(found) == 1 else ""

    def release_problems(self, used: Ints, findings: Findings) -> Bools:
        """Report what is wrong with the curves in use, and say which curves are spoilt.

        A row whose name or other keys are unreadable may belong to any curve of that name.
        """
        places, spoilt = self.rows.places, self.curves.sum(self.rows.bad) > 0
        on_line: dict[tuple[str, int], int] = {}
        for row in np.flatnonzero(self.rows.bad).tolist():
            on_line.setdefault((places.files[row], int(places.lines[row])), row)
        wanted = np.bincount(used, minlength=len(spoilt)) > 0
        names = self._name.codes[self.first]
        for problem in self._held:
            row = on_line[problem.source, problem.line]
            if problem.column == "name":
                if not findings.each_row:
                    raise findings.stop(*self._held)
                findings.problems.append(problem)
            affected = self.curves.of[row : row + 1]
            if problem.column in (*_KEYS, "date", ""):
                affected = np.flatnonzero(names == self._name.codes[row])
            spoilt[affected] = True
            if wanted[affected].any():
                findings.problems.append(problem)
        return spoilt

    def warn_if_stale(self, curve: Ints, date: Ints, findings: Findings) -> None:
        """Some curves, each with the date that it is used for."""
        used = group(curve).first
        own, wanted = self.date[curve[used]], date[used]
        findings.for_rows(self.places(self.first[curve[used]])).warn(
            (own != NO_DATE) & (own < wanted),
            "date",
            lambda row: f"the curve is from {iso(own[row])}, and is used for {iso(wanted[row])}.",
            "stale-market-data",
        )

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        index: dict[str, list[int]] = {}
        for column in (self.rows.name, self.rows.short_name, self.rows.red_code):
            found: dict[str, list[int]] = defaultdict(list)
            for curve, key in enumerate(column.values.take(self.first).array().tolist()):
                if key or column is self.rows.name:
                    found[name_key(key)].append(curve)
            index = {**found, **index}
        return index

    @cached_property
    def _described(self) -> list[tuple[Any, ...]]:
        keys = (key.take(self.first).array().tolist() for key in self.keys)
        return list(zip(*keys, self.date.tolist(), strict=True))

    def match(self, terms: Terms, findings: Findings) -> Ints:
        """Each row's curve. One that has none, or two, is rejected and gets -1."""
        columns = (terms.name, terms.red_code, terms.seniority, terms.currency, terms.clause)
        coupon = terms.coupon * self._coupon.any()
        asks = group(*(column.codes for column in columns), terms.date, coupon)
        wanted = zip(*(column.take(asks.first).array().tolist() for column in columns), strict=True)
        # Suggestions are slow in a long list, and only the first few are ever read.
        hints = iter(range(MOST_LISTED))
        answers = [
            self._find(hints, int(terms.date[row]), coupon[row], *ask)
            for ask, row in zip(wanted, asks.first.tolist(), strict=True)
        ]
        curves = np.array([-1 if isinstance(a, str) else a for a in answers], np.int64)[asks.of]
        findings.for_rows(terms.places).reject(
            curves < 0, "name", lambda row: str(answers[asks.of[row]]), "missing-curve"
        )
        self._account(kept(terms, curves >= 0), self.first[curves[curves >= 0]], findings)
        return curves

    def _account(self, terms: Terms, pillar: Ints, findings: Findings) -> None:
        """For the keys that only one side states, or that only one side's file was read for."""
        field, own = self.rows, (terms.seniority, terms.currency, terms.clause)
        stated = [c.name for c in (field.name, field.red_code, field.clause) if c.given.any()]
        findings.input_log.consulted.update(stated)
        if "seniority" not in terms.present and field.seniority.given.any():
            findings.for_rows(terms.places).compare_with_unused(
                "seniority", terms.is_live, terms.seniority
            )
        for name, key, wanted in zip(_KEYS, self.keys, own, strict=True):
            if len(self.rows.places.files.values) == 1 and any(wanted.values):
                findings.for_rows(self.places(pillar)).compare_with_unused(
                    name, key.take(pillar).equals(""), wanted
                )

    def _find(
        self, hints: Iterator[int], date: int, coupon: float, name: str, red_code: str, *keys: str
    ) -> int | str:
        index, described = self._by_name, self._described
        found = (
            index.get(name_key(name))
            or (red_code and index.get(name_key(red_code)))
            or index.get(name_key(other_name(name, date)))
            or index.get("")
        )
        if not found and not name:
            if len(self._name.values) > 1:
                return "is missing, and is needed to find a curve."
            found = list(range(len(described)))
        if not found:
            known = self.rows.name.values.values
            hint = "" if next(hints, None) is None else suggestion(name, known)
            return f"there is no curve for {quoted(name)}.{hint or ' Add one to the curve file.'}"
        for at, key in enumerate(keys):
            fits = [curve for curve in found if not key or described[curve][at] in (key, "")]
            if _KEYS[at] == "clause" and not fits:
                fits = [c for c in found if described[c][at].rstrip("14") == key.rstrip("14")]
            if not fits:
                have = listed(dict.fromkeys(described[curve][at] for curve in found), "and")
                cure = f"Add it, or check the {_KEYS[at]}."
                return f"{quoted(name)} has no {key} curve, only {have}. {cure}"
            found = fits
        days = [described[curve][-1] for curve in found]
        latest = max((day for day in days if day <= date), default=None)
        if latest is None:
            when = f"{iso(min(days))}, after {iso(date)}"
            return f"the curve of {quoted(name)} is for {when}. Check --date."
        found = [curve for curve, day in zip(found, days, strict=True) if day == latest]
        if len(found) > 1:
            distance = np.abs(self._coupon[self.first[found]] - np.nan_to_num(coupon))
            found = np.array(found)[distance == distance.min()].tolist()
        if len(found) > 1:
            lines = listed(self.rows.places.lines[self.first[found]].tolist(), "and")
            return (
                f"{quoted(name)} matches the curves on lines {lines} of"
                f" {self.rows.places.files[self.first[found[0]]]}."
                " Give the trade a clause, or remove one."
            )
        return found[0]


def curve_label(name: str, seniority: str) -> str:
    return f"{name} {seniority * (seniority != 'senior')}".strip()

"""Finding the one credit curve that a trade means, or saying why there is none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels
from cdscalc.conventions.indices import other_name
from cdscalc.days import iso
from cdscalc.errors import MOST_LISTED, listed, quoted, suggestion
from cdscalc.models.record_columns import CurveColumns
from cdscalc.spelling.text import name_key

UNNAMED = ""  # a curve without a name serves any


class Keys(NamedTuple):
    """What tells one name's curves apart. A curve that leaves one blank serves any."""

    seniority: Labels
    currency: Labels
    clause: Labels


class Wanted(NamedTuple):
    """What a trade asks of its curve."""

    name: str
    code: str  # a RED code, a ticker, an ISIN or a CUSIP
    seniority: str
    currency: str
    clause: str
    date: int
    coupon: float


class CurveIndex:
    """`first` is the first row of each curve. `keys` and `for_coupon` have a value for each."""

    def __init__(self, rows: CurveColumns, first: Ints, keys: Keys, for_coupon: Floats) -> None:
        self._rows = rows
        self._first = first
        self._keys = {key: labels.array().tolist() for key, labels in keys._asdict().items()}
        self._dates: list[int] = rows.date.values[first].tolist()
        self._for_coupon = for_coupon

    @cached_property
    def by_name(self) -> dict[str, list[int]]:
        """The curves of each name, short name and code. A full name outranks the others."""
        rows = self._rows
        codes = (rows.codes.labels(code, len(rows)) for code in rows.codes)
        index: dict[str, list[int]] = {}
        for names in (*codes, rows.red_code.values, rows.short_name.values):
            index |= self._by(names)
        index.pop(UNNAMED, None)
        return index | self._by(self._rows.name.values)

    def _by(self, names: Labels) -> dict[str, list[int]]:
        curves: dict[str, list[int]] = defaultdict(list)
        for curve, key in enumerate(names.take(self._first).array().tolist()):
            curves[name_key(key) if key else UNNAMED].append(curve)
        return dict(curves)

    def currencies(self, name: str) -> set[str]:
        return {self._keys["currency"][curve] for curve in self.by_name.get(name_key(name), ())}

    def find_each(self, asked: Iterable[Wanted]) -> list[int | str]:
        """For each, its curve, or else why it has none."""
        answers: list[int | str] = []
        unknown_names = 0
        for wanted in asked:
            if curves := self._of_name(wanted):
                answers.append(self._one_of(curves, wanted))
            elif not wanted.name and self._has_several_names:
                answers.append("is missing, and is needed to find a curve.")
            else:
                # Suggestions are slow in a long list, and only the first few are ever read.
                answers.append(self._why_unknown(wanted.name, suggest=unknown_names < MOST_LISTED))
                unknown_names += 1
        return answers

    @cached_property
    def _has_several_names(self) -> bool:
        return len({name_key(name) for name in self._rows.name.values.values}) > 1

    def _of_name(self, wanted: Wanted) -> list[int]:
        curves = self.by_name.get(name_key(wanted.name))
        if not curves and wanted.code:
            curves = self.by_name.get(name_key(wanted.code))
        if not curves:
            curves = self.by_name.get(name_key(other_name(wanted.name, wanted.date)))
        if not curves:
            curves = self.by_name.get(UNNAMED)
        if not curves and not wanted.name and not self._has_several_names:
            curves = list(range(len(self._first)))
        return curves or []

    def _why_unknown(self, name: str, *, suggest: bool) -> str:
        hint = suggestion(name, self._rows.name.values.values) if suggest else ""
        return f"there is no curve for {quoted(name)}.{hint or ' Add one to the curve file.'}"

    def _one_of(self, curves: list[int], wanted: Wanted) -> int | str:
        """Among the curves of one name."""
        for key, stated in self._keys.items():
            value = getattr(wanted, key)
            serving = self._serving(curves, key, value)
            if not serving:
                others = listed(dict.fromkeys(stated[curve] for curve in curves), "and")
                cure = f"Add it, or check the {key}."
                return f"{quoted(wanted.name)} has no {value} curve, only {others}. {cure}"
            curves = serving

        dates = [self._dates[curve] for curve in curves]
        latest = max((date for date in dates if date <= wanted.date), default=None)
        if latest is None:
            when = f"{iso(min(dates))}, after {iso(wanted.date)}"
            return f"the curve of {quoted(wanted.name)} is for {when}. Check --date."
        curves = [curve for curve in curves if self._dates[curve] == latest]

        if len(curves) > 1:
            distance = np.abs(self._for_coupon[curves] - np.nan_to_num(wanted.coupon))
            curves = np.array(curves)[distance == distance.min()].tolist()
        return curves[0] if len(curves) == 1 else self._why_ambiguous(wanted.name, curves)

    def _serving(self, curves: list[int], key: str, value: str) -> list[int]:
        if not value:
            return curves
        stated = self._keys[key]
        serving = [curve for curve in curves if stated[curve] in (value, "")]
        if key == "clause" and not serving:
            # A clause under the 2014 definitions and the same under those of 2003 stand in.
            return [curve for curve in curves if stated[curve].rstrip("14") == value.rstrip("14")]
        return serving

    def _why_ambiguous(self, name: str, curves: list[int]) -> str:
        places = self._rows.places
        first = self._first[curves]
        lines = listed(places.lines[first].tolist(), "and")
        return (
            f"{quoted(name)} matches the curves on lines {lines} of {places.files[first[0]]}."
            " Give the trade a clause, or remove one."
        )

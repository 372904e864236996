"""Finding the one credit curve that a trade means, or saying why there is none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels
from cdscalc.conventions.dates import is_tenor, resolve_maturity
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import tenor_start
from cdscalc.days import NO_DATE, iso
from cdscalc.errors import MOST_LISTED, listed, quoted, suggestion
from cdscalc.models.record_columns import CurveColumns
from cdscalc.spelling.text import name_key

UNNAMED = ""  # a curve without a name serves any


class Keys(NamedTuple):
    """What tells one name's curves apart. A curve that leaves one blank serves any."""

    seniority: Labels
    currency: Labels
    clause: Labels


class Listing(NamedTuple):
    """A row for each curve."""

    first: Ints  # its first row
    keys: Keys
    for_coupon: Floats
    for_maturity: Ints  # the one contract that an index's level serves, or 0
    is_traded: Bools  # whether it is from the tape, and so gives way to any other
    version: Ints
    pillars: Ints  # its rows, padded with negative numbers


class WantedIndex(NamedTuple):
    family: str
    series: int  # 0 if neither the name nor the maturity fixes one
    version: int
    maturity: int
    names_series: bool
    on_the_run: int


class Wanted(NamedTuple):
    """What a trade asks of its curve."""

    name: str
    code: str  # a RED code, a ticker, an ISIN or a CUSIP
    seniority: str
    currency: str
    clause: str
    date: int
    coupon: float
    contract: WantedIndex | None


def wanted_indices(names: Labels, maturity: Ints, date: Ints) -> list[WantedIndex | None]:
    """None for a company."""
    family, *numbers = IndexContracts.of(names, maturity, date)
    assert isinstance(family, Labels)
    rows = zip(family.array().tolist(), *(np.asarray(n).tolist() for n in numbers), strict=True)
    return [WantedIndex._make(row) if row[0] else None for row in rows]


class _Ambiguous(str):
    """Why a trade has two curves, which no other curve may settle in silence."""


class CurveIndex:
    def __init__(self, rows: CurveColumns, listing: Listing) -> None:
        self._rows = rows
        self._listing = listing
        self._first = listing.first
        self._keys = {
            key: column.array().tolist() for key, column in listing.keys._asdict().items()
        }
        self._dates: list[int] = rows.date.values[listing.first].tolist()

    @cached_property
    def by_name(self) -> dict[str, list[int]]:
        """The user's own curves."""
        return self._by_any_name(np.flatnonzero(~self._listing.is_traded))

    @cached_property
    def traded_by_name(self) -> dict[str, list[int]]:
        """The tape's levels. An index's are under its family."""
        return self._by_any_name(np.flatnonzero(self._listing.is_traded))

    def _by_any_name(self, curves: Ints) -> dict[str, list[int]]:
        """The curves of each name, short name and code. A full name outranks the others."""
        rows = self._rows
        codes = (rows.codes.labels(code, len(rows)) for code in rows.codes)
        index: dict[str, list[int]] = {}
        for names in (*codes, rows.red_code.values, rows.short_name.values):
            index |= self._by(names, curves)
        index.pop(UNNAMED, None)
        return index | self._by(rows.name.values, curves)

    def _by(self, names: Labels, curves: Ints) -> dict[str, list[int]]:
        keys = names.relabel(name_key).take(self._first[curves]).array().tolist()
        by_key: dict[str, list[int]] = defaultdict(list)
        for curve, key in zip(curves.tolist(), keys, strict=True):
            by_key[key].append(curve)
        return dict(by_key)

    def currencies(self, name: str) -> set[str]:
        curves = self.by_name.get(name_key(name)) or self.traded_by_name.get(name_key(name), [])
        return {self._keys["currency"][curve] for curve in curves}

    def find_each(self, asked: Iterable[Wanted]) -> list[int | str]:
        """For each, its curve, or else why it has none."""
        answers: list[int | str] = []
        unknown_names = 0
        for wanted in asked:
            answer = self._find(wanted)
            if answer is not None:
                answers.append(answer)
            elif not wanted.name and self._has_several_names:
                answers.append("is missing, and is needed to find a curve.")
            else:
                # Suggestions are slow in a long list, and only the first few are ever read.
                answers.append(self._why_unknown(wanted, suggest=unknown_names < MOST_LISTED))
                unknown_names += 1
        return answers

    @cached_property
    def _has_several_names(self) -> bool:
        return len({name_key(name) for name in self._rows.name.values.values}) > 1

    def _find(self, wanted: Wanted) -> int | str | None:
        """The latest curve that is right for it. Of those of one day, the user's comes first."""
        own = [self._one_of(curves, wanted) for curves in self._own_choices(wanted)]
        traded = [self._one_of(curves, wanted) for curves in self._traded_choices(wanted)]
        has_level = any(isinstance(answer, int) for answer in traded)
        if wanted.contract and has_level:
            own = [c for c in own if isinstance(c, str) or self._spans(c, wanted.contract, wanted)]
        answers = [*own, *traded]
        for answer in own:
            if isinstance(answer, _Ambiguous):
                return answer
        if not any(isinstance(answer, int) for answer in answers):
            answers += [self._one_of(curves, wanted) for curves in self._stand_ins(wanted)]
        curves = [answer for answer in answers if isinstance(answer, int)]
        if not curves:
            return answers[0] if answers else None
        dates = [self._dates[curve] for curve in curves]
        return curves[int(np.argmax([wanted.date if day == NO_DATE else day for day in dates]))]

    def _named(self, *names: str) -> list[list[int]]:
        keys = dict.fromkeys(name_key(name) for name in names if name)
        return [self.by_name[key] for key in keys if key in self.by_name]

    def _own_choices(self, wanted: Wanted) -> list[list[int]]:
        """Each is the curves of one name."""
        if wanted.contract:
            choices = self._of_series(wanted.contract, wanted.name) or self._named(wanted.code)
            has_stand_in = bool(self._stand_ins(wanted))
        else:
            choices = self._named(wanted.name, wanted.code)[:1]
            has_stand_in = False
        if choices or has_stand_in:
            return choices
        if UNNAMED in self.by_name:
            return [self.by_name[UNNAMED]]
        if not wanted.name and not self._has_several_names:
            return [list(range(len(self._first)))]
        return []

    def _of_series(self, contract: WantedIndex, name: str) -> list[list[int]]:
        """A curve under the family's name is that of the series on the run, or of its dates."""
        of_series = f"{contract.family} {contract.series or contract.on_the_run}"
        if contract.series in (0, contract.on_the_run):
            return self._named(name, of_series, contract.family)
        choices = self._named(of_series)
        for curves in self._named(contract.family):
            pillars = self._listing.pillars[curves]
            is_stated = (self._rows.maturity.values[pillars] == contract.maturity) & (pillars >= 0)
            if is_stated.any():
                choices.append(np.array(curves)[is_stated.any(1)].tolist())
        return choices

    def _stand_ins(self, wanted: Wanted) -> list[list[int]]:
        """A trade that names no series may make do with the one on the run, under a warning."""
        contract = wanted.contract
        if not contract or contract.names_series:
            return []
        return self._named(contract.family, f"{contract.family} {contract.on_the_run}")

    def _traded_choices(self, wanted: Wanted) -> list[list[int]]:
        if not wanted.contract:
            keys = [name_key(name) for name in (wanted.name, wanted.code) if name]
            return [self.traded_by_name[key] for key in keys if key in self.traded_by_name][:1]
        of_family = np.array(self.traded_by_name.get(name_key(wanted.contract.family), ()), int)
        levels = of_family[self._listing.for_maturity[of_family] == wanted.contract.maturity]
        return [levels.tolist()] if len(levels) else []

    def _spans(self, curve: int, contract: WantedIndex, wanted: Wanted) -> bool:
        """Whether a maturity lies within a curve's pillars. One without a name serves any."""
        rows = self._listing.pillars[curve][self._listing.pillars[curve] >= 0]
        names, stated = self._rows.name.values.take(rows), self._rows.maturity.values[rows]
        if not names[0] or self._rows.bad[rows].any():
            return True
        start = tenor_start(names, np.full(len(rows), wanted.date))
        ends = resolve_maturity(stated, start) if is_tenor(stated).any() else stated
        return bool(ends.min() <= contract.maturity <= ends.max())

    def _why_unknown(self, wanted: Wanted, *, suggest: bool) -> str:
        name, contract = wanted.name, wanted.contract
        if contract and self.traded_by_name:
            return (
                f"{quoted(name)} to {iso(contract.maturity)} has no level on the tape."
                " Fetch more days, or give its quote in --curves or as market_spread."
            )
        hint = suggestion(name, self._rows.name.values.values) if suggest else ""
        cure = "Add one to the curve file." if self.by_name else "Give one with --curves."
        return f"there is no curve for {quoted(name)}.{hint or f' {cure}'}"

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
            return self._why_too_late(curves[0], min(dates), wanted)
        curves = [curve for curve in curves if self._dates[curve] == latest]

        if len(curves) > 1:
            distance = np.abs(self._listing.for_coupon[curves] - np.nan_to_num(wanted.coupon))
            curves = np.array(curves)[distance == distance.min()].tolist()
            version = self._listing.version[curves]
            curves = np.array(curves)[version == version.max()].tolist()
        return (
            curves[0] if len(curves) == 1 else _Ambiguous(self._why_ambiguous(wanted.name, curves))
        )

    def _why_too_late(self, curve: int, first_day: int, wanted: Wanted) -> str:
        name, when = quoted(wanted.name), f"{iso(first_day)}, after {iso(wanted.date)}"
        if self._listing.is_traded[curve]:
            cure = "Fetch earlier days, or give that day's quote in --curves."
            return f"the tape's first level of {name} is for {when}. {cure}"
        return f"the curve of {name} is for {when}. Check --date."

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

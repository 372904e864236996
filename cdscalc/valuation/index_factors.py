"""What the market says of each index's factor and version, day by day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, group, take
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import is_index
from cdscalc.days import NO_DATE
from cdscalc.engine.traded_factors import SAME_FACTOR


class Versions(NamedTuple):
    """A row each. What is not known is NaN, or a version of 0."""

    factor: Floats
    version: Ints
    on_tape: Floats  # the factor there, if the user's curves state another

    @classmethod
    def unknown(cls, count: int) -> Versions:
        return cls(np.full(count, np.nan), np.zeros(count, np.int64), np.full(count, np.nan))


class VersionChange(NamedTuple):
    """A member has defaulted, and its index trades without it from the day `after`."""

    before: int  # the market's last day with the old version
    after: int
    fall: float  # in the factor; NaN where the market gives versions alone
    old_version: int


class FactorHistory(NamedTuple):
    start: int  # the first day of which the market says anything
    changes: list[VersionChange]
    rises: list[int]  # the days on which it goes back to an older version, which cannot be


class _History(NamedTuple):
    """One series, with a row for each day on which the market gives its factor or version."""

    date: Ints  # rising, after any NO_DATE, which serves every day
    factor: Floats
    version: Ints
    on_tape: Floats
    is_of_tape: bool  # whether the user's curves say nothing of it

    def position_on(self, date: int) -> int:
        """Of the latest row up to a day, or -1."""
        return int(np.searchsorted(self.date, date, "right")) - 1

    def changes(self, until: int) -> list[VersionChange]:
        version = self.version
        changes = []
        for at in range(self.position_on(until)):
            fall = float(self.factor[at] - self.factor[at + 1])
            has_fallen = fall > SAME_FACTOR
            is_newer = 0 < version[at] < version[at + 1]
            if (has_fallen or is_newer) and self.date[at] != NO_DATE:
                before, after = self.date[at : at + 2].tolist()
                fall = fall if has_fallen else np.nan
                changes.append(VersionChange(before, after, fall, int(version[at])))
        return changes

    def rises(self, until: int) -> list[int]:
        is_older = (np.diff(self.version) < 0) & (self.version[1:] > 0)
        has_risen = is_older | (np.diff(self.factor) > SAME_FACTOR)
        return [day for day in self.date[1:][has_risen].tolist() if day <= until]


class IndexFactors:
    """A series is known by its family and the maturity of its 5Y, since the tape names none.

    The arguments have a row for each pillar. One that `yields` gives way to any other of its day.
    """

    def __init__(
        self, contracts: IndexContracts, date: Ints, factor: Floats, yields: Bools
    ) -> None:
        self._histories: dict[tuple[str, int], _History] = {}
        rows = np.flatnonzero(contracts.is_index & (~np.isnan(factor) | (contracts.version > 0)))
        # A level from the tape has the factor of its own maturity, whatever series that may be.
        key = np.where(yields, contracts.maturity, contracts.five_year_maturity)
        series = group(contracts.family.codes[rows], key[rows])
        for number, first in enumerate(rows[series.first].tolist()):
            own = rows[series.of == number]
            self._histories[contracts.family[first], int(key[first])] = _history(
                date[own], factor[own], contracts.version[own], yields[own]
            )

    def __bool__(self) -> bool:
        return bool(self._histories)

    def _histories_of(self, names: Labels, maturity: Ints, date: Ints) -> list[_History | None]:
        """That of each contract's series, but a longer one on the tape changes when it trades."""
        contracts = IndexContracts.of(names, maturity, date)
        five_years = contracts.five_year_maturity.tolist()
        on_tape = IndexContracts.of(contracts.family, maturity, date).series
        histories = []
        for row, family in enumerate(contracts.family.array().tolist()):
            of_series = self._histories.get((family, five_years[row]))
            own = self._histories.get((family, int(maturity[row])))
            is_own_series = on_tape[row] == contracts.series[row]
            prefers_own = is_own_series and own and of_series and of_series.is_of_tape
            histories.append(own if prefers_own else of_series or own)
        return histories

    def on(self, names: Labels, maturity: Ints, date: Ints) -> Versions:
        """Of some contracts, each on its own day."""
        on_index = is_index(names)  # All the companies' rows are alike here.
        alike = group(*(np.where(on_index, key, -1) for key in (names.codes, maturity, date)))
        dates = date[alike.first]
        histories = self._histories_of(names.take(alike.first), maturity[alike.first], dates)
        known = Versions.unknown(len(dates))
        for row, history in enumerate(histories):
            if history and (at := history.position_on(dates[row])) >= 0:
                known.factor[row], known.version[row] = history.factor[at], history.version[at]
                known.on_tape[row] = history.on_tape[at]
        return take(known, alike.of)

    def history(self, name: str, maturity: int, until: int) -> FactorHistory:
        """That of one contract, up to a day."""
        names = Labels.filled(name, 1)
        (history,) = self._histories_of(names, np.array([maturity]), np.array([until]))
        if history is None:
            return FactorHistory(until, [], [])
        return FactorHistory(int(history.date[0]), history.changes(until), history.rises(until))

    def fall_since(self, names: Labels, maturity: Ints, trade_date: Ints, date: int) -> Floats:
        """How much higher each trade's factor was on its trade date; NaN if by an unknown sum."""
        higher = np.zeros(len(maturity))
        rows = np.flatnonzero(is_index(names) & (trade_date != NO_DATE))
        alike = group(names.codes[rows], maturity[rows])
        for number, first in enumerate(rows[alike.first].tolist()):
            own = rows[alike.of == number]
            for change in self.history(names[first], int(maturity[first]), date).changes:
                higher[own[trade_date[own] < change.after]] += change.fall
        return higher


def _history(date: Ints, factor: Floats, version: Ints, yields: Bools) -> _History:
    """On each day, the latest version counts, and the user's word before the tape's."""
    days = group(np.where(date == NO_DATE, -1, date))
    latest = np.zeros(len(days.first), np.int64)
    np.maximum.at(latest, days.of, version)
    stated, on_tape = np.full((2, len(days.first)), np.nan)
    for row in np.flatnonzero(~np.isnan(factor)).tolist():
        if yields[row]:
            on_tape[days.of[row]] = factor[row]
        elif version[row] == latest[days.of[row]]:
            stated[days.of[row]] = factor[row]
    unstated = np.where(latest > 0, _factors_of_versions(latest, on_tape), on_tape)
    of_day = np.where(np.isnan(stated), unstated, stated)
    # A day on which only a version is known keeps the factor that the version had before.
    for day in np.flatnonzero(np.isnan(of_day[1:]) & (np.diff(latest) <= 0)).tolist():
        of_day[day + 1] = of_day[day]
    contradicted = np.where(np.abs(stated - on_tape) > SAME_FACTOR, on_tape, np.nan)
    return _History(date[days.first], of_day, latest, contradicted, bool(yields.all()))


def _factors_of_versions(version: Ints, on_tape: Floats) -> Floats:
    """The tape's factor for each day's version, which a desk may change a day early or late."""
    factors = np.unique(on_tape[~np.isnan(on_tape)])[::-1]
    has_both = (version > 0) & ~np.isnan(on_tape)
    if not has_both.any():
        return np.full(len(version), np.nan)
    first_version = 1
    if factors[0] < 1:  # The tape began after some defaults, so most days must say how many.
        falls = np.searchsorted(-factors, -on_tape[has_both])
        first_version = max(round(float(np.median(version[has_both] - falls))), 2)
    position = version - first_version
    is_known = (position >= 0) & (position < len(factors))
    known = np.where(is_known, factors[position.clip(0, len(factors) - 1)], np.nan)
    return np.where(version == 1, 1.0, known)

"""What the market says of each index's factor and version, day by day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, group
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.days import NO_DATE
from cdscalc.engine.traded_factors import SAME_FACTOR


class Versions(NamedTuple):
    """A row each. What is not known is NaN, or a version of 0."""

    factor: Floats
    version: Ints


class VersionChange(NamedTuple):
    """A member has defaulted, and its index trades without it from the day `after`."""

    before: int  # the market's last day with the old version
    after: int
    old_factor: float  # NaN where the market gives versions alone
    new_factor: float
    old_version: int


class FactorHistory(NamedTuple):
    start: int  # the first day of which the market says anything
    changes: list[VersionChange]


class _History(NamedTuple):
    """One series, with a row for each day on which the market gives its factor or version."""

    date: Ints  # rising, after any NO_DATE, which serves every day
    factor: Floats
    version: Ints

    def position_on(self, date: int) -> int:
        """Of the latest row up to a day, or -1."""
        return int(np.searchsorted(self.date, date, "right")) - 1

    def changes(self, until: int) -> list[VersionChange]:
        return [
            VersionChange(
                before=int(self.date[at]),
                after=int(self.date[at + 1]),
                old_factor=float(self.factor[at]),
                new_factor=float(self.factor[at + 1]),
                old_version=int(self.version[at]),
            )
            for at in range(self.position_on(until))
            if self.date[at] != NO_DATE
            and (
                self.factor[at] - self.factor[at + 1] > SAME_FACTOR
                or 0 < self.version[at] < self.version[at + 1]
            )
        ]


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

    def _history_of(self, contracts: IndexContracts, row: int, five_years: Ints) -> _History | None:
        family = contracts.family[row]
        of_series = self._histories.get((family, int(five_years[row])))
        return of_series or self._histories.get((family, int(contracts.maturity[row])))

    def on(self, names: Labels, maturity: Ints, date: Ints) -> Versions:
        """Of some contracts, each on its own day."""
        alike = group(names.codes, maturity, date)
        dates = date[alike.first]
        contracts = IndexContracts.of(names.take(alike.first), maturity[alike.first], dates)
        five_years = contracts.five_year_maturity
        known = Versions(np.full(len(dates), np.nan), np.zeros(len(dates), np.int64))
        for row in np.flatnonzero(contracts.is_index).tolist():
            history = self._history_of(contracts, row, five_years)
            if history and (at := history.position_on(dates[row])) >= 0:
                known.factor[row], known.version[row] = history.factor[at], history.version[at]
        return Versions(known.factor[alike.of], known.version[alike.of])

    def history(self, name: str, maturity: int, until: int) -> FactorHistory:
        """That of one contract, up to a day."""
        names = Labels.filled(name, 1)
        contract = IndexContracts.of(names, np.array([maturity]), np.array([until]))
        history = self._history_of(contract, 0, contract.five_year_maturity)
        if history is None:
            return FactorHistory(until, [])
        return FactorHistory(int(history.date[0]), history.changes(until))


def _history(date: Ints, factor: Floats, version: Ints, yields: Bools) -> _History:
    """On each day, the latest version counts, and the user's word before the tape's."""
    days = group(np.where(date == NO_DATE, -1, date))
    latest_version = np.zeros(len(days.first), np.int64)
    np.maximum.at(latest_version, days.of, version)
    of_day = np.full(len(days.first), np.nan)
    for row in np.lexsort((version, ~yields)).tolist():
        if not np.isnan(factor[row]):
            of_day[days.of[row]] = factor[row]
    # A day on which only a version is known keeps the factor that the version had before.
    for day in np.flatnonzero(np.isnan(of_day[1:]) & (np.diff(latest_version) <= 0)).tolist():
        of_day[day + 1] = of_day[day]
    return _History(date[days.first], of_day, latest_version)

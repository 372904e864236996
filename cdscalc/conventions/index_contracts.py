"""What a name and a maturity come to, for an index: a family, a series, a version, a contract."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Ints, Labels
from cdscalc.conventions.dates import IMM_DAY, imm_day_of, month_of
from cdscalc.conventions.indices import (
    MONTHS_BETWEEN_ROLLS,
    SEPTEMBER_2013,
    USUAL_YEARS,
    index_term,
    last_roll,
)
from cdscalc.days import NO_DATE
from cdscalc.spelling.indices import IndexName, index_name

_LONGER_YEARS = (7, 10)
_MONTHS_FROM_ROLL_TO_IMM = 3  # A series of March ends in June, and one of September in December.


class IndexContracts(NamedTuple):
    """A row each. A company has no family, and a number that is not known is 0."""

    family: Labels
    series: Ints  # that of the name, or else the one that the maturity fixes
    version: Ints
    maturity: Ints
    names_series: Bools
    on_the_run: Ints  # the family's series on the row's date

    @classmethod
    def of(cls, names: Labels, maturity: Ints, date: Ints) -> IndexContracts:
        """A maturity is a 5Y's, or else a 7Y's or a 10Y's: the first whose series has begun."""
        family = names.relabel(lambda name: getattr(index_name(name), "family", ""))
        named = names.map(lambda name: getattr(index_name(name), "series", 0), np.int64)
        is_index = ~family.equals("")
        roll_day = np.nan_to_num(index_term(family, "roll_day"), nan=IMM_DAY).astype(np.int64)
        on_the_run = _series_of_roll(family, month_of(last_roll(date, roll_day)))
        series = named
        for years in (USUAL_YEARS, *_LONGER_YEARS):
            candidate = _series_ending_on(family, maturity, years)
            series = np.where((series == 0) & (candidate <= on_the_run), candidate, series)
        return cls(
            family=family,
            series=np.where(is_index, series, 0),
            version=names.map(lambda name: getattr(index_name(name), "version", 0), np.int64),
            maturity=maturity,
            names_series=named > 0,
            on_the_run=np.where(is_index, on_the_run, 0),
        )

    @classmethod
    def of_companies(cls, count: int) -> IndexContracts:
        """For so many rows that are on no index. It takes no memory."""
        zeros = np.broadcast_to(np.int64(0), count)
        return cls(Labels([""], zeros), zeros, zeros, zeros, np.broadcast_to(False, count), zeros)

    def are_of(self, index: IndexName) -> Bools:
        """Whether each is of that family and series."""
        return np.asarray(self.family.equals(index.family) & (self.series == index.series))

    @property
    def is_index(self) -> Bools:
        return ~self.family.equals("")

    @property
    def start(self) -> Ints:
        """The day on which each series first traded, or NO_DATE."""
        roll_day = np.nan_to_num(index_term(self.family, "roll_day")).astype(np.int64)
        first_day = imm_day_of(self._roll_month) + roll_day - IMM_DAY
        return np.where(self.series > 0, first_day, NO_DATE)

    @property
    def five_year_maturity(self) -> Ints:
        """That of the 5Y of each series. Without a series, the contract's own."""
        month = self._roll_month + 12 * USUAL_YEARS + _MONTHS_FROM_ROLL_TO_IMM
        return np.where(self.series > 0, imm_day_of(month), self.maturity)

    @property
    def years(self) -> Ints:
        """The tenor that each contract had when its series began, or 0 if it is no whole one."""
        months = month_of(self.maturity) - self._roll_month - _MONTHS_FROM_ROLL_TO_IMM
        is_whole = (self.series > 0) & (months % 12 == 0) & _is_the_20th(self.maturity)
        return np.where(is_whole, months // 12, 0)

    @property
    def _roll_month(self) -> Ints:
        return SEPTEMBER_2013 + MONTHS_BETWEEN_ROLLS * (self.series - _series_of_2013(self.family))

    def name(self, row: int) -> str:
        """In its usual spelling, with its series if it has one."""
        series = self.series[row]
        return f"{self.family[row]} {series}" if series else self.family[row]


def _series_of_2013(family: Labels) -> Ints:
    return np.nan_to_num(index_term(family, "series_of_2013")).astype(np.int64)


def _series_of_roll(family: Labels, month: Ints) -> Ints:
    return _series_of_2013(family) + (month - SEPTEMBER_2013) // MONTHS_BETWEEN_ROLLS


def _series_ending_on(family: Labels, maturity: Ints, years: int) -> Ints:
    """The one whose contract of so many years ends on each day, or 0."""
    roll_month = month_of(maturity) - 12 * years - _MONTHS_FROM_ROLL_TO_IMM
    is_roll = (roll_month - SEPTEMBER_2013) % MONTHS_BETWEEN_ROLLS == 0
    series = np.maximum(_series_of_roll(family, roll_month), 0)
    return np.where(is_roll & _is_the_20th(maturity), series, 0)


def _is_the_20th(days: Ints) -> Bools:
    return np.equal(imm_day_of(month_of(days)), days)

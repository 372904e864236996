"""The history of an index as moves in one contract at a time, so that no roll or default is a move.

A contract's own moves count from the day that its series began. Before that the series before it
serves, and so on back. On the tape, the 5Y on the run stands in for one that has not yet traded.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, group, take
from cdscalc.commands.var.quotes import reject_repeats
from cdscalc.conventions.dates import add_months, is_tenor
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import MONTHS_BETWEEN_ROLLS
from cdscalc.days import iso
from cdscalc.engine.historical_var import Levels
from cdscalc.engine.traded_factors import SAME_FACTOR
from cdscalc.findings import Findings
from cdscalc.valuation.curves import CreditCurves

_ANY_SERIES = 0  # The tape names none, and nor does a curve that gives only maturities.


class _Contract(NamedTuple):
    family: str
    currency: str
    series: int
    maturity: int
    is_of_tape: bool


def chainable(curves: CreditCurves) -> Bools:
    """The rows that say which contract or version of an index they quote, or have the tape."""
    has_date = ~is_tenor(curves.rows.maturity.values)
    has_tape = curves.is_traded.any()
    marks_defaults = (curves.indices.version > 0) | curves.rows.index_factor.given
    says_which = curves.indices.names_series | has_date
    return curves.indices.is_index & (says_which | marks_defaults | has_tape)


class Chains:
    """`rows` are of the curve file, and `spread` has the quoted spread of each."""

    def __init__(
        self,
        curves: CreditCurves,
        rows: Ints,
        spread: Floats,
        dates: Ints,
        findings: Findings,
        *,
        is_relative: bool,
    ) -> None:
        self._curves, self._dates = curves, dates
        contracts = _contracts(curves, rows)
        numbers: dict[_Contract, int] = {}
        column = np.array([numbers.setdefault(key, len(numbers)) for key in contracts], np.int64)
        self._columns = numbers

        # Of two versions on one day the later counts, and so it must come last.
        version, quoted_on = curves.indices.version[rows], curves.rows.date.values[rows]
        reject_repeats(group(column, version).of, quoted_on, findings.for_rows(curves.places(rows)))
        order = np.argsort(version, kind="stable")
        self.levels = Levels.of(dates, len(numbers), quoted_on[order], column[order], spread[order])
        self.rows = rows[order]  # as the levels number their quotes
        last_day = np.full(len(numbers), dates[0])
        np.maximum.at(last_day, column, quoted_on)
        steps = self.levels.changes(1, is_relative=is_relative)
        self._steps = np.where(dates[1:, None] <= last_day, steps, np.nan)
        self._no_move = 1.0 if is_relative else 0.0
        self._steps[self._has_new_version()] = self._no_move

    def _has_new_version(self) -> Bools:
        """A level of the tape has its own factor. The user's quotes go by the whole market's."""
        factor = self._curves.rows.index_factor.values[self.rows[self.levels.quote]]
        has_fallen = (np.diff(factor, axis=0) < -SAME_FACTOR) & (self.levels.quote[:-1] >= 0)
        last_day = int(self._dates[-1])
        for contract, column in self._columns.items():
            if not contract.is_of_tape:
                name = f"{contract.family} {contract.series or ''}".strip()
                for change in self._curves.factors.history(
                    name, contract.maturity, last_day
                ).changes:
                    has_fallen[:, column] |= self._is_first_quote_since(change.after, column)
        return np.asarray(has_fallen)

    def _is_first_quote_since(self, day: int, column: int) -> Bools:
        quote = self.levels.quote[:, column]
        quoted_on = self._curves.rows.date.values[self.rows[quote]]
        return np.asarray((quote[:-1] >= 0) & (quoted_on[:-1] < day) & (quoted_on[1:] >= day))

    def steps(self, pillar: int) -> tuple[Floats, list[int]]:
        """Each day's move for a row of the curve file, and the days on which none is known.

        Such a day has no move. One before the history begins has NaN.
        """
        steps = np.full(len(self._dates) - 1, np.nan)
        for contract, since in self._stand_ins(pillar):
            if (column := self._columns.get(contract)) is not None:
                is_open = np.isnan(steps) & (self._dates[:-1] >= since)
                steps[is_open] = self._steps[is_open, column]
        is_break = np.isnan(steps) & (np.cumsum(~np.isnan(steps)) > 0)
        return np.where(is_break, self._no_move, steps), self._dates[1:][is_break].tolist()

    def _stand_ins(self, pillar: int) -> Iterator[tuple[_Contract, int]]:
        """The contracts whose moves may serve, the best first, each with the day that it began."""
        own = take(self._curves.indices, np.array([pillar]))
        currency = self._curves.rows.currency.values[pillar]
        for earlier in _with_earlier_series(own, self._dates[0]):
            contract = _Contract(own.family[0], currency, *earlier[:2], is_of_tape=False)
            yield contract, earlier.start
            yield contract._replace(series=_ANY_SERIES), earlier.start
            yield contract._replace(series=_ANY_SERIES, is_of_tape=True), earlier.start
        on_the_run = IndexContracts.of(own.family, own.maturity, self._dates[-1:])
        on_the_run = on_the_run._replace(series=on_the_run.on_the_run)
        five_years = on_the_run._replace(maturity=on_the_run.five_year_maturity)
        for earlier in _with_earlier_series(five_years, self._dates[0]):
            yield (
                _Contract(own.family[0], currency, _ANY_SERIES, earlier.maturity, True),
                earlier.start,
            )


class _Series(NamedTuple):
    number: int
    maturity: int
    start: int


def _with_earlier_series(contract: IndexContracts, first_day: int) -> Iterator[_Series]:
    """One contract, and that of the same tenor in each series before, back to a day."""
    while True:
        start = int(contract.start[0])  # It is NO_DATE for a maturity that no series has.
        yield _Series(int(contract.series[0]), int(contract.maturity[0]), start)
        if start <= first_day:
            return
        maturity = add_months(contract.maturity, -MONTHS_BETWEEN_ROLLS)
        contract = contract._replace(series=contract.series - 1, maturity=maturity)


def _contracts(curves: CreditCurves, rows: Ints) -> list[_Contract]:
    indices = take(curves.indices, rows)
    columns = (
        indices.family.array(),
        curves.rows.currency.values.take(rows).array(),
        np.where(indices.names_series, indices.series, _ANY_SERIES),
        indices.maturity,
        curves.rows.level_date.given[rows],
    )
    return list(map(_Contract._make, zip(*(column.tolist() for column in columns), strict=True)))


def warn_of_rolls(curves: CreditCurves, rows: Ints, first_day: int, findings: Findings) -> None:
    """Of `rows` in use that cannot be chained, where their history runs across a roll."""
    rows = rows[curves.indices.is_index[rows] & (curves.rows.date.values[rows] >= first_day)]
    family, series = curves.indices.family.take(rows), curves.indices.on_the_run[rows]
    date = curves.rows.date.values[rows]
    families = group(family.codes)
    first_series = np.full(len(families.first), np.iinfo(np.int64).max)
    np.minimum.at(first_series, families.of, series)
    is_rolled = series > first_series[families.of]
    is_first = np.zeros(len(rows), bool)
    by_date = np.flatnonzero(is_rolled)[np.argsort(date[is_rolled], kind="stable")]
    is_first[by_date[group(family.codes[by_date], series[by_date]).first]] = True
    findings.for_rows(curves.places(rows)).warn(
        is_first,
        "name",
        lambda row: (
            f"{family[row]} rolls to a new series by {iso(date[row])}, and the jump counts as a"
            " move. Give each quote its series or its maturity, or pass --tape."
        ),
    )

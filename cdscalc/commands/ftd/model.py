"""A basket on its curves, priced semi-analytically or by simulation."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from cdscalc import progress
from cdscalc.arrays import Floats, Ints, stack, take
from cdscalc.commands.ftd import FtdOptions
from cdscalc.engine.baskets import Basket, Triggers, default_counts, triggers
from cdscalc.engine.copula import Clock
from cdscalc.engine.legs import Legs
from cdscalc.engine.sampling import power_of_two
from cdscalc.engine.simulation import Simulation
from cdscalc.errors import quoted, refuse
from cdscalc.findings import Findings
from cdscalc.valuation.book import Book

_STEPS = 40

_MOST_DRAWS = 1 << 27  # paths times names


class Pricer:
    def __init__(self, book: Book, ranks: range, simulation: Simulation | None) -> None:
        self.book, self.ranks, self.simulation = book, ranks, simulation
        self._contract = take(book.positions.contracts, slice(1))
        self._cuts = self._crossings()
        self.clock = self.funded_clock(0.0)

    def funded_clock(self, spread: float) -> Clock:
        discount = self.book.rates.curves.with_spread(spread)
        return Clock.of(self._contract, discount, self.book.hazards, _STEPS, self._cuts)

    def _crossings(self) -> Ints:
        """Days around those on which one name overtakes another with a different recovery.

        At a high correlation the payout switches abruptly there.
        """
        days = np.arange(1, self._contract.maturity[0] - self._contract.date[0])
        order = np.argsort(self.book.hazards.log_survival(days[:, None]), kind="stable")
        changes = days[:-1][np.diff(self.book.recovery[order], axis=0).any(1)]
        around = np.array([0, 1, -4, 5, -12, 13])[: 6 if len(changes) < 30 else 2]
        return np.asarray(changes[:, None] + around).ravel()

    def basket(self, correlation: Floats | float) -> Basket:
        """`correlation` is one for every pair, a loading per name, or a matrix."""
        if not isinstance(correlation, np.ndarray):
            correlation = np.full(self.book.terms.size, np.sqrt(correlation))
        probability = self.clock.default_probability(self.book.hazards)
        return Basket(probability, self.book.recovery, correlation, self.ranks)

    def estimates(
        self, baskets: Sequence[Basket], *, by_name: bool = False
    ) -> Iterator[list[Triggers]]:
        """Every basket's triggers: once and exactly, or from each scramble in turn."""
        if self.simulation:
            yield from self.simulation.triggers(baskets)
        else:
            yield [
                triggers(basket, by_name=by_name) for basket in progress.track(baskets, "Pricing")
            ]

    def legs(self, baskets: Sequence[Basket]) -> Legs:
        """A row per estimate, and a column per basket."""
        found = [
            stack([t.legs(self.clock, b.recovery) for t, b in zip(estimate, baskets, strict=True)])
            for estimate in self.estimates(baskets)
        ]
        return Legs(*np.swapaxes(found, 0, 1))

    def par_spreads(self, correlations: Floats) -> Floats:
        baskets = [self.basket(float(value)) for value in correlations]
        means = (averaged(estimates) for estimates in zip(*self.estimates(baskets), strict=True))
        return stack([mean.legs(self.clock, self.book.recovery) for mean in means]).par_spread(0)

    def default_counts(self, basket: Basket) -> Floats:
        return (self.simulation.default_counts if self.simulation else default_counts)(basket)


def averaged(estimates: Sequence[Triggers]) -> Triggers:
    return Triggers(*(np.mean(parts, 0) for parts in zip(*estimates, strict=True)))


def ranks_of(given: str, names: int) -> range:
    found = re.fullmatch(r"(\d{1,4})(?: ?- ?(\d{1,4}))?", given)
    first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    if not 1 <= first <= last <= names:
        cure = f"Write a number from 1 to {names}, or a range such as 1-{names}."
        raise refuse(f"{quoted(given)} is not a rank. {cure}", column="--rank")
    return range(first, last + 1)


def simulation_of(options: FtdOptions, names: int, findings: Findings) -> Simulation | None:
    student, given = options.copula == "t", options.model_fields_set
    if "dof" in given and not student:
        raise refuse("is for the t copula. Add --copula t.", column="--dof")
    if not (student or given & {"correlation_matrix", "paths"}):
        findings.unused_option("seed", "nothing is simulated without --paths")
        return None
    paths = power_of_two(options.paths or 0)
    if paths * names > _MOST_DRAWS:
        most = power_of_two(_MOST_DRAWS // names + 1) // 2
        raise refuse(f"are too many for {names} names. Give at most {most:,}.", column="--paths")
    return Simulation(paths, int(options.seed or 0), options.dof if student else None)

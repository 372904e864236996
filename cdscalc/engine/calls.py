"""An issuer's right to redeem a bond early."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, take
from cdscalc.engine.basis import RiskyBonds
from cdscalc.engine.bonds import Bonds, Flows, spread_over
from cdscalc.engine.discount import FAR, Discount, count_up_to
from cdscalc.engine.lattice import Lattice, in_lattices
from cdscalc.engine.solver import find_root


class Calls(NamedTuple):
    """A row per bond, from the earliest date. Rows end in FAR."""

    dates: Ints
    prices: Floats
    volatility: Floats

    @property
    def is_callable(self) -> Bools:
        return np.asarray(self.dates[:, 0] < FAR)

    def price_on(self, days: Ints) -> Floats:
        """`days` has a row per bond. Infinite before the first call."""
        rows = np.arange(len(days))[:, None]
        latest = count_up_to(self.dates, rows, days) - 1
        return np.where(latest < 0, np.inf, self.prices[rows, latest])


class CallableBonds(NamedTuple):
    bonds: Bonds
    flows: Flows
    risky: RiskyBonds
    calls: Calls

    def call_value(self, discount: Discount, shift: Floats) -> Floats:
        """At settlement, with the hazard rates shifted."""
        hazards, today = self.risky.shifted(shift), self.risky.contracts.date

        def work(rows: Ints, days: Ints) -> Floats:
            bonds, flows, risky, calls = take(self, rows)
            date = today[rows] + days
            live, payment = date <= bonds.maturity, np.zeros(date.shape)
            np.add.at(payment, (risky.days, np.arange(len(rows))[:, None]), flows.amounts)
            within = np.clip(date, bonds.settlement, bonds.maturity).T
            accrued = bonds.coupon[:, None] * bonds.fraction(bonds.period_start(within), within)
            cap = np.where(
                live & (date > bonds.settlement), (calls.price_on(within) + accrued).T, np.inf
            )
            survival = take(hazards, rows).survival(np.minimum(days, bonds.maturity - today[rows]))
            factor = discount.between(bonds.rates, today[rows], date)
            right = Lattice.fit(survival, calls.volatility).right(
                factor, payment, risky.recovery * live, cap
            )
            return right / discount.between(bonds.rates, today[rows], bonds.settlement)

        return in_lattices(self.bonds.maturity - today, work)

    def par_equivalent(self, discount: Discount, dirty: Floats, start: Floats) -> Floats:
        """`start` is the shift that would give the price without the call."""

        def shortfall(shift: Floats, rows: Ints) -> Floats:
            unsolved = take(self, rows)
            without_call = unsolved.risky.priced(discount, shift).dirty
            return dirty[rows] - without_call + unsolved.call_value(discount, shift)

        slope, lowest = self.flows.years[:, -1] / 3, -self.risky.hazards.rates.max(1)
        shift = find_root(shortfall, start, slope, lowest, 100.0, 1e-10)
        legs = self.risky.priced(discount, np.nan_to_num(shift)).legs
        return legs.par_spread(self.risky.recovery) + 0 * shift

    def worst_yield(self, dirty: Floats) -> Floats:
        """The lowest to a coupon date on which it may be called before maturity."""
        flows, worst = self.flows, np.full(len(dirty), np.inf)
        price = self.calls.price_on(flows.dates)
        row, column = np.nonzero(np.isfinite(price) & (flows.dates < flows.dates[:, -1:]))
        amounts = flows.amounts[row] * (np.arange(price.shape[1]) <= column[:, None])
        amounts[np.arange(len(row)), column] += price[row, column]
        found = spread_over(
            amounts, flows.accrual_years[row], 0 * amounts, 12 / self.bonds.months[row], dirty[row]
        )
        np.fmin.at(worst, row, found)
        return worst

"""Par spreads in a second currency, whose worth may jump on default and move with the hazard rate.

Seen from that currency, a jump of J multiplies every hazard rate by 1 + J, and a correlation gives
the hazard rate's logarithm a drift of the correlation times the two volatilities.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from cdscalc.arrays import Floats, Ints, stack, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.lattice import Lattice
from cdscalc.engine.legs import Hazards, legs_of_survival, price_legs
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.solver import find_root
from cdscalc.engine.timeline import timeline
from cdscalc.progress import track

_CURVES_AT_ONCE = 16
_LOWEST_JUMP = -1 + 1e-9
_HIGHEST_JUMP = 10.0

# From the jump of each curve to the par spread of each pillar.
_Pricer: TypeAlias = Callable[[Floats], Floats]


class Dynamics(NamedTuple):
    """How the hazard rate and the second currency's worth move before a default."""

    hazard_volatility: float
    fx_volatility: float
    correlation: float


class QuantoPillars(NamedTuple):
    """A row per pillar, by curve and then by maturity. Every curve has at least one."""

    contracts: Contracts  # in the second currency
    recovery: Floats
    curve: Ints  # row of the hazard rates


class QuantoSpreads(NamedTuple):
    spread: Floats  # per pillar
    jump: Floats  # per curve; NaN where none gives the spread that was asked for


def quanto_spreads(
    pillars: QuantoPillars,
    discount: Discount,
    hazards: Hazards,
    dynamics: Dynamics | None,
    jump: float = 0.0,
    last_spread: float | None = None,
) -> QuantoSpreads:
    """With a `last_spread`, each curve takes the jump that gives it at the last pillar."""
    count = len(hazards.rates)
    if not count:
        return QuantoSpreads(spread=np.empty(0), jump=np.empty(0))
    batches = []
    for curves in track(
        np.array_split(np.arange(count), count // _CURVES_AT_ONCE + 1), "Converting"
    ):
        start, stop = np.searchsorted(pillars.curve, [curves[0], curves[-1] + 1])
        batch = take(pillars, slice(start, stop))
        batch = batch._replace(curve=batch.curve - curves[0])
        if dynamics is None or not dynamics.hazard_volatility:
            price = _on_scaled_hazards(batch, discount, take(hazards, curves))
        else:
            price = _on_lattice(batch, discount, take(hazards, curves), dynamics)
        if last_spread is None:
            jumps = np.full(len(curves), jump, float)
        else:
            jumps = _implied_jumps(price, batch.curve, last_spread)
        batches.append(QuantoSpreads(spread=price(np.nan_to_num(jumps)), jump=jumps))
    return stack(batches)


def _on_scaled_hazards(pillars: QuantoPillars, discount: Discount, hazards: Hazards) -> _Pricer:
    def price(jump: Floats) -> Floats:
        scaled = hazards._replace(rates=hazards.rates * (1 + jump[:, None]))
        legs = price_legs(pillars.contracts, discount, take(scaled, pillars.curve))
        return legs.par_spread(pillars.recovery)

    return price


def _on_lattice(
    pillars: QuantoPillars, discount: Discount, hazards: Hazards, dynamics: Dynamics
) -> _Pricer:
    contracts = pillars.contracts
    days = np.arange((contracts.maturity - contracts.date).max() + 1)
    volatility = np.full(len(hazards.rates), dynamics.hazard_volatility)
    lattice = Lattice.fit(hazards.survival(days[:, None]), volatility)
    # The drift comes from making a move up more likely than a move down.
    chance_of_up = (1 + dynamics.correlation * dynamics.fx_volatility / math.sqrt(365)) / 2
    line = timeline(contracts, discount, np.tile(days, (len(pillars.curve), 1)))
    cuts = line.pieces.days.astype(np.int64)

    def price(jump: Floats) -> Floats:
        survival = lattice.survival(1 + jump, chance_of_up)[cuts, pillars.curve]
        log_survival = np.log(np.maximum(survival, 1e-300))
        legs = legs_of_survival(line.pieces, line.accrued, log_survival)
        return legs.par_spread(pillars.recovery)

    return price


def _implied_jumps(price: _Pricer, curve: Ints, last_spread: float) -> Floats:
    last_pillar = np.flatnonzero(np.diff(curve, append=-1))
    jumps = np.zeros(len(last_pillar))
    without_jump = np.maximum(price(jumps)[last_pillar], 1e-9)

    def excess(jump: Floats, rows: Ints) -> Floats:
        jumps[rows] = jump
        return price(jumps)[last_pillar[rows]] - last_spread

    # A par spread is nearly proportional to 1 + J.
    guess = last_spread / without_jump - 1
    return find_root(excess, guess, slope=without_jump, low=_LOWEST_JUMP, high=_HIGHEST_JUMP)

"""Credit curves from quotes: all names together, a pillar at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, ratio, take
from cdscalc.days import NO_DATE
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards, Legs, legs, price_legs
from cdscalc.engine.quotes import CERTAIN_DEFAULT, Solved, convert, flat_hazard, solve_hazard
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.timeline import Timeline, in_batches

_HIGHEST_CLIPPED = 100.0


class CreditQuotes(NamedTuple):
    """A curve per row and a pillar per column, by maturity. Short rows end in NO_DATE."""

    contracts: Contracts  # what a curve's pillars share: all their terms but the maturity
    recovery: Floats
    maturity: Ints
    spread: Floats
    coupon: Floats  # NaN where the spread is a par spread

    @classmethod
    def flat(cls, contracts: Contracts, recovery: Floats, spread: Floats) -> CreditQuotes:
        """Curves of one pillar, on which a quoted spread and a par spread are the same."""
        no_coupon = np.full((len(spread), 1), np.nan)
        return cls(contracts, recovery, contracts.maturity[:, None], spread[:, None], no_coupon)

    def pillars(self, curve: Ints, column: Ints | int) -> Contracts:
        return take(self.contracts, curve)._replace(maturity=self.maturity[curve, column])


class Fit(NamedTuple):
    hazards: Hazards  # NaN from the first pillar that no hazard rate fits
    failed: Ints  # that pillar, or -1
    clipped: Bools  # the pillars that were given the nearest hazard rate instead


def pillar_targets(
    quotes: CreditQuotes, discount: Discount, curve: Ints, column: Ints | int
) -> tuple[Floats, Floats]:
    """The coupon and the upfront that the curve must reproduce at some pillars."""
    spread, coupon = quotes.spread[curve, column], quotes.coupon[curve, column]
    quoted = ~np.isnan(coupon)
    upfront = np.zeros(len(curve))
    if quoted.any():
        contracts = take(quotes.pillars(curve, column), quoted)
        flat = flat_hazard(
            contracts, discount, spread[quoted], upfront[quoted], quotes.recovery[curve[quoted]]
        )
        upfront[quoted] = (spread - coupon)[quoted] * flat.legs.risky_pv01
    return np.where(quoted, coupon, spread), upfront


def pillar_par_spreads(
    quotes: CreditQuotes, discount: Discount, hazards: Hazards, curve: Ints, column: Ints
) -> Floats:
    """The par spreads that `hazards`, a row for each curve of `quotes`, give at some pillars."""
    priced = price_legs(quotes.pillars(curve, column), discount, take(hazards, curve))
    return priced.par_spread(quotes.recovery[curve])


def stated_hazards(quotes: CreditQuotes, hazard: Floats, survival: Floats) -> Hazards:
    """Curves on the pillars of `quotes`, each of which states a rate or a survival probability.

    A rate is negative where the survival rises, and NaN from a pillar that states neither.
    """
    used = quotes.maturity != NO_DATE
    date = quotes.contracts.date[:, None]
    days = np.where(used, quotes.maturity, date) - date
    years = np.diff(days, prepend=0) / 365
    to_pillar = -np.log(np.where(survival > 0, survival, np.nan))
    rates = hazard.copy()
    so_far = np.zeros(len(used))  # the integral of the hazard rate, up to the pillar before
    for column in range(used.shape[1]):
        implied = ratio(to_pillar[:, column] - so_far, years[:, column])
        rate = np.where(np.isnan(hazard[:, column]), implied, hazard[:, column])
        rates[:, column] = np.where(used[:, column], rate, rates[:, column - 1])
        so_far = so_far + rates[:, column] * years[:, column]
    return Hazards(np.where(used[:, 1:], days[:, :-1], FAR), rates)


def fit(
    quotes: CreditQuotes, discount: Discount, *, clip: bool = False, near: Floats | None = None
) -> Fit:
    """Hazard rates that reprice every pillar, constant between maturities and after the last.

    With `clip`, which is for scenarios, a pillar that no rate fits takes the nearer extreme.
    `near` holds the `corrections` of similar curves, from which the search starts.
    """
    used = quotes.maturity != NO_DATE
    date = quotes.contracts.date[:, None]
    knots = np.where(used[:, 1:], np.where(used, quotes.maturity, date)[:, :-1] - date, FAR)
    rates = np.empty(used.shape)
    first = quotes.contracts._replace(maturity=quotes.maturity[:, 0])
    no_upfront = np.zeros(len(used))
    rates[:, 0] = flat_hazard(
        first, discount, quotes.spread[:, 0], no_upfront, quotes.recovery
    ).hazard
    clipped = np.zeros(used.shape, bool)

    def clip_pillar(column: int) -> None:
        quoted = ~np.isnan(quotes.spread[:, column] + quotes.recovery)
        if len(curve := np.flatnonzero(np.isnan(rates[:, column]) & quoted & clip)):
            rates[curve, column], clipped[curve, column] = 0, True
            calm = Hazards(knots[curve, :column], rates[curve, : column + 1])
            coupon, upfront = pillar_targets(quotes, discount, curve, column)
            least = price_legs(quotes.pillars(curve, column), discount, calm)
            too_low = upfront < least.upfront(coupon, quotes.recovery[curve])
            rates[curve, column] = np.where(too_low, 0, _HIGHEST_CLIPPED)

    clip_pillar(0)
    triangle = _triangle(quotes)
    for column in range(1, used.shape[1]):
        rates[:, column] = rates[:, column - 1]
        curve = np.flatnonzero(used[:, column] & ~np.isnan(rates[:, column]))
        known = Hazards(knots[curve, :column], rates[curve, : column + 1])
        guess = triangle[curve, column] * (1 if near is None else near[curve, column])
        rates[curve, column] = _fit_pillar(quotes, discount, curve, known, guess)
        clip_pillar(column)
    unfit = np.isnan(rates)
    return Fit(Hazards(knots, rates), np.where(unfit[:, -1], unfit.argmax(1), -1), clipped)


def _triangle(quotes: CreditQuotes) -> Floats:
    """The hazard rates that the spreads would give without discounting or survival."""
    days = np.maximum(quotes.maturity, 0) - quotes.contracts.date[:, None]
    forward = ratio(np.diff(quotes.spread * days, prepend=0), np.diff(days, prepend=0))
    return np.maximum(forward / (1 - quotes.recovery[:, None]), 0)


def corrections(quotes: CreditQuotes, hazards: Hazards) -> Floats:
    """Fitted hazard rates, as multiples of the first guess."""
    return np.clip(np.nan_to_num(ratio(hazards.rates, _triangle(quotes)), nan=1), 0.5, 2)


def _fit_pillar(
    quotes: CreditQuotes, discount: Discount, curve: Ints, known: Hazards, guess: Floats
) -> Floats:
    column = known.knots.shape[1]
    contracts = quotes.pillars(curve, column)
    coupon, upfront = pillar_targets(quotes, discount, curve, column)
    recovery = quotes.recovery[curve]
    start, end = known.knots[:, -1], contracts.maturity - contracts.date
    guess = guess + 0 * upfront
    reached = discount.between(contracts.rates, contracts.date, contracts.date + (start + end) // 2)
    alive = np.exp(-(np.diff(known.knots, prepend=0) * known.rates[:, :-1]).sum(1) / 365)
    slope = (1 - recovery) * (end - start) / 365 * alive * reached

    def work(line: Timeline, rows: Ints) -> Solved:
        """Only the last segment changes in the search, so the others are priced once."""
        knot = np.zeros(len(line.size), np.int64)
        knot[line.contract] = start[rows]
        head, tail = line.split(knot)
        settled = legs(head, take(known, rows)).upfront(coupon[rows], recovery[rows])
        terms = coupon[rows], upfront[rows] - settled, recovery[rows]
        return solve_hazard(tail, *terms, guess[rows], slope[rows], alive[rows])

    return in_batches(contracts, discount, work, known.knots).hazard


def extreme_pillar_legs(
    quotes: CreditQuotes, discount: Discount, fitted: Fit, curve: Ints
) -> tuple[Legs, Legs]:
    """The legs of each failed pillar with no default after the pillar before, and with
    certain default: the quotes between the two are those that would fit."""
    contracts = quotes.pillars(curve, fitted.failed[curve])
    knots, rates = take(fitted.hazards, curve)
    low, high = (
        price_legs(contracts, discount, Hazards(knots, np.nan_to_num(rates, nan=hazard)))
        for hazard in (0.0, CERTAIN_DEFAULT)
    )
    return low, high


class PillarQuote(NamedTuple):
    spread: Floats  # a par spread or a quoted one, as the pillar's own is
    upfront: Floats


class FittingRange(NamedTuple):
    lowest: PillarQuote
    highest: PillarQuote


def fitting_range(
    quotes: CreditQuotes, discount: Discount, fitted: Fit, curve: Ints
) -> FittingRange:
    """The quotes that would fit at the failed pillar of each of some curves."""
    column = fitted.failed[curve]
    contracts = quotes.pillars(curve, column)
    recovery = quotes.recovery[curve]
    is_par = np.isnan(quotes.coupon[curve, column])
    coupon = np.where(is_par, quotes.spread[curve, column], quotes.coupon[curve, column])
    no_spread = np.full(len(curve), np.nan)

    def as_quote(priced: Legs) -> PillarQuote:
        upfront = priced.upfront(coupon, recovery)
        quoted = convert(contracts, discount, coupon, recovery, no_spread, upfront).spread
        spread = np.where(is_par | np.isnan(quoted), priced.par_spread(recovery), quoted)
        return PillarQuote(spread, upfront)

    lowest, highest = extreme_pillar_legs(quotes, discount, fitted, curve)
    return FittingRange(as_quote(lowest), as_quote(highest))

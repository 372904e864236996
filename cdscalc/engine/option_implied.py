"""What options' premiums imply: a volatility, or the coupon that would pay for the option."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Legs
from cdscalc.engine.options import Forward, PricedOptions, Swaptions, premium
from cdscalc.engine.solver import find_root

HIGHEST_VOLATILITY = 5.0
_HIGHEST_COUPON = 100.0
# Searches start from these.
_USUAL_SPREAD_VOLATILITY = 0.5
_USUAL_PRICE_VOLATILITY = 0.05


class PremiumRange(NamedTuple):
    low: Floats
    high: Floats


class Volatilities(NamedTuple):
    of_spread: Floats
    of_price: Floats  # only an index has one


def implied_volatility(
    options: Swaptions, forward: Forward, discount: Discount, target: Floats
) -> Floats:
    """NaN where the `target` premium is NaN, or out of reach."""

    def excess(volatility: Floats, rows: Ints) -> Floats:
        value = premium(take(options, rows), take(forward, rows), discount, volatility)
        return value - target[rows]

    usual = np.where(options.of_price, _USUAL_PRICE_VOLATILITY, _USUAL_SPREAD_VOLATILITY)
    guess = np.where(np.isnan(target), np.nan, usual)
    slope = np.maximum(target, 1e-5) * 2 / guess
    return find_root(excess, guess, slope, low=0.0, high=HIGHEST_VOLATILITY, tolerance=1e-12)


def premium_range(options: Swaptions, forward: Forward, discount: Discount) -> PremiumRange:
    """The premiums that have an implied volatility."""
    count = len(options.kind)
    return PremiumRange(
        low=premium(options, forward, discount, np.zeros(count)),
        high=premium(options, forward, discount, np.full(count, HIGHEST_VOLATILITY)),
    )


def both_volatilities(priced: PricedOptions, discount: Discount) -> Volatilities:
    """The one that priced each option, and for an index the other that gives the same premium."""
    options = priced.options
    other = implied_volatility(
        options._replace(of_price=~options.of_price),
        priced.forward,
        discount,
        target=np.where(options.on_index, priced.premium, np.nan),
    )
    return Volatilities(
        of_spread=np.where(options.of_price, other, priced.volatility),
        of_price=np.where(options.of_price, priced.volatility, other),
    )


def fair_coupon(priced: PricedOptions, discount: Discount, plain: Legs) -> Floats:
    """At which a cancellable CDS has no upfront; NaN for the others.

    `plain` has the legs of the same contracts without the right to cancel.
    """

    def shortfall(coupon: Floats, rows: Ints) -> Floats:
        options = take(priced.options, rows)._replace(coupon=coupon)
        right = premium(options, take(priced.forward, rows), discount, priced.volatility[rows])
        return options.sign * right - take(plain, rows).upfront(coupon, options.recovery)

    par_spread = plain.par_spread(priced.options.recovery)
    guess = np.where(priced.options.is_cancellable, par_spread, np.nan)
    slope = plain.risky_pv01 / 2
    return find_root(shortfall, guess, slope, low=0.0, high=_HIGHEST_COUPON, tolerance=1e-10)

"""Quotes as users give them: a spread, an upfront or a price, and what to say if none fits."""

from __future__ import annotations

import math

import numpy as np

from cdscalc.arrays import Bools, Floats, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.quotes import Conversion, convert, extreme_legs
from cdscalc.engine.schedule import Contracts
from cdscalc.inputs.rows import Rows

QUOTE_TYPES = ("spread", "upfront", "price")


def quoted_upfront(rows: Rows, prefix: str = "") -> Floats:
    """The upfront of rows that give an upfront or a price; NaN on the others."""
    upfront = rows[f"{prefix}upfront"]
    return np.where(np.isnan(upfront), 1 - rows[f"{prefix}price"], upfront)


def convert_rows(
    rows: Rows, contracts: Contracts, discount: Discount, prefix: str = ""
) -> Conversion:
    """Convert each row's quote. A quote that no hazard rate gives is rejected, with the range."""
    coupon, recovery = rows["coupon"], rows["recovery"]
    spread, upfront = rows[f"{prefix}spread"], quoted_upfront(rows, prefix)
    found = convert(contracts, discount, coupon, recovery, spread, upfront)
    failed: Bools = np.isnan(found.hazard) | ~(found.spread >= 0)
    if failed.any():
        riskless, doomed = extreme_legs(take(contracts, failed), discount)
        low, high = (legs.upfront(coupon[failed], recovery[failed]) for legs in (riskless, doomed))
        widest = doomed.par_spread(recovery[failed])
        among = np.cumsum(failed) - 1

        def explain(row: int) -> str:
            at = among[row]
            terms = f"a coupon of {coupon[row] * 1e4:g}bp and {recovery[row] * 100:g}% recovery"
            if not np.isnan(spread[row]):
                return (
                    f"no hazard rate gives {spread[row] * 1e4:,.10g}bp at {recovery[row] * 100:g}%"
                    f" recovery. Spreads {span(0, widest[at] * 1e4, 0)}bp are possible."
                )
            if rows.given(f"{prefix}price")[row]:
                possible = span(100 - high[at] * 100, 100 - low[at] * 100, 4)
                given = f"a price of {100 - upfront[row] * 100:.10g}"
                return f"no spread gives {given} with {terms}. Prices {possible} are possible."
            possible = span(low[at] * 100, high[at] * 100, 4)
            given = f"{upfront[row] * 100:.10g} points"
            return f"no spread gives {given} with {terms}. Upfronts {possible} are possible."

        for name in QUOTE_TYPES:
            rows.reject(failed & rows.given(prefix + name), prefix + name, explain)
    return found


def span(low: float, high: float, places: int) -> str:
    """A range, rounded inwards so that both of its ends fit."""
    return f"from {rounded_up(low, places)} to {rounded_down(high, places)}"


def rounded_up(value: float, places: int) -> str:
    return f"{math.ceil(round(value * 10**places, 6)) / 10**places:,.{places}f}"


def rounded_down(value: float, places: int) -> str:
    return f"{math.floor(round(value * 10**places, 6)) / 10**places:,.{places}f}"

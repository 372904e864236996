"""Curves that are given as hazard rates or survival probabilities, and not as quotes."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints, ratio, take
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards, price_legs
from cdscalc.findings import Findings
from cdscalc.valuation.curves import CreditCurves


def as_par_spreads(
    book: CreditCurves, pillars: Ints, quotes: CreditQuotes, discount: Discount, findings: Findings
) -> tuple[Floats, Floats]:
    """The spreads and coupons of `quotes`, with the par spreads of such curves filled in."""
    used, field = pillars >= 0, book.rows
    hazard = np.where(used, field.hazard_rate.values[pillars], np.nan)
    survival = np.where(used, field.survival_probability.values[pillars], np.nan)
    direct = ~np.isnan(hazard) | ~np.isnan(survival)
    date = quotes.contracts.date[:, None]
    days = np.where(used, quotes.maturity, date) - date
    years, total = np.diff(days, prepend=0) / 365, np.zeros(len(used))
    for at in range(used.shape[1]):
        fall = -np.log(np.where(survival[:, at] > 0, survival[:, at], np.nan)) - total
        hazard[:, at] = np.where(np.isnan(hazard[:, at]), ratio(fall, years[:, at]), hazard[:, at])
        hazard[:, at] = np.where(used[:, at], hazard[:, at], hazard[:, at - 1])
        total = total + hazard[:, at] * years[:, at]
    checks = findings.for_rows(book.places(pillars[used]))
    mixed = direct.any(1) & (direct != used).any(1)
    message = "is in a curve of quotes. Give every pillar a quote, or none."
    checks.reject((direct & mixed[:, None])[used], "hazard_rate", message)
    rises = direct & ~mixed[:, None] & ~(hazard >= -1e-12)
    message = "must be above zero, and no higher than at the pillar before."
    checks.reject(rises[used], "survival_probability", message, "curve-arbitrage")

    curve, column = np.nonzero(direct & ~(mixed | rises.any(1))[:, None])
    hazards = Hazards(np.where(used[:, 1:], days[:, :-1], FAR), np.maximum(hazard, 0))
    legs = price_legs(quotes.pillars(curve, column), discount, take(hazards, curve))
    spread = quotes.spread.copy()
    spread[curve, column] = legs.par_spread(quotes.recovery[curve])
    return spread, np.where(direct, np.nan, quotes.coupon)

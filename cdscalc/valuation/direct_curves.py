"""Curves that are given as hazard rates or survival probabilities, and not as quotes."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints
from cdscalc.engine.bootstrap import CreditQuotes, pillar_par_spreads, stated_hazards
from cdscalc.engine.discount import Discount
from cdscalc.findings import Findings
from cdscalc.valuation.curves import NO_PILLAR, CreditCurves

_ROUNDING = 1e-12  # by which the rate between two equal survival probabilities may be negative


def as_par_spreads(
    curves: CreditCurves,
    pillars: Ints,
    quotes: CreditQuotes,
    discount: Discount,
    findings: Findings,
) -> CreditQuotes:
    """The same quotes, with the par spreads of such curves filled in."""
    is_used = pillars != NO_PILLAR
    hazard = np.where(is_used, curves.rows.hazard_rate.values[pillars], np.nan)
    survival = np.where(is_used, curves.rows.survival_probability.values[pillars], np.nan)
    is_direct = ~np.isnan(hazard) | ~np.isnan(survival)
    hazards = stated_hazards(quotes, hazard, survival)

    checks = findings.for_rows(curves.places(pillars[is_used]))
    is_mixed = is_direct.any(1) & (is_direct != is_used).any(1)
    message = "is in a curve of quotes. Give every pillar a quote, or none."
    checks.reject((is_direct & is_mixed[:, None])[is_used], "hazard_rate", message)
    rises = is_direct & ~is_mixed[:, None] & ~(hazards.rates >= -_ROUNDING)
    message = "must be above zero, and no higher than at the pillar before."
    checks.reject(rises[is_used], "survival_probability", message, "curve-arbitrage")

    curve, column = np.nonzero(is_direct & ~(is_mixed | rises.any(1))[:, None])
    hazards = hazards._replace(rates=np.maximum(hazards.rates, 0))
    spread = quotes.spread.copy()
    spread[curve, column] = pillar_par_spreads(quotes, discount, hazards, curve, column)
    return quotes._replace(spread=spread, coupon=np.where(is_direct, np.nan, quotes.coupon))

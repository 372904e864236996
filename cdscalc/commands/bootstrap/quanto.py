"""--to-currency: the same curves in a second currency."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import bp, take
from cdscalc.commands.bootstrap import BootstrapOptions
from cdscalc.commands.bootstrap.points import Points
from cdscalc.engine.quanto import Dynamics, QuantoPillars, quanto_spreads
from cdscalc.errors import flag_of, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.quantities import PER_BP
from cdscalc.models.results.bootstrap import CurveKey, Pillar, QuantoPillar, QuantoSpread
from cdscalc.valuation.credit import Fitted
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.terms import Terms


class Quanto(NamedTuple):
    spreads: QuantoSpread  # the fields that are added to the results
    curves: QuantoPillar  # the table that mtm can read


def in_second_currency(
    fitted: Fitted,
    points: Points,
    pillars: Pillar,
    rates: RateCurves,
    options: BootstrapOptions,
    findings: Findings,
) -> Quanto | None:
    if options.to_currency is None:
        return None
    options.at_most_one("fx_jump", "quanto_spread")
    dynamics = _dynamics(options)
    terms, credit = fitted.rated.terms, fitted.credit
    second = _with_rates(terms, options.to_currency, options.to_flat_rate, rates, findings)
    contracts = take(second.contracts, points.curve).standard(points.maturity)
    quanto = quanto_spreads(
        QuantoPillars(contracts, credit.quotes.recovery[points.curve], points.curve),
        second.rates.curves,
        credit.hazards,
        dynamics,
        jump=options.fx_jump,
        last_spread=None if options.quanto_spread is None else options.quanto_spread / PER_BP,
    )
    fatal = findings.for_supporting_file()
    checks = fatal.for_rows(terms.places)
    checks.reject(np.isnan(quanto.jump), "--quanto-spread", "no jump gives this spread.")
    fatal.checkpoint()

    spread_bp = bp(quanto.spread)
    spreads = QuantoSpread(
        quanto_spread_bp=spread_bp,
        quanto_basis_bp=spread_bp - pillars.point.par_spread_bp,
        fx_jump=quanto.jump[points.curve],
    )
    keys = CurveKey(terms=second.terms).table.take(points.curve)
    curves = QuantoPillar(
        name=keys["name"] if any(keys["name"]) else None,
        curve=keys.without("name"),
        tenor=pillars.point.tenor,
        maturity=points.maturity,
        recovery=terms.recovery[points.curve],
        par_spread_bp=bp(quanto.spread),
    )
    return Quanto(spreads, curves)


def _dynamics(options: BootstrapOptions) -> Dynamics | None:
    given = {
        "volatility": options.volatility,
        "fx_volatility": options.fx_volatility,
        "correlation": options.correlation,
    }
    values = [value for value in given.values() if value is not None]
    if not values:
        return None
    if missing := [name for name, value in given.items() if value is None]:
        message = "is missing. Give --volatility, --fx-volatility and --correlation, or none."
        raise refuse(message, column=flag_of(missing[0]))
    return Dynamics(*values)


def _with_rates(
    terms: Terms, currency: str, flat_rate: float | None, rates: RateCurves, findings: Findings
) -> Rated:
    """Every curve in the second currency, with that currency's calendar and rates."""
    if flat_rate is not None:
        rates = RateCurves(flat=flat_rate)
    elif rates.flat is not None:
        findings.warn("is not given, so both currencies have the same rate.", "--to-flat-rate")
    converted = terms._replace(currency=uniform(currency, terms.size)).on(terms.date)
    fatal = findings.for_supporting_file()
    rated = attach_rates(converted, rates, fatal)
    fatal.checkpoint()
    return rated

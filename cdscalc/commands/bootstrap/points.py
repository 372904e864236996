"""What fitted curves give at any maturities."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints, bp, take
from cdscalc.conventions.dates import as_dates, resolve_maturity
from cdscalc.conventions.days import iso, term_label
from cdscalc.conventions.indices import tenor_start
from cdscalc.engine.legs import Legs, price_legs
from cdscalc.errors import refuse
from cdscalc.report import Table, take_rows
from cdscalc.valuation.credit import Fitted
from cdscalc.valuation.tables import term_labels
from cdscalc.valuation.terms import LONGEST_LIFE


def points_table(fitted: Fitted, points: list[int], flag: str = "--at") -> Table:
    curves = fitted.rated.terms
    curve, terms = np.repeat(np.arange(curves.size), len(points)), np.tile(points, curves.size)
    date = curves.date[curve]
    maturity = resolve_maturity(terms, tenor_start(curves.name.take(curve), date))
    for row in np.flatnonzero((maturity <= date) | (maturity > date + LONGEST_LIFE)):
        message = f"{term_label(terms[row])} must be after {iso(date[row])}, and within 100 years."
        raise refuse(message, column=flag)
    return along(fitted, curve, terms, maturity)[0]


def along(fitted: Fitted, curve: Ints, terms: Ints, maturity: Ints) -> tuple[Table, Legs]:
    """What some curves give at some maturities."""
    rated, credit = fitted
    contracts = take(credit.quotes.contracts, curve)._replace(maturity=maturity)
    hazards, days = take(credit.hazards, curve), maturity - contracts.date
    legs = price_legs(contracts, rated.rates.curves, hazards)
    log_survival = hazards.log_survival(days)
    keys = take_rows(rated.terms.table("name date currency seniority? clause?"), curve)
    table = {
        **keys,
        "tenor": term_labels(terms),
        "maturity": as_dates(maturity),
        "par_spread_bp": bp(legs.par_spread(credit.quotes.recovery[curve])),
        "hazard_rate": hazards.rates[np.arange(len(curve)), (hazards.knots < days[:, None]).sum(1)],
        "survival_probability": np.exp(log_survival),
        "default_probability": -np.expm1(log_survival),
        "risky_pv01": legs.risky_pv01,
    }
    return table, legs

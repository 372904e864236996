"""counterparty: protection that pays nothing if its seller defaults first."""

from __future__ import annotations

from typing import Any

import numpy as np

from cdscalc import progress
from cdscalc.arrays import take
from cdscalc.calculators.common import bp, exposure, fields_of
from cdscalc.calculators.quote_convert import TERMS, convert_quotes
from cdscalc.engine.baskets import Basket, triggers
from cdscalc.engine.copula import Clock
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.quotes import flat_hazard
from cdscalc.inputs.reading import read_main
from cdscalc.inputs.run import Run
from cdscalc.report import Report, take_rows

_STEPS = 60


def calculate(run: Run, file: Any) -> Report:
    rows = read_main(run, file)
    contracts, rates, name = convert_quotes(rows)
    nothing = np.zeros(len(rows))
    seller = flat_hazard(
        contracts, rates.curves, rows["seller_spread"], nothing, rows["seller_recovery"]
    )
    rows.reject(np.isnan(seller.hazard), "seller_spread", "is beyond certain default. Check it.")
    run.checkpoint()
    risky, seller_first = Legs(*np.zeros((2, len(rows)))), nothing.copy()
    for row in progress.track(np.flatnonzero(~rows.bad).tolist(), "Pricing"):
        hazards = Hazards.flat(np.array([name.hazard[row], seller.hazard[row]]))
        clock = Clock.of(take(contracts, slice(row, row + 1)), rates.curves, hazards, _STEPS)
        # A first-to-default in which the seller's own default pays nothing.
        recovery, loading = (
            np.array([rows["recovery"][row], 1]),
            np.sqrt(rows["correlation"][[row, row]]),
        )
        found = triggers(Basket(clock.default_probability(hazards), recovery, loading, range(1, 2)))
        risky.default_leg[row], risky.risky_pv01[row] = np.ravel(found.legs(clock, recovery))
        seller_first[row] = found.by_name[:, 1].sum()

    adjusted = risky.par_spread(0)
    before, after = exposure(rows) * name.upfront, exposure(rows) * risky.upfront(rows["coupon"], 0)
    results = {
        **fields_of(rows, *TERMS, "seller_spread", "seller_recovery", "correlation"),
        "spread_bp": bp(name.spread),
        "adjusted_spread_bp": bp(adjusted),
        "adjustment_bp": bp(adjusted - name.spread),
        "riskless_value": before,
        "adjusted_value": after,
        "value_adjustment": after - before,
        "seller_first_probability": seller_first,
        "rates": rows["rates"],
    }
    return run.report({"results": take_rows(results, ~rows.bad)})

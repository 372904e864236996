"""Each quote as a first-to-default on the name and its seller."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc import progress
from cdscalc.arrays import bp, take
from cdscalc.commands.counterparty import CounterpartyOptions
from cdscalc.commands.counterparty.columns import SellerQuoteColumns
from cdscalc.commands.shared.market import load_rates
from cdscalc.commands.shared.undeclared_views import POOL_FIELDS, assumed, key_fields, titled
from cdscalc.engine.baskets import Basket, triggers
from cdscalc.engine.copula import Clock
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.quotes import flat_hazard
from cdscalc.findings import Findings
from cdscalc.output.wording import counted
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, row_of, take_rows
from cdscalc.valuation.quotes import QUOTED_TERMS, convert_each

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_STEPS = 60


def calculate(
    file: Any, options: CounterpartyOptions, reader: Reader, findings: Findings
) -> Result:
    rows = reader.main(SellerQuoteColumns, file, findings)
    rated, name = convert_each(rows, load_rates(options, reader, findings), findings)
    _, terms, contracts, label, rates = rated
    field, checks = rows.at(terms.places), findings.for_rows(terms.places)
    seller_spread, seller_recovery = field.seller_spread.values, field.seller_recovery.values
    correlation, nothing = field.correlation.values, np.zeros(terms.size)
    seller = flat_hazard(contracts, rates.curves, seller_spread, nothing, seller_recovery)
    checks.reject(np.isnan(seller.hazard), "seller_spread", "is beyond certain default. Check it.")
    findings.checkpoint()
    risky, seller_first = Legs(*np.zeros((2, terms.size))), nothing.copy()
    for row in progress.track(np.flatnonzero(checks.good).tolist(), "Pricing"):
        hazards = Hazards.flat(np.array([name.hazard[row], seller.hazard[row]]))
        clock = Clock.of(take(contracts, slice(row, row + 1)), rates.curves, hazards, _STEPS)
        # A first-to-default in which the seller's own default pays nothing.
        recovery, loading = (
            np.array([terms.recovery[row], 1]),
            np.sqrt(correlation[[row, row]]),
        )
        found = triggers(Basket(clock.default_probability(hazards), recovery, loading, range(1, 2)))
        risky.default_leg[row], risky.risky_pv01[row] = np.ravel(found.legs(clock, recovery))
        seller_first[row] = found.by_name[:, 1].sum()

    adjusted = risky.par_spread(0)
    before, after = terms.exposure * name.upfront, terms.exposure * risky.upfront(terms.coupon, 0)
    results = {
        **terms.table(QUOTED_TERMS),
        "seller_spread_bp": bp(seller_spread),
        "seller_recovery": seller_recovery,
        "correlation": correlation,
        "spread_bp": bp(name.spread),
        "adjusted_spread_bp": bp(adjusted),
        "adjustment_bp": bp(adjusted - name.spread),
        "riskless_value": before,
        "adjusted_value": after,
        "value_adjustment": after - before,
        "seller_first_probability": seller_first,
        "rates": label.array(),
    }
    results = take_rows(results, checks.good)
    return Result({"results": results}, partial(show, results=results))


def show(screen: Screen, results: Table) -> None:
    if row_count(results) != 1:
        shown = f"{key_fields(results)} spread_bp adjusted_spread_bp currency value_adjustment"
        screen.table(counted(row_count(results), "quote"), results, shown)
        assumed(screen, results, "date", "rates")
        return
    row = row_of(results)
    sections = {
        "Deal": f"id {POOL_FIELDS} coupon_bp",
        "Market": "spread_bp recovery seller_spread_bp seller_recovery correlation rates",
        "Spread": "adjusted_spread_bp adjustment_bp seller_first_probability",
        "Value": "riskless_value adjusted_value value_adjustment",
    }
    screen.panel(titled("Risky seller", row), row, sections)
    screen.say(
        f"From this seller, protection quoted at {row['spread_bp']:,.2f}bp is worth"
        f" {row['adjusted_spread_bp']:,.2f}bp"
    )

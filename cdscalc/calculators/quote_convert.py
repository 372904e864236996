"""quote-convert: a spread, upfront or price as each of the others, and the cash that settles."""

from __future__ import annotations

from typing import Any

import numpy as np

from cdscalc.arrays import take
from cdscalc.calculators.common import (
    accrued_amount,
    attach_rates,
    bp,
    contracts_of,
    exposure,
    fields_of,
    pct,
)
from cdscalc.calculators.measures import risk_fields
from cdscalc.calculators.quoting import QUOTE_TYPES, convert_rows
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import Rates
from cdscalc.engine.legs import Hazards
from cdscalc.engine.quotes import Conversion
from cdscalc.engine.risk import Positions
from cdscalc.engine.schedule import Contracts, accrual
from cdscalc.inputs.rates import RateBook
from cdscalc.inputs.reading import read_main
from cdscalc.inputs.rows import Rows
from cdscalc.inputs.run import Run
from cdscalc.inputs.terms import one_of, reject_matured, resolve_terms
from cdscalc.interface import commands, options
from cdscalc.report import Report

TERMS = ("id?", "name?", "date", "trade_date?", "maturity", "coupon", "currency", "notional",
         "side", "recovery", "seniority", "contract", "factor", "calendar")  # fmt: skip


def convert_quotes(rows: Rows) -> tuple[Contracts, Rates, Conversion]:
    """Resolve and convert rows of quotes, and drop those that fail."""
    one_of(rows, QUOTE_TYPES)
    resolve_terms(rows)
    reject_matured(rows)
    rates = attach_rates(rows, RateBook(rows.run))
    contracts = contracts_of(rows)
    found = convert_rows(rows, contracts, rates.curves)
    rows.run.checkpoint()
    if not (good := rows.drop_rejected()).all():
        contracts, found = take(contracts, good), take(found, good)
    return contracts, rates, found


def calculate(run: Run, file: Any) -> Report:
    rows = read_main(run, file)
    new_coupon = run.get(commands.TO_COUPON)
    contracts, rates, found = convert_quotes(rows)
    upfront, restated = found.upfront, {}
    if new_coupon is not None:
        restated = {"original_coupon_bp": bp(rows["coupon"]), "original_upfront_pct": pct(upfront)}
        rows["coupon"] = np.full(len(rows), new_coupon)
        upfront = (found.spread - new_coupon) * found.legs.risky_pv01

    dates = accrual(contracts)
    principal, accrued = exposure(rows) * upfront, accrued_amount(rows, dates.days)
    positions = Positions(
        contracts, np.arange(len(rows)), rows["coupon"], np.full(len(rows), np.nan)
    )
    quotes = CreditQuotes.flat(contracts, rows["recovery"], found.spread)
    results = {
        **fields_of(rows, *TERMS),
        **restated,
        "spread_bp": bp(found.spread),
        "upfront_pct": pct(upfront),
        "price": pct(1 - upfront),
        "principal": principal,
        "accrued": accrued,
        "accrued_days": dates.days,
        "cash_amount": principal + accrued,
        "accrual_start": as_dates(dates.start),
        "first_coupon": as_dates(dates.first_coupon),
        "cash_settlement": as_dates(dates.cash_settlement),
        "hazard_rate": found.hazard,
        "default_probability": -np.expm1(
            found.hazard * (contracts.date - contracts.maturity) / 365
        ),
        "risky_pv01": found.legs.risky_pv01,
        **risk_fields(rows, positions, quotes, rates, upfront),
        "rates": rows["rates"],
    }
    tables = {"results": results}
    if run.flag(options.EXPLAIN):
        from cdscalc.calculators.explain import explain

        numbers, hazards = np.arange(1, len(rows) + 1), Hazards.flat(found.hazard)
        tables |= explain(
            rows, numbers, contracts, rates.curves, hazards, found.legs, rows["recovery"]
        )
    return run.report(tables)

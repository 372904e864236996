"""The tables of --explain: every coupon, and the legs that sum to the result."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints, take, texts
from cdscalc.calculators.common import exposure, fields_of
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.schedule import Contracts, schedule
from cdscalc.inputs.rows import Rows
from cdscalc.report import Table, take_rows

_LEGS = ("protection", "coupons", "accrual_on_default")


def explain(
    rows: Rows,
    numbers: Ints,
    contracts: Contracts,
    discount: Discount,
    hazards: Hazards,
    legs: Legs,
    recovery: Floats,
) -> dict[str, Table]:
    """`numbers` are the rows' positions in `results`, from 1. Values are the holder's."""
    if not len(rows):
        return {"cashflows": {"row": numbers}, "legs": {"row": numbers}}
    periods = schedule(contracts)
    row, period = np.nonzero(periods.end > periods.start)
    start, end, payment = (dates[row, period] for dates in periods[1:])
    size = exposure(rows)
    amount = -(size * rows["coupon"])[row] * (end - start) / 360
    factor = discount.between(contracts.rates[row], periods.accrual.cash_settlement[row], payment)
    survival = take(hazards, row).survival(end - 1 - contracts.date[row])
    value = amount * factor * survival

    coupons = np.bincount(row, value, len(rows))
    premium = -size * rows["coupon"] * (legs.risky_pv01 + periods.accrual.days / 360)
    parts = np.column_stack([size * (1 - recovery) * legs.default_leg, coupons, premium - coupons])
    keys = {"row": numbers, **fields_of(rows, "id?", "currency")}
    return {
        "cashflows": take_rows(keys, row)
        | {
            "period": period + 1,
            "accrual_start": as_dates(start),
            "accrual_end": as_dates(end),
            "payment_date": as_dates(payment),
            "days": end - start,
            "amount": amount,
            "discount_factor": factor,
            "survival_probability": survival,
            "value": value,
        },
        "legs": {name: np.repeat(column, len(_LEGS)) for name, column in keys.items()}
        | {"leg": np.tile(texts(_LEGS), len(rows)), "value": parts.ravel()},
    }

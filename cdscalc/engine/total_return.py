"""A one-period total return swap on a bond, per unit of face.

The receiver gets the bond's return, and pays for it with interest on the price at the start.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, take
from cdscalc.engine.discount import Discount
from cdscalc.engine.lattice import in_lattices
from cdscalc.engine.legs import Hazards
from cdscalc.engine.schedule import Contracts, accrued_coupon


class TotalReturnSwaps(NamedTuple):
    """A swap per row. A new one starts today, at today's price."""

    start: Ints
    end: Ints
    start_price: Floats  # dirty
    rate_so_far: Floats  # floating plus the spread since the start, simple ACT/360
    spread: Floats  # that the receiver pays over floating
    repo_spread: Floats  # over floating, at which the bond itself is financed


def receiver_value(
    swaps: TotalReturnSwaps,
    dirty: Floats,
    contracts: Contracts,
    discount: Discount,
    hazards: Hazards,
) -> Floats:
    """The bond, less the loan that finances it. `contracts` give each row's date and rates.

    A loan at the repo spread is worth its face, so only the rest of the spread is still to pay.
    """
    interest = accrued_coupon(swaps.rate_so_far, contracts.date - swaps.start)
    annuity = financing_annuity(contracts, discount, hazards, swaps.end)
    loan = swaps.start_price * (1 + interest + (swaps.spread - swaps.repo_spread) * annuity)
    return dirty - loan


def financing_annuity(
    contracts: Contracts, discount: Discount, hazards: Hazards, end: Ints
) -> Floats:
    """Of 1 a year, ACT/360, for each day from today until `end` or a default."""

    def work(rows: Ints, days: Ints) -> Floats:
        today = contracts.date[rows]
        factor = discount.between(contracts.rates[rows], today, today + days)
        survival = take(hazards, rows).survival(days)
        return np.asarray((factor * survival * (today + days < end[rows])).sum(0) / 360)

    return in_lattices(end - contracts.date, work)

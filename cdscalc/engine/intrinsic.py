"""An index as the sum of its members, and as the one name that it trades as."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, ratio
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.constituents import Constituents
from cdscalc.engine.discount import Rates
from cdscalc.engine.quotes import Conversion, convert
from cdscalc.engine.risk import BASIS_POINT, Positions, spread_dv01s
from cdscalc.engine.schedule import Contracts


class IndexTerms(NamedTuple):
    """The index as one name, in a single row."""

    contract: Contracts
    coupon: Floats
    recovery: Floats  # with which its spread and its upfront are converted


class Intrinsic(NamedTuple):
    """What the surviving members imply, per unit of the notional that is left."""

    factor: float  # the survivors' share of the index as first issued
    average_spread: float
    quote: Conversion  # its spread is NaN where none gives the upfront


def intrinsic_value(index: IndexTerms, survivors: Constituents, weight: Floats) -> Intrinsic:
    """The members' upfronts are averaged, not their spreads, since wide names pay for less long."""
    factor = float(weight.sum())
    upfront = weight @ survivors.upfront(index.coupon) / factor
    quote = convert(
        index.contract,
        survivors.discount,
        index.coupon,
        index.recovery,
        spread=np.array([np.nan]),
        upfront=np.array([upfront]),
    )
    return Intrinsic(
        factor=factor, average_spread=float(weight @ survivors.par_spread / factor), quote=quote
    )


def index_dv01(index: IndexTerms, quote: Conversion, rates: Rates) -> Floats:
    """The buyer's gain per unit when the index's own quoted spread widens by a basis point."""
    position = Positions(
        contracts=index.contract,
        curve=np.zeros(1, np.int64),
        coupon=index.coupon,
        fixed_recovery=np.array([np.nan]),
    )
    flat_curve = CreditQuotes.flat(index.contract, index.recovery, quote.spread)
    (dv01,) = spread_dv01s(position, flat_curve, rates, quote.upfront, [np.array(BASIS_POINT)])
    return dv01


def dv01_shares(weight: Floats, dv01: Floats) -> Floats:
    """Each member's part in the DV01 of them all, given its own per unit of notional."""
    return ratio(weight * dv01, weight @ dv01)

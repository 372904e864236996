"""Trades, quotes, curves and rates as columns, which unlike their records need NumPy."""

from typing import NamedTuple

from cdscalc.arrays import Bools, Ints
from cdscalc.models.columns import Columns, DateColumn, NumberColumn, TextColumn
from cdscalc.models.curves import CurvePoint
from cdscalc.models.quotes import Quote
from cdscalc.models.rates import RatePoint
from cdscalc.models.trades import Trade


class TradeColumns(Columns, record=Trade):
    date: DateColumn
    currency: TextColumn
    recovery: NumberColumn
    seniority: TextColumn
    contract: TextColumn
    calendar: TextColumn
    name: TextColumn
    clause: TextColumn
    market_spread: NumberColumn
    market_upfront: NumberColumn
    market_price: NumberColumn
    notional: NumberColumn
    coupon: NumberColumn
    maturity: DateColumn
    trade_date: DateColumn
    effective_date: DateColumn
    first_payment_date: DateColumn
    frequency: TextColumn
    fixed_recovery: NumberColumn
    factor: NumberColumn
    book: TextColumn
    counterparty: TextColumn
    red_code: TextColumn
    id: TextColumn
    side: TextColumn
    traded_spread: NumberColumn
    traded_upfront: NumberColumn
    traded_price: NumberColumn
    upfront_amount: NumberColumn
    mark: NumberColumn


class QuoteColumns(Columns, record=Quote):
    date: DateColumn
    currency: TextColumn
    recovery: NumberColumn
    seniority: TextColumn
    contract: TextColumn
    calendar: TextColumn
    name: TextColumn
    spread: NumberColumn
    upfront: NumberColumn
    price: NumberColumn
    cash: NumberColumn
    maturity: DateColumn
    coupon: NumberColumn
    notional: NumberColumn
    side: TextColumn
    trade_date: DateColumn
    factor: NumberColumn
    id: TextColumn


class CurveColumns(Columns, record=CurvePoint):
    date: DateColumn
    currency: TextColumn
    recovery: NumberColumn
    seniority: TextColumn
    contract: TextColumn
    calendar: TextColumn
    name: TextColumn
    coupon: NumberColumn
    clause: TextColumn
    tenor: DateColumn
    maturity: DateColumn
    spread: NumberColumn
    upfront: NumberColumn
    price: NumberColumn
    short_name: TextColumn
    red_code: TextColumn
    hazard_rate: NumberColumn
    survival_probability: NumberColumn
    bid_offer: NumberColumn
    for_coupon: NumberColumn
    version: TextColumn
    index_factor: NumberColumn
    level_date: DateColumn
    level_trades: NumberColumn
    level_caution: TextColumn


class RateColumns(Columns, record=RatePoint):
    tenor: DateColumn
    rate: NumberColumn
    zero_rate: NumberColumn
    discount_factor: NumberColumn
    type: TextColumn
    date: DateColumn
    currency: TextColumn


class Pillars(NamedTuple):
    """The rows of a file of curves."""

    rows: CurveColumns
    gaps: Ints  # the first tenor that is blank on each one's line of a wide file, or NO_DATE
    says_par: Bools  # whether each one's header calls it a par spread

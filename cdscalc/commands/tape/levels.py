"""Each contract's levels on each day, and the curves that they give."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Ints, Labels, bp, medians, pct, take
from cdscalc.commands.tape.judging import Judged
from cdscalc.conventions.dates import standard_maturity
from cdscalc.conventions.indices import tenor_start
from cdscalc.models.results.tape import DailyLevel, TradedPillar
from cdscalc.reading.reported_trades import ReportedTrades

_FIVE_YEARS = 60  # months


class Levels(NamedTuple):
    """Both are by day, and within a day the most traded contracts come first."""

    daily: DailyLevel
    curves: TradedPillar


def daily_levels(trades: ReportedTrades, judged: Judged, recovery: Floats) -> Levels:
    contracts = trades.by_contract_and_day()
    contract = take(trades, contracts.first)
    is_sound = judged.is_sound
    spread_bp = np.where(is_sound, bp(judged.spread), np.nan)
    price = np.where(is_sound, pct(1 - judged.upfront), np.nan)
    count = np.bincount(contracts.of, minlength=contract.size)
    latest = _latest_sound_rows(contracts, is_sound)
    daily = DailyLevel(
        date=contract.date,
        name=contract.name,
        maturity=contract.maturity,
        currency=contract.currency,
        trades=count,
        notional=contracts.sum(np.nan_to_num(trades.notional)),
        median_spread_bp=medians(contracts, spread_bp),
        median_price=medians(contracts, price),
        low_spread_bp=_extremes(np.fmin, contracts, spread_bp),
        high_spread_bp=_extremes(np.fmax, contracts, spread_bp),
        last_spread_bp=spread_bp[latest],
        seniority=contract.seniority,
    )
    curves = TradedPillar(
        date=contract.date,
        name=contract.name,
        seniority=contract.seniority,
        currency=contract.currency,
        tenor="5Y",
        maturity=contract.maturity,
        coupon_bp=bp(trades.coupon[latest]),
        spread_bp=daily.median_spread_bp,
        recovery=recovery[latest],
    )
    order = np.lexsort((-count, contract.date))
    is_pillar = is_sound[latest] & is_on_the_run_5y(contract.name, contract.date, contract.maturity)
    return Levels(daily=daily.take(order), curves=curves.take(order[is_pillar[order]]))


def is_on_the_run_5y(name: Labels, date: Ints, maturity: Ints) -> Bools:
    five_years = standard_maturity(tenor_start(name, date), np.full(len(date), _FIVE_YEARS))
    return np.equal(maturity, five_years)


def _latest_sound_rows(contracts: Groups, is_sound: Bools) -> Ints:
    """The trades are in order of time. A contract without a sound trade gets its first."""
    latest = contracts.first.copy()
    np.maximum.at(latest, contracts.of[is_sound], np.flatnonzero(is_sound))
    return latest


def _extremes(choose: np.ufunc, contracts: Groups, values: Floats) -> Floats:
    extreme = np.full(len(contracts.first), np.nan)
    choose.at(extreme, contracts.of, values)
    return extreme

"""The market of each day, as curves: every contract of an index, and each company's 5Y."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels, bp, pct, take
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import INDICES, USUAL_YEARS, five_year_maturities, is_index
from cdscalc.engine.discount import Rates
from cdscalc.engine.reported_cash import Deals, complete_quotes
from cdscalc.engine.traded_levels import NEVER, carried_levels
from cdscalc.models.results.tape import TradedPillar
from cdscalc.reading.reported_trades import ReportedTrades
from cdscalc.traded.cautions import cautions
from cdscalc.traded.daily import Sessions
from cdscalc.traded.daily_rates import DailyRates
from cdscalc.traded.families import FamilyGrid
from cdscalc.traded.judging import Judged
from cdscalc.traded.pricing import StandardTerms


def traded_pillars(
    trades: ReportedTrades,
    judged: Judged,
    sessions: Sessions,
    standard: StandardTerms,
    daily: DailyRates,
) -> TradedPillar:
    """By day. The contracts on the run come first, and then the most traded."""
    of_indices = [_of_family(grid, judged, standard, daily) for grid in judged.grids]
    pillars = TradedPillar.stacked([*of_indices, _of_companies(trades, sessions, standard)])
    table = pillars.table
    trades_of_day = np.where(table["level_date"] == table["date"], table["level_trades"], 0)
    return pillars.take(np.lexsort((-trades_of_day, ~table["on_the_run"], table["date"])))


def _of_companies(
    trades: ReportedTrades, sessions: Sessions, standard: StandardTerms
) -> TradedPillar:
    last = take(trades, sessions.latest)
    is_5y = last.maturity == five_year_maturities(last.name, last.date)
    is_level = is_5y & (sessions.sound_trades > 0) & ~is_index(last.name)
    last = take(last, is_level)
    return TradedPillar(
        date=last.date,
        name=last.name,
        seniority=last.seniority,
        currency=last.currency,
        tenor=f"{USUAL_YEARS}Y",
        maturity=last.maturity,
        coupon_bp=bp(last.coupon),
        spread_bp=bp(sessions.spread[is_level]),
        recovery=standard.recovery[sessions.latest][is_level],
        price=np.nan,
        series=np.nan,
        factor=np.nan,
        on_the_run=True,
        red_code=last.red_code,
        level_date=last.date,
        level_trades=sessions.sound_trades[is_level],
        level_caution="",
    )


def _of_family(
    grid: FamilyGrid, judged: Judged, standard: StandardTerms, daily: DailyRates
) -> TradedPillar:
    terms = INDICES[grid.name]
    family = grid.levels(judged.sound_spread)
    carried = carried_levels(family)
    is_live = grid.maturities > grid.dates[:, None]
    day, contract = np.nonzero(is_live & (carried.traded_on != NEVER))
    traded_on = carried.traded_on[day, contract]
    date, maturity, spread = (
        grid.dates[day],
        grid.maturities[contract],
        carried.spread[day, contract],
    )
    contracts = IndexContracts.of(Labels.filled(grid.name, len(day)), maturity, date)

    price = np.full(len(day), np.nan)
    if terms.by_price:
        price = 1 - grid.medians(np.where(judged.is_sound, judged.upfront, np.nan))[day, contract]
        is_carried = traded_on != day
        price[is_carried] = _prices(
            grid, date[is_carried], maturity[is_carried], spread[is_carried], standard, daily
        )
    return TradedPillar(
        date=date,
        name=grid.name,
        seniority="senior",
        currency=terms.currency,
        tenor=Labels.shown(contracts.years, lambda years: f"{years}Y" if years else ""),
        maturity=maturity,
        coupon_bp=bp(terms.coupon),
        spread_bp=bp(spread),
        recovery=terms.recovery,
        price=pct(price),
        series=np.where(contracts.series > 0, contracts.series, np.nan),
        # A level that is carried is of the version that last traded.
        factor=grid.factor[traded_on, contract],
        on_the_run=family.on_the_run[day] == contract,
        red_code="",
        level_date=grid.dates[traded_on],
        level_trades=family.trades[traded_on, contract],
        level_caution=cautions(grid, family, judged, carried.traded_on).take(
            day * grid.shape[1] + contract
        ),
    )


def _prices(
    grid: FamilyGrid,
    date: Ints,
    maturity: Ints,
    spread: Floats,
    standard: StandardTerms,
    daily: DailyRates,
) -> Floats:
    """Of some of a family's contracts, on the rates of the nearest day on which it traded."""
    if not len(date):
        return spread
    is_sample = np.zeros(len(standard.are_possible), bool)
    is_sample[grid.rows] = daily.curve[grid.rows] >= 0
    samples = standard.deals(is_sample, daily)
    traded_days, first = np.unique(samples.contracts.date, return_index=True)
    days, day = np.unique(date, return_inverse=True)
    like = take(samples, first[np.abs(days[:, None] - traded_days).argmin(1)])
    rates = Rates([daily.rates.quotes[curve] for curve in like.contracts.rates.tolist()], days)
    contracts = take(like.contracts, day)._replace(date=date, maturity=maturity, rates=day)
    coupon = np.full(len(date), INDICES[grid.name].coupon)
    deals = Deals.of(contracts, coupon, like.recovery[day])
    return 1 - complete_quotes(deals, rates.curves, spread=spread).upfront

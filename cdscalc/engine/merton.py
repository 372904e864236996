"""Merton's model: equity is a call on the firm's assets, struck at its debt."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from cdscalc.arrays import Floats, Ints, Selection
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.solver import find_root
from cdscalc.engine.strips import strip_legs

_LEAST_DISTANCE, _GREATEST_DISTANCE = -30.0, 1e9


class Firms(NamedTuple):
    equity: Floats  # the market value of all the shares
    equity_volatility: Floats
    debt: Floats  # its face amount


class Assets(NamedTuple):
    value: Floats
    deviation: Floats  # the volatility, times the root of the years
    distance: Floats  # to default


class ImpliedCredit(NamedTuple):
    asset_value: Floats
    asset_volatility: Floats
    distance_to_default: Floats
    default_probability: Floats
    debt_spread: Floats  # continuously compounded, with the model's own recovery
    par_spread: Floats  # of a CDS on the flat hazard rate that gives that probability


def implied_credit(
    firms: Firms, contracts: Contracts, discount: Discount, recovery: Floats
) -> ImpliedCredit:
    """All of a firm's debt is taken to be due when its contract matures."""
    years = (contracts.maturity - contracts.date) / 365
    safe_debt = firms.debt * discount.between(contracts.rates, contracts.date, contracts.maturity)
    assets = implied_assets(firms.equity, firms.equity_volatility * np.sqrt(years), safe_debt)
    risky_debt = assets.value - firms.equity
    log_survival = log_ndtr(assets.distance)
    hazards = Hazards.flat(-log_survival / years)
    legs = strip_legs(contracts, discount, hazards, np.arange(len(years)))
    return ImpliedCredit(
        asset_value=assets.value,
        asset_volatility=assets.deviation / np.sqrt(years),
        distance_to_default=assets.distance,
        default_probability=-np.expm1(log_survival),
        debt_spread=-np.log(risky_debt / safe_debt) / years,
        par_spread=legs.par_spread(recovery),
    )


def implied_assets(equity: Floats, deviation: Floats, debt: Floats) -> Assets:
    """`debt` is discounted. Given the distance to default, both equations have closed forms."""

    def assets_at(distance: Floats, rows: Selection = slice(None)) -> Assets:
        levered = equity[rows] + debt[rows] * ndtr(distance)
        asset_deviation = deviation[rows] * equity[rows] / levered
        value = levered / ndtr(distance + asset_deviation)
        return Assets(value, asset_deviation, distance)

    def excess(distance: Floats, rows: Ints) -> Floats:
        assets = assets_at(distance, rows)
        log_cover = np.log(assets.value / debt[rows])
        return np.asarray(distance * assets.deviation + assets.deviation**2 / 2 - log_cover)

    guess = np.where(np.isnan(equity + deviation + debt), np.nan, 1.0)
    slope = assets_at(guess).deviation
    return assets_at(find_root(excess, guess, slope, _LEAST_DISTANCE, _GREATEST_DISTANCE))

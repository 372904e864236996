"""Why the value of trades changed between two days, one cause at a time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.days import NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import FAR, Rates
from cdscalc.engine.risk import Move, Positions, revalue

_BASIS_POINTS_IN_ONE = 1e4
_RESIDUAL_PLACES = 6  # beyond which it is only the noise of adding up the parts


class Fates(NamedTuple):
    """What became of each trade between the two days."""

    is_old: Bools  # dealt by the earlier day, and still running then
    is_new: Bools  # dealt between the days
    is_absent: Bools  # dealt after the later day, or ended by a default before the period
    has_defaulted: Bools  # before its maturity
    has_matured: Bools
    event_date: Ints  # NO_DATE if its name has not defaulted
    since: Ints  # the holder had it after this day
    until: Ints  # and up to this one

    @classmethod
    def of(
        cls, trade_date: Ints, maturity: Ints, event_date: Ints, *, previous: int, today: int
    ) -> Fates:
        has_defaulted = (event_date != NO_DATE) & (event_date <= maturity)
        is_absent = (has_defaulted & (event_date <= previous)) | (trade_date > today)
        is_new = (trade_date > previous) & ~is_absent
        return cls(
            is_old=~is_absent & ~is_new & (maturity > previous),
            is_new=is_new,
            is_absent=is_absent,
            has_defaulted=has_defaulted,
            has_matured=maturity <= today,
            event_date=event_date,
            since=np.where(is_new, trade_date, previous),
            until=np.where(has_defaulted, event_date, np.minimum(maturity, today)),
        )

    @property
    def survives(self) -> Bools:
        """Whether it is on the books on the later day, even if it has matured."""
        return ~self.is_absent & ~self.has_defaulted

    @property
    def on_both_days(self) -> Bools:
        """Whether it is live on each."""
        return self.is_old & self.survives & ~self.has_matured

    def coupon_days(self, accrual_start: Ints) -> Ints:
        """A trade that was dealt after its name's default pays no coupon, and keeps its rebate."""
        days = self.until - np.maximum(self.since, accrual_start - 1)
        return np.where(self.is_old | self.is_new, np.maximum(days, 0), 0)

    def payout(self, accrual_start: Ints, final_price: Floats, fixed_recovery: Floats) -> Floats:
        """Per unit of bought protection. A forward that had not begun is knocked out."""
        recovery = np.where(np.isnan(fixed_recovery), final_price, fixed_recovery)
        pays = self.has_defaulted & ~self.is_absent & (accrual_start <= self.event_date + 1)
        return np.where(pays, np.maximum(1 - recovery, 0), 0)


class Close(NamedTuple):
    """The market of one day. Both days have the same curves in the same rows."""

    quotes: CreditQuotes
    tenors: Ints  # of each pillar, or its date if it has none
    tenor_start: Ints  # the day from which each curve's tenors count
    rates: Rates


class Steps(NamedTuple):
    """The change in clean value from time, and then from each part of the market alone."""

    pull_to_par: Floats
    roll_down: Floats
    spread_pnl: Floats
    rates_pnl: Floats
    recovery_pnl: Floats


def market_steps(positions: Positions, earlier_upfront: Floats, then: Close, now: Close) -> Steps:
    """Per unit of the later day's `positions`. A step whose curve does not fit is NaN."""
    date = now.quotes.contracts.date[:, None]
    same_rate_quotes = Rates(then.rates.quotes, np.full(len(then.rates), date.max(initial=0)))
    old_rates = then._replace(rates=same_rate_quotes)

    def upfront(quotes: CreditQuotes, discounting: Close) -> Floats:
        rate_curve = discounting.quotes.contracts.rates
        contracts = positions.contracts._replace(rates=rate_curve[positions.curve])
        move = Move(quotes._replace(contracts=now.quotes.contracts._replace(rates=rate_curve)))
        return next(revalue(positions._replace(contracts=contracts), discounting.rates, [move]))

    rolled = _without_matured(_at_the_same_tenors(then, now), date)
    new_spreads = now.quotes._replace(recovery=then.quotes.recovery)
    new_recovery = rolled._replace(recovery=now.quotes.recovery)
    after_ageing = upfront(_without_matured(then.quotes, date), old_rates)
    after_rolling = upfront(rolled, old_rates)
    return Steps(
        pull_to_par=after_ageing - earlier_upfront,
        roll_down=after_rolling - after_ageing,
        spread_pnl=upfront(new_spreads, old_rates) - after_rolling,
        rates_pnl=upfront(rolled, now) - after_rolling,
        recovery_pnl=upfront(new_recovery, old_rates) - after_rolling,
    )


def _at_the_same_tenors(then: Close, now: Close) -> CreditQuotes:
    """The earlier quotes, at the maturities that their tenors have on the later day."""

    def maturities(start: Ints) -> Ints:
        return resolve_maturity(then.tenors, np.broadcast_to(start[:, None], then.tenors.shape))

    # A pillar whose stated date is not its tenor's does not roll.
    rolls = maturities(then.tenor_start) == then.quotes.maturity
    maturity = np.where(rolls, maturities(now.tenor_start), then.quotes.maturity)
    return then.quotes._replace(maturity=maturity)


def _without_matured(quotes: CreditQuotes, date: Ints) -> CreditQuotes:
    """Without the pillars that end by `date`. A curve that has none left does not fit."""
    order = np.argsort(np.where(quotes.maturity > date, quotes.maturity, FAR), 1, kind="stable")
    maturity = np.take_along_axis(quotes.maturity, order, 1)
    spread = np.take_along_axis(quotes.spread, order, 1)
    coupon = np.take_along_axis(quotes.coupon, order, 1)
    has_matured = maturity <= date
    maturity[has_matured] = NO_DATE
    spread[has_matured] = np.nan
    # The fit needs a first pillar, even one without a quote.
    maturity[:, :1] = np.maximum(maturity[:, :1], date + 1)
    return quotes._replace(maturity=maturity, spread=spread, coupon=coupon)


def first_order_change(dv01s: Iterable[Floats], curve: Ints, then: Close, now: Close) -> Floats:
    """Each pillar's DV01 times its move, summed. It is NaN where the days' tenors differ."""
    width = min(then.tenors.shape[1], now.tenors.shape[1])
    same_tenors = (then.tenors[:, :width] == now.tenors[:, :width]).all(1)
    same_tenors &= (then.tenors != NO_DATE).sum(1) == (now.tenors != NO_DATE).sum(1)
    moves = np.nan_to_num(now.quotes.spread[:, :width] - then.quotes.spread[:, :width])
    moves_bp = moves.T * _BASIS_POINTS_IN_ONE
    change = sum(dv01 * move[curve] for dv01, move in zip(dv01s, moves_bp, strict=False))
    return np.where(same_tenors[curve], change, np.nan)


class Amounts(NamedTuple):
    """The holder's values and cash. Each is zero for a trade that it does not concern."""

    earlier_value: Floats  # clean, like the next two
    later_value: Floats
    cost: Floats  # of a new trade
    coupon: Floats  # that accrued between the days
    payout: Floats

    @property
    def pnl(self) -> Floats:
        return self.later_value + self.payout + self.coupon - self.earlier_value - self.cost


class Parts(NamedTuple):
    """The causes of the P&L. A new trade has only its own."""

    carry: Floats
    pull_to_par: Floats
    roll_down: Floats
    spread_pnl: Floats
    rates_pnl: Floats
    recovery_pnl: Floats
    default_pnl: Floats
    new_trade_pnl: Floats

    def residual(self, pnl: Floats) -> Floats:
        return np.asarray(np.round(pnl - sum(self), _RESIDUAL_PLACES))


def attribute(fates: Fates, amounts: Amounts, steps: Steps) -> Parts:
    """`steps` are in money, and are zero unless a trade was live on both days."""
    ran_off = fates.survives & fates.has_matured
    on_default = amounts.payout - amounts.earlier_value
    return Parts(
        carry=np.where(fates.is_old, amounts.coupon, 0),
        pull_to_par=np.where(ran_off, -amounts.earlier_value, steps.pull_to_par),
        roll_down=steps.roll_down,
        spread_pnl=steps.spread_pnl,
        rates_pnl=steps.rates_pnl,
        recovery_pnl=steps.recovery_pnl,
        default_pnl=np.where(fates.is_old & fates.has_defaulted, on_default, 0),
        new_trade_pnl=np.where(fates.is_new, amounts.pnl, 0),
    )

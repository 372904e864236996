"""The explanation of P&L. Expected values are counted by hand."""

import numpy as np
import pytest

from cdscalc.days import MONTHS, NO_DATE
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.pnl import Amounts, Close, Fates, Steps, attribute, first_order_change
from tests.support import near

PREVIOUS, TODAY, LATER = 100, 110, 900


def fate(dealt=50, maturity=LATER, event=NO_DATE):
    dates = (np.array([day]) for day in (dealt, maturity, event))
    return Fates.of(*dates, previous=PREVIOUS, today=TODAY)


@pytest.mark.parametrize(
    ("fates", "accrual_start", "days"),
    [
        (fate(), 80, 10),
        (fate(dealt=104), 80, 6),
        (fate(maturity=103), 80, 3),
        (fate(event=107), 80, 7),
        (fate(), 106, 5),  # a forward, which accrues on its first day
        (fate(dealt=108, event=105), 80, 0),
        (fate(event=95), 80, 0),
        (fate(dealt=111), 80, 0),
    ],
)
def test_the_days_of_coupon(fates, accrual_start, days):
    assert fates.coupon_days(np.array([accrual_start])).tolist() == [days]


@pytest.mark.parametrize(
    ("fates", "accrual_start", "fixed_recovery", "payout"),
    [
        (fate(event=107), 80, np.nan, 0.7),
        (fate(event=107), 80, 0.45, 0.55),
        (fate(event=107), 108, np.nan, 0.7),
        (fate(event=107), 109, np.nan, 0),  # a forward that had not begun
        (fate(event=107, maturity=106), 80, np.nan, 0),
        (fate(event=100), 80, np.nan, 0),  # it was paid in an earlier period
    ],
)
def test_the_payout_at_a_final_price_of_30(fates, accrual_start, fixed_recovery, payout):
    paid = fates.payout(np.array([accrual_start]), np.array([0.3]), np.array([fixed_recovery]))
    assert paid == near([payout], 1e-15)


@pytest.mark.parametrize(
    ("fates", "amounts", "steps", "expected", "residual"),
    [
        (
            fate(),
            Amounts(earlier_value=40, later_value=65, cost=0, coupon=-3, payout=0),
            Steps(pull_to_par=-2, roll_down=-5, spread_pnl=29, rates_pnl=-4, recovery_pnl=6),
            {
                "carry": -3,
                "pull_to_par": -2,
                "roll_down": -5,
                "spread_pnl": 29,
                "rates_pnl": -4,
                "recovery_pnl": 6,
            },
            1,
        ),
        (
            fate(maturity=103),
            Amounts(earlier_value=4, later_value=0, cost=0, coupon=-3, payout=0),
            Steps(*np.zeros(5)),
            {"carry": -3, "pull_to_par": -4},
            0,
        ),
        (
            fate(event=107),
            Amounts(earlier_value=40, later_value=0, cost=0, coupon=-3, payout=700),
            Steps(*np.zeros(5)),
            {"carry": -3, "default_pnl": 660},
            0,
        ),
        (
            fate(dealt=104),
            Amounts(earlier_value=0, later_value=65, cost=50, coupon=-3, payout=0),
            Steps(*np.zeros(5)),
            {"new_trade_pnl": 12},
            0,
        ),
    ],
)
def test_each_amount_goes_to_its_cause(fates, amounts, steps, expected, residual):
    parts = attribute(fates, amounts, steps)
    assert {name: part for name, part in parts._asdict().items() if part} == expected
    assert parts.residual(amounts.pnl) == residual


def close(spreads, months):
    quotes = CreditQuotes(None, None, None, spread=np.array(spreads) / 1e4, coupon=None)
    return Close(quotes, tenors=MONTHS + np.array(months), tenor_start=None, rates=None)


def test_the_first_order_change_needs_the_same_tenors():
    then = close([[100, 150], [100, 150]], [[12, 60], [12, 60]])
    now = close([[104, 143], [104, 143]], [[12, 60], [12, 84]])
    dv01s = [np.array([20.0, 20.0]), np.array([300.0, 300.0])]
    change = first_order_change(dv01s, np.array([0, 1]), then, now)
    assert change == near([20 * 4 - 300 * 7, np.nan], 1e-9)

"""One contract on a flat market, valued by QuantLib and by counting days."""

import datetime

from tests import peer

TODAY = "2026-10-26"  # a Monday, so cash settles three days later
MATURITY = "2032-06-20"  # a Sunday, on which QuantLib's last period is the standard model's
ACCRUED_DAYS = 36  # from Monday 21 September to tomorrow
RATE = 0.04
MARKET = {"date": TODAY, "flat_rate": "4%"}
NOTIONAL = 7e6
TRADE = {"name": "Acme", "side": "buy", "notional": NOTIONAL, "coupon": 100, "maturity": MATURITY}


def days_until(date):
    return (datetime.date.fromisoformat(str(date)) - datetime.date.fromisoformat(TODAY)).days


def hazard(spread, date=TODAY):
    """The flat hazard rate at which `spread` is the par spread, with a recovery of 40%."""
    contract = peer.swap(peer.start(date), peer.schedule(date, MATURITY), spread)
    return peer.implied_hazard(contract, peer.flat_rates(date, RATE), 0.4)


def upfront_at_hazard(hazard_rate, coupon=0.01, recovery=0.4, date=TODAY):
    """The buyer's clean value per unit of notional."""
    today = peer.start(date)
    contract = peer.swap(today, peer.schedule(date, MATURITY), coupon)
    hazards = peer.flat_hazard(today, hazard_rate)
    return peer.upfront(contract, hazards, recovery, peer.flat_rates(date, RATE))


def upfront(spread, recovery=0.4, date=TODAY, rate=RATE):
    """The buyer's clean value per unit of notional, at a quoted spread and a coupon of 100bp."""
    return peer.convert(date, MATURITY, spread, 0.01, recovery, peer.flat_rates(date, rate))


def mtm(spread):
    """The value of TRADE: its clean value less the coupon that the buyer owes so far."""
    return NOTIONAL * (upfront(spread) - 0.01 * ACCRUED_DAYS / 360)

"""The stated start of a contract that looks standard, against the standard one."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools, kept, scatter
from cdscalc.conventions.dates import is_imm
from cdscalc.days import NO_DATE, day_number
from cdscalc.engine.schedule import accrual
from cdscalc.findings import RowChecks
from cdscalc.valuation.terms import Terms

_FULL_FIRST_COUPONS_FROM = day_number(2009, 6, 20)
_STANDARD_COUPONS = (0.01, 0.05)
_QUARTERLY = 4
_LATEST_STEP_IN = 5  # days after the trade, where a system counts them over a long weekend

_CURE = (
    "which shortens the first coupon. A standard contract pays it in full: if this is one, leave"
    " the cell blank. If no trade is a forward or a legacy one, map the column to ignore."
)


def warn_of_step_in_dates(terms: Terms, checks: RowChecks) -> None:
    """Booking systems often call the step-in date of a standard contract its effective date."""
    if (terms.effective_date != NO_DATE).any():
        _warn(terms, _is_step_in(terms, checks.good), checks)


def warn_of_earlier_step_in_dates(terms: Terms, earlier: Terms, checks: RowChecks) -> None:
    """Of the starts that no longer matter today, but did on an `earlier` day that is valued too."""
    if (terms.effective_date != NO_DATE).any():
        is_unreported = ~_is_step_in(terms, checks.good)
        _warn(terms, _is_step_in(earlier, is_unreported), checks)


def _warn(terms: Terms, where: Bools, checks: RowChecks) -> None:
    def message(row: int) -> str:
        if terms.effective_date[row] == terms.trade_date[row] + 1:
            return f"is the day after the trade, {_CURE}"
        return f"is not a coupon date. It may be the day after the trade, {_CURE}"

    checks.warn(where, "effective_date", message, "assumed-value")


def _is_step_in(terms: Terms, among: Bools) -> Bools:
    start, traded = terms.effective_date, terms.trade_date
    looks_standard: Bools = np.isin(terms.coupon, _STANDARD_COUPONS) & is_imm(terms.maturity)
    looks_standard &= among & (start > _FULL_FIRST_COUPONS_FROM)
    is_day_after: Bools = looks_standard & (start == traded + 1)

    # A start long after the trade, or still to come, is that of a forward.
    latest = np.where(traded == NO_DATE, terms.date + 1, traded + _LATEST_STEP_IN)
    is_suspect = looks_standard & ~is_day_after & (start <= latest)
    is_suspect &= terms.is_live & (terms.frequency == _QUARTERLY)
    if not is_suspect.any():
        return is_day_after
    return is_day_after | scatter(_accrues_less(kept(terms, is_suspect)), is_suspect, False)


def _accrues_less(terms: Terms) -> Bools:
    """Than a standard contract. Once its first coupon is paid, a start changes nothing."""
    contracts = terms.contracts()
    standard = contracts.standard(contracts.maturity)
    return accrual(contracts).start > accrual(standard).start

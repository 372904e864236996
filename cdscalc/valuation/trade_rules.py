"""The rules for trades that involve several columns, or the whole file."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools
from cdscalc.conventions.dates import add_months, is_tenor
from cdscalc.days import NO_DATE, iso
from cdscalc.errors import Problem, refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.record_columns import TradeColumns
from cdscalc.valuation.start_checks import warn_of_step_in_dates
from cdscalc.valuation.terms import Terms

_DAYS_IN_A_MONTH = 30.44
_MOST_DAYS_MOVED = 5  # by weekends and holidays


def require_sides(rows: TradeColumns, checks: RowChecks) -> None:
    """A file says which trades are sales, in a column or by negative notionals."""
    is_negative = rows.notional.values < 0
    if rows.side.in_file:
        is_blank = ~rows.side.given & ~is_negative
        checks.reject(is_blank & checks.good, "side", "is blank. Write buy or sell.")
    elif len(rows) and not rows.side.given.any() and not is_negative.any():
        cure = "Add it, or map one with --column 'trades:Their Name=side'"
        if rows.layout:
            cure = f"Give the layout {rows.layout} a column for it"
        message = (
            "the column is missing, and no notional is negative to mark a sale."
            f" {cure}, or pass --side buy for every row."
        )
        raise checks.findings.stop(Problem(message, rows.places.files[0], column="side"))


def warn_of_moving_maturities(rows: TradeColumns, checks: RowChecks) -> None:
    checks.warn(
        is_tenor(rows.maturity.values) & ~rows.trade_date.given,
        "maturity",
        "is a tenor and there is no trade_date, so it counts from the valuation date.",
        "assumed-value",
    )


def one_valuation_date(rows: TradeColumns, option: int, findings: Findings) -> int:
    """That of the `option`, or else of the file, or else today.

    A date column might as well hold trade dates, so the user is told what became of it.
    """
    in_file: set[int] = set()
    if rows.date.in_file:
        in_file = set(rows.date.values[rows.date.given].tolist()) - {NO_DATE}
    if in_file <= {option}:
        return rows.today if option == NO_DATE else option

    source = rows.places.files[0]
    cure = "If it holds trade dates, rename it trade_date."
    if option != NO_DATE:
        date = option
        message = f"this column is ignored, as --date is {iso(date)}."
    elif len(in_file) == 1 and rows.layout:  # which has said what the column is
        return in_file.pop()
    elif len(in_file) == 1:
        date = in_file.pop()
        message = f"the valuation date is {iso(date)}, from this column."
    else:
        raise refuse(f"a book is valued on one date: pass --date. {cure}", source, column="date")
    findings.warnings.append(Problem(f"{message} {cure}", source, column="date", rule=""))
    return date


def has_sound_dates(terms: Terms, findings: Findings) -> Bools:
    """The others are rejected."""
    checks = findings.for_rows(terms.places)
    maturity, traded = terms.maturity, terms.trade_date
    checks.reject(
        maturity <= traded,
        "maturity",
        lambda row: (
            f"{iso(maturity[row])} is not after the trade date, {iso(traded[row])}. Check both."
        ),
        "maturity-before-trade",
    )
    starts_late = terms.effective_date > maturity
    checks.reject(starts_late & checks.good, "effective_date", "is after the maturity. Check both.")
    _check_first_payments(terms, checks)
    checks.warn(traded > terms.date, "trade_date", "is after the valuation date.", "assumed-value")
    warn_of_step_in_dates(terms, checks)
    return checks.good


def _check_first_payments(terms: Terms, checks: RowChecks) -> None:
    payment, effective, maturity = terms.first_payment_date, terms.effective_date, terms.maturity
    is_stated = payment != NO_DATE
    checks.reject(
        is_stated & ((effective == NO_DATE) | (payment <= effective) | (payment > maturity)),
        "first_payment_date",
        "must lie between an effective_date and the maturity.",
    )
    is_stated &= checks.good
    if is_stated.any():
        months = 12 // terms.frequency
        day = np.where(is_stated, payment, maturity)
        periods = np.round((maturity - day) / _DAYS_IN_A_MONTH / months).astype(np.int64)
        nearest_coupon_date = add_months(maturity, -periods * months)
        checks.reject(
            np.abs(nearest_coupon_date - day) > _MOST_DAYS_MOVED,
            "first_payment_date",
            "is not a coupon date. Those count back from the maturity; check the frequency.",
        )

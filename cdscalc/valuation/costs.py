"""What trades are said to have cost, as an upfront, and what else each figure might mean."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, ratio
from cdscalc.days import NO_DATE
from cdscalc.valuation.inception import Inception
from cdscalc.valuation.quote_checks import DECLARE_UNIT
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.slip_causes import (
    ACCRUED_LEFT_OUT,
    DECLARE_SCALE,
    DECLARE_SIGN,
    IN_THOUSANDS,
)
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades

CASH = "upfront_amount"
SIGNED_AS_CASH = f"The sign is reversed: it is positive when the holder pays. {DECLARE_SIGN}"
SIGNED_FOR_HOLDER = f"The sign is reversed: it is positive when the buyer pays. {DECLARE_SIGN}"


class Costs(NamedTuple):
    """A row for each trade. Where one has both a traded quote and cash, the quote counts."""

    terms: Terms
    traded: Quotes
    booked: Floats  # the upfront_amount
    quoted_cash: Floats  # that the traded quote gives
    accrued: Floats
    exposure: Floats
    upfront: Floats  # NaN where the cost or the trade date is not known

    @classmethod
    def of(cls, trades: Trades, dealt: Inception) -> Costs:
        booked, exposure = trades.amount(CASH), trades.terms.exposure
        cash = np.where(trades.traded.given, dealt.cash_amount, booked)
        return cls(
            terms=trades.terms,
            traded=trades.traded,
            booked=booked,
            quoted_cash=dealt.cash_amount,
            accrued=dealt.accrued,
            exposure=exposure,
            upfront=ratio(cash - dealt.accrued, exposure),
        )

    @property
    def dealt_on(self) -> Ints:
        terms = self.terms
        return np.where(terms.trade_date == NO_DATE, terms.date, terms.trade_date)

    @property
    def days(self) -> Ints:
        """From the trade to its maturity."""
        return self.terms.maturity - self.dealt_on

    @property
    def as_spread(self) -> Floats:
        """The spread, if the number that was given as a price or as points is basis points."""
        return np.asarray(np.fmax(self.traded.price, self.traded.upfront) / 100)

    def by_column(self) -> dict[str, Bools]:
        """The trades whose cost each column gives."""
        given = {name: ~np.isnan(values) for name, values in self.traded.by_name().items()}
        given[CASH] = ~np.isnan(self.booked) & ~self.traded.given
        is_known = ~np.isnan(self.upfront)
        return {name: where & is_known for name, where in given.items()}

    def other_readings(self, risky_pv01: Floats) -> dict[str, Floats]:
        """Each cause and its cure, with the upfront if it holds; NaN where it cannot."""
        spread, upfront, price = self.traded.spread, self.traded.upfront, self.traded.price
        cash = np.where(self.traded.given, np.nan, self.booked)

        def of_cash(amount: Floats) -> Floats:
            return ratio(amount - self.accrued, self.exposure)

        def of_spread(meant: Floats) -> Floats:
            return (meant - self.terms.coupon) * risky_pv01

        # Each is the number as it was written, which a price or points divide by 100.
        written_price, written_points, written_spread = price * 100, upfront * 100, spread * 1e4
        return {
            SIGNED_AS_CASH: of_cash(-cash),
            f"{IN_THOUSANDS} {DECLARE_SCALE}": of_cash(cash * 1e3),
            f"{ACCRUED_LEFT_OUT} Correct the column.": of_cash(cash + self.accrued),
            SIGNED_FOR_HOLDER: -upfront,
            _belongs("a spread", "spread"): of_spread(self.as_spread),
            _belongs("points", "upfront"): np.fmax(written_price, written_spread) / 100,
            _belongs("a price", "price"): 1 - np.fmax(written_points, written_spread) / 100,
            _has_unit("a decimal"): np.fmax(written_points, 1 - written_price),
            _has_unit("percent"): of_spread(written_spread / 100),
        }


def _belongs(kind: str, field: str) -> str:
    return f"It fits as {kind}. Give it as traded_{field}."


def _has_unit(unit: str) -> str:
    return f"It fits as {unit}. Multiply it by 100, or {DECLARE_UNIT}."

"""Fit the credit curves that some rows use."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, kept
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.days import NO_DATE, term_label
from cdscalc.engine.bootstrap import CreditQuotes, fit
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards
from cdscalc.engine.quotes import Conversion
from cdscalc.engine.schedule import Contracts
from cdscalc.findings import Findings
from cdscalc.models.columns import BY_CELL, NOT_GIVEN
from cdscalc.valuation.arbitrage import arbitrages
from cdscalc.valuation.curve_checks import warn_of_odd_curves
from cdscalc.valuation.curves import NO_PILLAR, CreditCurves
from cdscalc.valuation.pillars import QuotedCurves, quoted_curves
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.terms import resolve_terms


class Credit(NamedTuple):
    """Fitted curves, a row each."""

    quotes: CreditQuotes
    hazards: Hazards
    pillars: Ints  # each pillar's row in the curve file, or NO_PILLAR

    @classmethod
    def flat(cls, contracts: Contracts, recovery: Floats, conversion: Conversion) -> Credit:
        """The curves of single quotes, which are in no file."""
        return cls(
            quotes=CreditQuotes.flat(contracts, recovery, conversion.spread),
            hazards=Hazards.flat(conversion.hazard),
            pillars=np.full((len(recovery), 1), NO_PILLAR),
        )

    def warn_if_odd(self, curves: CreditCurves | None, findings: Findings) -> None:
        """A curve that does not fit has been reported already."""
        fitted = kept(self, self.hazards.fitted)
        warn_of_odd_curves(curves, fitted.quotes, fitted.pillars, findings)

    def widened_to(self, width: int) -> Credit:
        """With empty pillars added, so that it can be stacked with longer curves."""
        extra = ((0, 0), (0, width - self.pillars.shape[1]))
        quotes = self.quotes._replace(
            maturity=np.pad(self.quotes.maturity, extra, constant_values=NO_DATE),
            spread=np.pad(self.quotes.spread, extra, constant_values=np.nan),
            coupon=np.pad(self.quotes.coupon, extra, constant_values=np.nan),
        )
        hazards = Hazards(
            knots=np.pad(self.hazards.knots, extra, constant_values=FAR),
            rates=np.pad(self.hazards.rates, extra, "edge"),
        )
        return Credit(quotes, hazards, np.pad(self.pillars, extra, constant_values=NO_PILLAR))


def fit_curves(
    curves: CreditCurves,
    curve: Ints,
    contracts: Contracts,
    recovery: Floats,
    discount: Discount,
    findings: Findings,
    until: Ints | None = None,
    coupon: Floats | None = None,
) -> Credit:
    """Fit each `curve` on its own date, rates and recovery. Failures are reported.

    A curve that is needed only `until` some day does without a later pillar that fails.
    One that is given a `coupon` takes it for the spreads that state none.
    """
    until = np.full(len(curve), FAR) if until is None else until
    quoted = quoted_curves(curves, curve, contracts, recovery, discount, findings, coupon)
    _warn_of_gaps(curves, curve, quoted.quotes, until, findings)
    credit = _fit_what_is_needed(curves, quoted, discount, until, findings)
    credit.warn_if_odd(curves, findings)
    return credit


def _fit_what_is_needed(
    curves: CreditCurves, quoted: QuotedCurves, discount: Discount, until: Ints, findings: Findings
) -> Credit:
    fitted = fit(quoted.quotes, discount)
    failed = np.flatnonzero((fitted.failed >= 0) & ~quoted.is_refused)
    if not len(failed):
        return Credit(quoted.quotes, fitted.hazards, quoted.pillars)

    column = fitted.failed[failed]
    is_needless = (column > 0) & (quoted.quotes.maturity[failed, column - 1] >= until[failed])
    problems = arbitrages(curves, quoted, discount, fitted, failed)
    for problem, can_end_before in zip(problems, is_needless.tolist(), strict=True):
        if can_end_before:
            message = f"{problem.message} The curve ends before it, as nothing here runs so long."
            findings.warnings.append(problem._replace(message=message, rule=""))
        else:
            findings.problems.append(problem)
    if not is_needless.any():
        return Credit(quoted.quotes, fitted.hazards, quoted.pillars)
    shorter = _ending_before(quoted, failed[is_needless], column[is_needless])
    return Credit(shorter.quotes, fit(shorter.quotes, discount).hazards, shorter.pillars)


def _ending_before(quoted: QuotedCurves, curve: Ints, column: Ints) -> QuotedCurves:
    """With each of some curves cut short, from one of its pillars on."""
    is_cut = np.zeros(quoted.pillars.shape, bool)
    is_cut[curve] = np.arange(quoted.pillars.shape[1]) >= column[:, None]
    quotes = quoted.quotes._replace(
        maturity=np.where(is_cut, NO_DATE, quoted.quotes.maturity),
        spread=np.where(is_cut, np.nan, quoted.quotes.spread),
    )
    return quoted._replace(quotes=quotes, pillars=np.where(is_cut, NO_PILLAR, quoted.pillars))


def _warn_of_gaps(
    curves: CreditCurves, curve: Ints, quotes: CreditQuotes, until: Ints, findings: Findings
) -> None:
    """A blank tenor matters unless all that is priced ends by the pillar before it."""
    gap = curves.gap[curve]
    missing = resolve_maturity(gap, quotes.contracts.date)
    pillar_before = np.where(quotes.maturity < missing[:, None], quotes.maturity, NO_DATE).max(1)
    findings.for_rows(curves.places(curves.first[curve])).warn(
        (gap != NO_DATE) & (pillar_before < until),
        "",
        lambda row: (
            f"{curves.label(int(curve[row])) or 'the curve'} has no quote for"
            f" {term_label(int(gap[row]))}, so the other tenors stand in for it."
        ),
    )


class Fitted(NamedTuple):
    """Curves on their own terms, a row each."""

    rated: Rated
    credit: Credit


def fit_every_curve(
    curves: CreditCurves,
    rates: RateCurves,
    wanted: Ints,
    findings: Findings,
    date: int | None = None,
) -> Fitted:
    """Those of the `wanted` curves that fit, each on its own date, or on `date` if it has none."""
    is_spoilt = curves.release_problems(wanted, findings)[wanted]
    # A curve's first pillar gives its terms, but any pillar may have stated its recovery.
    rows = curves.rows.take(curves.first[wanted]).marking(is_spoilt)
    recovery = curves.recovery[wanted]
    origin = np.where(np.isnan(recovery), NOT_GIVEN, BY_CELL)
    rows = rows.having(rows.recovery._replace(values=recovery, origin=origin))
    if date is not None:
        rows = replace(rows, today=date)

    rated = attach_rates(resolve_terms(rows, findings), rates, findings)
    curve = curves.curves.of[rated.terms.places.position]
    discount = rated.rates.curves
    credit = fit_curves(curves, curve, rated.contracts, rated.terms.recovery, discount, findings)
    return kept(Fitted(rated, credit), credit.hazards.fitted)

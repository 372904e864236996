"""Fit the curves that some rows use, and explain those that no hazard rates fit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, kept, take
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.days import NO_DATE, iso, term_label
from cdscalc.conventions.indices import tenor_start
from cdscalc.engine.bootstrap import CreditQuotes, Fit, extreme_pillar_legs, fit
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards
from cdscalc.engine.quotes import Conversion, convert
from cdscalc.engine.schedule import Contracts
from cdscalc.errors import Problem
from cdscalc.findings import Findings
from cdscalc.models.columns import BY_CELL
from cdscalc.spelling.dates import MOST_YEARS
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.direct_curves import as_par_spreads
from cdscalc.valuation.quotes import Quotes, convert_quotes, rounded_down, rounded_up
from cdscalc.valuation.rates import RateCurves, Rated, attach_rates
from cdscalc.valuation.terms import LONGEST_LIFE, resolve_terms


class Credit(NamedTuple):
    """Fitted curves, a row each."""

    quotes: CreditQuotes
    hazards: Hazards
    pillars: Ints  # each pillar's row in the curve file, or -1

    @classmethod
    def flat(cls, contracts: Contracts, recovery: Floats, found: Conversion) -> Credit:
        quotes = CreditQuotes.flat(contracts, recovery, found.spread)
        return cls(quotes, Hazards.flat(found.hazard), np.full((len(recovery), 1), -1))

    def widened_to(self, width: int) -> Credit:
        """With empty pillars added, so that it can be stacked with longer curves."""
        extra = ((0, 0), (0, width - self.pillars.shape[1]))
        quotes = self.quotes._replace(
            maturity=np.pad(self.quotes.maturity, extra, constant_values=NO_DATE),
            spread=np.pad(self.quotes.spread, extra, constant_values=np.nan),
            coupon=np.pad(self.quotes.coupon, extra, constant_values=np.nan),
        )
        knots = np.pad(self.hazards.knots, extra, constant_values=FAR)
        hazards = Hazards(knots, np.pad(self.hazards.rates, extra, "edge"))
        return Credit(quotes, hazards, np.pad(self.pillars, extra, constant_values=-1))


def fit_curves(
    book: CreditCurves,
    curve: Ints,
    contracts: Contracts,
    recovery: Floats,
    discount: Discount,
    findings: Findings,
    until: Ints | None = None,
) -> Credit:
    """Fit each `curve` of the book on its own date, rates and recovery. Failures are reported.

    A curve that is needed only `until` some day does without a later pillar that fails.
    """
    spoilt = book.release_problems(curve, findings)[curve]
    contracts = contracts.standard(contracts.date + 1)
    pillars, maturity = _live_pillars(book, book.pillars[curve], contracts.date, spoilt, findings)
    owner, column = np.nonzero(pillars >= 0)
    field, row = book.rows, pillars[owner, column]

    spread, coupon = np.full((2, *pillars.shape), np.nan)
    spread[owner, column], coupon[owner, column] = (
        field.spread.values[row],
        field.coupon.values[row],
    )
    priced = ~np.isnan(field.upfront.values[row]) | ~np.isnan(field.price.values[row])
    if priced.any():
        at = owner[priced], column[priced]
        terms = take(contracts, at[0])._replace(maturity=maturity[at])
        given = take(Quotes.of(field.spread, field.upfront, field.price), row[priced])
        checks = findings.for_rows(book.places(row[priced]))
        spread[at] = convert_quotes(
            given, coupon[at], recovery[at[0]], terms, discount, checks
        ).spread
    if field.hazard_rate.in_file or field.survival_probability.in_file:
        given_curves = CreditQuotes(contracts, recovery, maturity, spread, coupon)
        spread, coupon = as_par_spreads(book, pillars, given_curves, discount, findings)
    unusable = (pillars[:, 0] < 0) | (np.isnan(spread) & (pillars >= 0)).any(1)
    spread[unusable] = np.nan
    maturity[:, 0] = np.where(pillars[:, 0] < 0, contracts.maturity, maturity[:, 0])

    quotes = CreditQuotes(contracts, recovery, maturity, spread, coupon)
    found = fit(quotes, discount)
    failed = np.flatnonzero((found.failed >= 0) & ~unusable)
    _warn_of_gaps(book, curve, quotes, until, findings)
    if not len(failed):
        return Credit(quotes, found.hazards, pillars)
    problems = _arbitrages(book, curve, pillars, quotes, discount, found, failed)
    reach = maturity[failed, found.failed[failed] - 1]
    spared = (found.failed[failed] > 0) & (reach >= (FAR if until is None else until[failed]))
    for problem, is_spared in zip(problems, spared.tolist(), strict=True):
        if is_spared:
            message = f"{problem.message} The curve ends before it, as nothing here runs so long."
            findings.warnings.append(problem._replace(message=message, rule=""))
        else:
            findings.problems.append(problem)
    cut = np.zeros(pillars.shape, bool)
    cut[failed[spared]] = np.arange(pillars.shape[1]) >= found.failed[failed[spared], None]
    quotes = quotes._replace(
        maturity=np.where(cut, NO_DATE, maturity), spread=np.where(cut, np.nan, spread)
    )
    hazards = fit(quotes, discount).hazards if spared.any() else found.hazards
    return Credit(quotes, hazards, np.where(cut, -1, pillars))


def _warn_of_gaps(
    book: CreditCurves, curve: Ints, quotes: CreditQuotes, until: Ints | None, findings: Findings
) -> None:
    """Of a blank tenor, unless all that is priced ends by the pillar before it."""
    gap = book.gap[curve]
    missing = resolve_maturity(gap, quotes.contracts.date)
    before = np.where(quotes.maturity < missing[:, None], quotes.maturity, NO_DATE).max(1)
    findings.for_rows(book.places(book.first[curve])).warn(
        (gap != NO_DATE) & (before < (FAR if until is None else until)),
        "",
        lambda row: (
            f"{book.label(int(curve[row])) or 'the curve'} has no quote for"
            f" {term_label(int(gap[row]))}, so the other tenors stand in for it."
        ),
    )


def _live_pillars(
    book: CreditCurves, pillars: Ints, date: Ints, spoilt: Bools, findings: Findings
) -> tuple[Ints, Ints]:
    """Each curve's pillars and maturities in order. A curve with a fault is left with none."""
    pillars = np.where(spoilt[:, None], -1, pillars)
    used, dates = pillars >= 0, np.broadcast_to(date[:, None], pillars.shape)
    maturity = np.full(pillars.shape, FAR)
    start = tenor_start(book.rows.name.values.take(pillars[used]), dates[used])
    maturity[used] = resolve_maturity(book.rows.maturity.values[pillars[used]], start)
    expired = used & (maturity <= dates)
    none_left = expired & ~(used & ~expired).any(1, keepdims=True)
    distant = used & (maturity - dates > LONGEST_LIFE)
    checks = findings.for_rows(book.places(pillars[used]))
    checks.reject(
        none_left[used], "tenor", "this pillar has matured, and the curve has no later one."
    )
    checks.reject(distant[used], "tenor", f"is more than {MOST_YEARS} years away, the limit.")
    checks.warn(
        expired[used], "tenor", "this pillar has matured, and is left out.", "assumed-value"
    )
    maturity[expired] = FAR

    order = np.argsort(maturity, 1, kind="stable")
    pillars, maturity = (np.take_along_axis(v, order, 1) for v in (pillars, maturity))
    twice = (np.diff(maturity) == 0) & (maturity[:, 1:] < FAR)
    day, other = maturity[:, 1:][twice], book.rows.places.lines[pillars[:, :-1][twice]]
    findings.for_rows(book.places(pillars[:, 1:][twice])).reject(
        np.ones(len(day), bool),
        "tenor",
        lambda row: (
            f"the curve has two quotes for {iso(day[row])}"
            + (f"; the other is on line {other[row]}" if other[row] else "")
            + ". Remove one."
        ),
    )
    live = (maturity < FAR) & ~(twice.any(1) | distant.any(1))[:, None]
    width = max(int(live.sum(1).max(initial=0)), 1)
    return np.where(live, pillars, -1)[:, :width], np.where(live, maturity, NO_DATE)[:, :width]


def _arbitrages(
    book: CreditCurves,
    curve: Ints,
    pillars: Ints,
    quotes: CreditQuotes,
    discount: Discount,
    found: Fit,
    failed: Ints,
) -> Iterator[Problem]:
    column = found.failed[failed]
    field, at = book.rows, pillars[failed, column]
    recovery, coupon = quotes.recovery[failed], quotes.coupon[failed, column]
    spread, is_par = quotes.spread[failed, column], np.isnan(coupon)
    contracts = quotes.pillars(failed, column)
    coupon = np.where(is_par, spread, coupon)
    upfronts, spreads = [], []
    for legs in extreme_pillar_legs(quotes, discount, found, failed):
        upfronts.append(legs.upfront(coupon, recovery))
        flat = convert(contracts, discount, coupon, recovery, np.nan * spread, upfronts[-1])
        spreads.append(
            np.where(is_par | np.isnan(flat.spread), legs.par_spread(recovery), flat.spread)
        )

    for row, position in enumerate(failed.tolist()):
        too_low = spread[row] < spreads[0][row]
        side = 0 if too_low else 1
        given, limit, unit, places = spread[row] * 1e4, spreads[side][row] * 1e4, "bp", 1
        if field.upfront.origin[at[row]]:
            given, limit, unit, places = (
                field.upfront.values[at[row]] * 100,
                upfronts[side][row] * 100,
                " points",
                3,
            )
        elif field.price.origin[at[row]]:
            given, limit, unit, places = (
                field.price.values[at[row]] * 100,
                100 - upfronts[side][row] * 100,
                "",
                3,
            )
        fits = (
            f"from {rounded_up(limit, places)}"
            if limit > given
            else f"up to {rounded_down(limit, places)}"
        )
        before = field.tenor.values[pillars[position, column[row] - 1]]
        after = f" after {term_label(int(before))}" if column[row] else ""
        cause = (
            f"implies a negative hazard rate{after}"
            if too_low
            else f"is beyond certain default{after}"
        )
        place = f"{book.label(curve[position])} {term_label(int(field.tenor.values[at[row]]))}"
        message = f"{given:,.10g}{unit} {cause}. Quotes {fits}{unit} would fit."
        yield book.rows.places.problem(at[row], place.strip(), message, "curve-arbitrage")


class Fitted(NamedTuple):
    """Curves on their own terms, a row each."""

    rated: Rated
    credit: Credit


def fit_every_curve(
    book: CreditCurves, rates: RateCurves, wanted: Ints, findings: Findings, date: int | None = None
) -> Fitted:
    """Those of the `wanted` curves that fit, each on its own date, or on `date` if it has none."""
    spoilt = book.release_problems(wanted, findings)[wanted]
    rows, recovery = book.rows.take(book.first[wanted]), book.recovery[wanted]
    rows = replace(rows, bad=spoilt, today=rows.today if date is None else date).having(
        rows.recovery._replace(values=recovery, origin=BY_CELL * ~np.isnan(recovery))
    )
    rated = attach_rates(resolve_terms(rows, findings), rates, findings)
    curve = book.curves.of[rated.terms.places.position]
    recovery, discount = rated.terms.recovery, rated.rates.curves
    credit = fit_curves(book, curve, rated.contracts, recovery, discount, findings)
    return kept(Fitted(rated, credit), credit.hazards.fitted)

"""The pillars of credit curves as the engine fits them: live, in order, and quoted as spreads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, take
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.indices import tenor_start
from cdscalc.days import NO_DATE, iso
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.schedule import Contracts
from cdscalc.findings import Findings
from cdscalc.spelling.dates import MOST_YEARS
from cdscalc.valuation.curves import NO_PILLAR, CreditCurves
from cdscalc.valuation.direct_curves import as_par_spreads
from cdscalc.valuation.quotes import Quotes, convert_quotes
from cdscalc.valuation.terms import LONGEST_LIFE


class QuotedCurves(NamedTuple):
    """Curves that are ready to be fitted, a row each."""

    quotes: CreditQuotes
    pillars: Ints  # each pillar's row in the curve file, or NO_PILLAR
    is_refused: Bools  # its fault has been reported, and its spreads are NaN


class _Pillars(NamedTuple):
    rows: Ints  # in the curve file, or NO_PILLAR
    maturity: Ints


def quoted_curves(
    curves: CreditCurves,
    curve: Ints,
    contracts: Contracts,
    recovery: Floats,
    discount: Discount,
    findings: Findings,
    usual_coupon: Floats | None = None,
) -> QuotedCurves:
    """Each `curve` of the file, on the date, rates and recovery of its own row."""
    is_spoilt = curves.release_problems(curve, findings)[curve]
    contracts = contracts.standard(contracts.date + 1)
    stated = np.where(is_spoilt[:, None], NO_PILLAR, curves.pillars[curve])
    pillars, maturity = _live_pillars(curves, stated, contracts.date, findings)
    is_used = pillars != NO_PILLAR
    rows = curves.rows
    coupon = rows.coupon.values[pillars]
    if usual_coupon is not None:
        coupon = np.where(np.isnan(coupon), usual_coupon[:, None], coupon)
    quotes = CreditQuotes(
        contracts=contracts,
        recovery=recovery,
        maturity=maturity,
        spread=np.where(is_used, rows.spread.values[pillars], np.nan),
        coupon=np.where(is_used, coupon, np.nan),
    )
    quotes = _with_upfronts_as_spreads(curves, pillars, quotes, discount, findings)
    if rows.hazard_rate.in_file or rows.survival_probability.in_file:
        quotes = as_par_spreads(curves, pillars, quotes, discount, findings)

    is_empty = ~is_used[:, 0]
    is_refused = is_empty | (np.isnan(quotes.spread) & is_used).any(1)
    quotes.spread[is_refused] = np.nan
    # The engine needs a first maturity even of a curve that it cannot fit.
    quotes.maturity[is_empty, 0] = contracts.maturity[is_empty]
    return QuotedCurves(quotes, pillars, is_refused)


def _with_upfronts_as_spreads(
    curves: CreditCurves,
    pillars: Ints,
    quotes: CreditQuotes,
    discount: Discount,
    findings: Findings,
) -> CreditQuotes:
    """A pillar that is given as an upfront or a price takes its quoted spread."""
    rows = curves.rows
    stated = Quotes.of(rows.spread, rows.upfront, rows.price)
    has_points = ~np.isnan(stated.upfront[pillars]) | ~np.isnan(stated.price[pillars])
    curve, column = np.nonzero(has_points & (pillars != NO_PILLAR))
    if not len(curve):
        return quotes
    row = pillars[curve, column]
    conversion = convert_quotes(
        take(stated, row),
        quotes.coupon[curve, column],
        quotes.recovery[curve],
        quotes.pillars(curve, column),
        discount,
        findings.for_rows(curves.places(row)),
    )
    spread = quotes.spread.copy()
    spread[curve, column] = conversion.spread
    return quotes._replace(spread=spread)


def _live_pillars(curves: CreditCurves, pillars: Ints, date: Ints, findings: Findings) -> _Pillars:
    """Those that have not matured, in order. A curve with a fault is left with none."""
    is_used = pillars != NO_PILLAR
    used_rows = pillars[is_used]
    dates = np.broadcast_to(date[:, None], pillars.shape)
    start = tenor_start(curves.rows.name.values.take(used_rows), dates[is_used])
    maturity = np.full(pillars.shape, FAR)
    maturity[is_used] = resolve_maturity(curves.rows.maturity.values[used_rows], start)

    has_matured = is_used & (maturity <= dates)
    none_left = has_matured & ~(is_used & ~has_matured).any(1, keepdims=True)
    is_distant = is_used & (maturity - dates > LONGEST_LIFE)
    checks = findings.for_rows(curves.places(used_rows))
    checks.reject(
        none_left[is_used], "tenor", "this pillar has matured, and the curve has no later one."
    )
    checks.reject(is_distant[is_used], "tenor", f"is more than {MOST_YEARS} years away, the limit.")
    checks.warn(
        has_matured[is_used], "tenor", "this pillar has matured, and is left out.", "assumed-value"
    )
    maturity[has_matured] = FAR

    order = np.argsort(maturity, 1, kind="stable")
    pillars = np.take_along_axis(pillars, order, 1)
    maturity = np.take_along_axis(maturity, order, 1)
    has_repeat = _reject_repeats(curves, _Pillars(pillars, maturity), findings)
    is_live = (maturity < FAR) & ~(has_repeat | is_distant.any(1))[:, None]
    width = max(int(is_live.sum(1).max(initial=0)), 1)
    return _Pillars(
        rows=np.where(is_live, pillars, NO_PILLAR)[:, :width],
        maturity=np.where(is_live, maturity, NO_DATE)[:, :width],
    )


def _reject_repeats(curves: CreditCurves, ordered: _Pillars, findings: Findings) -> Bools:
    """Which curves have two pillars on one day."""
    is_repeat = (np.diff(ordered.maturity) == 0) & (ordered.maturity[:, 1:] < FAR)
    day = ordered.maturity[:, 1:][is_repeat]
    other_line = curves.rows.places.lines[ordered.rows[:, :-1][is_repeat]]

    def message(repeat: int) -> str:
        cause = f"the curve has two quotes for {iso(day[repeat])}"
        if other_line[repeat]:
            cause += f"; the other is on line {other_line[repeat]}"
        return f"{cause}. Remove one."

    checks = findings.for_rows(curves.places(ordered.rows[:, 1:][is_repeat]))
    checks.reject(np.ones(len(day), bool), "tenor", message)
    return np.asarray(is_repeat.any(1))

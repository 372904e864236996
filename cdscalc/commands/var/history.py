"""The moves of every pillar in use, from a file of dated curves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, group, ratio, take
from cdscalc.commands.var import VarOptions
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.errors import refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import uniform
from cdscalc.output.wording import counted
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.quotes import Quotes, convert_quotes
from cdscalc.valuation.rates import attach_rates
from cdscalc.valuation.terms import resolve_terms, unmatured

_LONGEST_GAP = 7  # days
_OTHER_UNIT = 30  # times


class History(NamedTuple):
    dates: Ints  # on which each move ended
    moves: Floats  # a row per date, and a column per series: ratios or differences
    series: Ints  # that of each pillar of each curve of the book


def read_history(book: Book, market: Market, options: VarOptions, findings: Findings) -> History:
    curves, days = market.curves, int(options.days or 1)
    if curves is None or (curves.date == NO_DATE).any():
        raise refuse("needs curves with a column date, for many days.", column="--curves")
    field, today = curves.rows, book.terms.date[0]
    dates = np.unique(curves.date[curves.date <= today])[-int(options.window or 0) - days :]
    pillars, used = book.credit.pillars, np.zeros(len(book.credit.pillars), bool)
    used[book.positions.curve] = True
    needed = (book.quotes.maturity != NO_DATE) & used[:, None]
    keys = group(curves.histories().of[curves.curves.of], field.tenor.values)
    proxies = _proxy_pillars(book, curves, options.proxy)
    wanted = np.unique(keys.of[np.r_[pillars[needed & (pillars >= 0)], proxies[proxies >= 0]]])
    column = np.full(len(keys.first) + 1, len(wanted))  # the last is for a quote with no history
    column[wanted] = np.arange(len(wanted))
    rows = np.flatnonzero((column[keys.of] < len(wanted)) & (field.date.values <= today))
    curves.release_problems(np.unique(curves.curves.of[rows]), findings)
    checks = findings.for_rows(curves.places(rows))
    repeats = group(keys.of[rows], field.date.values[rows])
    checks.reject(
        repeats.repeated,
        "date",
        lambda row: (
            f"{iso(field.date.values[rows[row]])} is repeated: this quote is also on line"
            f" {checks.places.lines[repeats.leader[row]]}. Remove one."
        ),
    )
    findings.checkpoint()
    spread = _quoted_spreads(curves, rows, market, findings)

    # The row of each series on each date. Those before the window only fill its first gaps.
    order = np.argsort(field.date.values[rows], kind="stable")
    source = np.full((len(dates), len(wanted) + 1), -1)
    source[np.searchsorted(dates, field.date.values[rows])[order], column[keys.of[rows]][order]] = (
        order
    )
    known = np.maximum.accumulate(np.where(source >= 0, np.arange(len(dates))[:, None], 0))
    filled = np.take_along_axis(source, known, 0)
    level = np.r_[spread, np.nan][filled]
    _check(level, filled, dates, options.shift == "relative", checks)
    if repeated := int(((source < 0) & (filled >= 0)).sum()):
        findings.warn(
            f"where a quote is missing, the last one is repeated: {counted(repeated, 'time')}."
        )
    moves = (
        ratio(level[days:], level[:-days])
        if options.shift == "relative"
        else level[days:] - level[:-days]
    )
    own, stand_in = (column[np.where(p >= 0, keys.of[p], -1)] for p in (pillars, proxies))
    pairs = group(own.ravel(), stand_in.ravel())
    first, second = (moves[:, part.ravel()[pairs.first]] for part in (own, stand_in))
    moves, series = np.where(np.isnan(first), second, first), pairs.of.reshape(own.shape)
    if not (np.isnan(first.sum(0))[series] & needed).any():
        findings.unused_option("proxy", "every curve has a whole history")
    lacking = (np.isnan(moves.sum(0))[series] & needed).sum(1)[book.positions.curve] > 0
    cure = (
        "The proxy has none either."
        if options.proxy
        else "Pass --proxy NAME, or a shorter --window."
    )
    message = f"has no history back to {iso(dates[0])}. {cure}"
    findings.for_rows(book.terms.places).reject(
        lacking & ~group(book.positions.curve).repeated, "name", message
    )
    findings.checkpoint()
    return History(dates[days:], moves, series)


def _proxy_pillars(book: Book, curves: CreditCurves, proxy: str | None) -> Ints:
    """For each pillar, the row of the proxy's that is nearest in maturity; or -1."""
    if proxy is None:
        return np.full(book.credit.pillars.shape, -1)
    like, quiet = take(book.terms, slice(1)), Findings(keep_going=True)
    currency = curves.only_currency(proxy) or like.currency[0]
    blank, senior = uniform("", 1), uniform("senior", 1)
    like = like._replace(
        name=uniform(proxy, 1),
        currency=uniform(currency, 1),
        red_code=blank,
        clause=blank,
        seniority=senior,
    )
    (curve,) = curves.match(like, quiet)
    if curve < 0:
        raise refuse(quiet.problems[0].message, column="--proxy")
    rows = curves.pillars[curve][curves.pillars[curve] >= 0]
    ends = resolve_maturity(curves.rows.maturity.values[rows], like.date.repeat(len(rows)))
    return np.asarray(
        rows[np.abs(np.maximum(book.quotes.maturity, 0)[..., None] - ends).argmin(-1)]
    )


def _quoted_spreads(curves: CreditCurves, rows: Ints, market: Market, findings: Findings) -> Floats:
    """An upfront or a price is converted on its own day, at the nearest rates."""
    spread = curves.rows.spread.values[rows]
    if (priced := np.isnan(spread)).any():
        some, quiet = curves.rows.take(rows[priced]), Findings()
        quotes, checks = (
            Quotes.of(some.spread, some.upfront, some.price),
            findings.for_rows(some.places),
        )
        checks.reject(~quotes.given, "hazard_rate", "cannot be moved. A history needs quotes.")
        rated = attach_rates(
            unmatured(resolve_terms(some, quiet), quiet), market.rates, quiet, later=True
        )
        findings.problems += quiet.problems
        findings.checkpoint()
        terms, discount = rated.terms, rated.rates.curves
        spread[priced] = convert_quotes(
            quotes, terms.coupon, terms.recovery, rated.contracts, discount, checks
        ).spread
        findings.checkpoint()
    return np.asarray(spread)


def _check(level: Floats, row: Ints, dates: Ints, is_relative: bool, checks: RowChecks) -> None:
    step, odd = ratio(level[1:], level[:-1]), np.zeros(len(checks.bad), bool)
    odd[row[1:][(step > _OTHER_UNIT) | ((step < 1 / _OTHER_UNIT) & (step > 0))]] = True
    message = (
        f"is over {_OTHER_UNIT} times the day before's, or under that share of it. Did"
        " the unit change?"
    )
    checks.reject(odd, "spread", message)
    zero = np.isin(np.arange(len(odd)), row[(level == 0) & is_relative])
    checks.reject(zero, "spread", "is zero, so it has no relative move. Pass --shift absolute.")
    checks.findings.checkpoint()
    for at in np.flatnonzero(np.diff(dates) > _LONGEST_GAP)[:3].tolist():
        gap = f"{iso(dates[at])} to {iso(dates[at + 1])}"
        checks.findings.warn(f"the history has a gap from {gap}, which counts as one day's move.")

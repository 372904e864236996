"""The standard contracts that take a book's risk away, curve by curve."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels, bp, group, same_names, take, texts
from cdscalc.commands.mtm import MtmOptions
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.conventions.indices import index_term, tenor_start
from cdscalc.engine.risk import default_exposure
from cdscalc.engine.schedule import accrual
from cdscalc.errors import Problem, given_together, listed, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.quantities import PER_BP
from cdscalc.models.results.mtm import Bucket, Hedge, HedgeTables
from cdscalc.models.units import encoded
from cdscalc.valuation.book import Book, Market, price_name
from cdscalc.valuation.risk import bucket_dv01s, buckets_of, pillar_terms
from cdscalc.valuation.tables import term_labels
from cdscalc.valuation.terms import Terms


def hedge_tables(
    book: Book, market: Market, options: MtmOptions, findings: Findings
) -> HedgeTables:
    if not book.terms.size:
        raise refuse("there is no live trade to hedge.", column="--hedge")
    if options.hedge_default and options.hedge_with:
        raise refuse(given_together(("--hedge-default", "--hedge-with")))
    curves, size = group(book.positions.curve).in_row_order(), book.terms.exposure
    risk = np.column_stack([curves.sum(size * part) for part in bucket_dv01s(book, findings)])
    jump = curves.sum(size * default_exposure(book.positions, book.quotes, book.upfront))
    pillars = book.quotes.maturity[book.positions.curve[curves.first]]
    hedged_by, on = np.arange(len(risk)), book.take(curves.first)
    if options.hedge_with:
        currencies = group(on.terms.currency.codes)
        hedged_by, on = (
            currencies.of,
            _proxy(take(on.terms, currencies.first), options, market, findings),
        )
    owner, tenor, hedges = _candidates(on, market, options)
    each = np.column_stack(list(bucket_dv01s(hedges, findings)))
    each_jump = default_exposure(hedges.positions, hedges.quotes, hedges.upfront)
    notional = np.zeros(len(owner))
    for at, own in enumerate(np.split(np.arange(len(owner)), np.flatnonzero(np.diff(owner)) + 1)):
        ends = hedges.terms.maturity[own][int(options.hedge_default) :]
        left = _shares(on.quotes.maturity[on.positions.curve[at]], ends) @ each[own].T
        served = np.flatnonzero(hedged_by == at)
        right = np.sum([_shares(pillars[curve], ends) @ risk[curve] for curve in served], 0)
        if options.hedge_default:
            left, right = np.vstack([left, each_jump[own] * 1e-4]), np.r_[right, jump[at] * 1e-4]
        if not np.isfinite(np.r_[left.ravel(), right]).all() or np.linalg.cond(left) > 1e7:
            tenors = listed(term_labels(tenor[own]), "and")
            message = (
                f"the pillars of {on.terms.name[at] or 'the curve'} cannot tell {tenors} apart."
            )
            raise refuse(f"{message} Hedge with fewer tenors, or with all.", column="--hedge")
        notional[own] = np.linalg.solve(left, -right)
    notional = np.round(notional, 2)
    terms = hedges.terms._replace(sign=1.0 - 2 * (notional < 0), notional=np.abs(notional))
    hedges = hedges._replace(terms=terms)
    accrued = terms.accrued(accrual(hedges.positions.contracts).days)
    flat = hedges.credit.pillars[hedges.positions.curve, 0] < 0
    table = Hedge(
        id=texts(f"hedge-{number + 1}" for number in range(terms.size)),
        terms=terms,
        recovery=np.where(terms.own_recovery, terms.recovery, np.nan)
        if terms.own_recovery.any()
        else None,
        market_spread_bp=bp(np.where(flat, hedges.par_spread, np.nan)) if flat.any() else None,
        tenor=term_labels(tenor),
        cash_amount=notional * hedges.upfront + accrued,
    )
    both = Bucket.stacked([buckets_of(part, market, findings) for part in (book, hedges)]).table
    keys = same_names(
        *(Labels.of(both[key]) for key in ("name", "tenor", "currency"))
    ).in_row_order()
    hedged = Bucket(
        name=both["name"][keys.first],
        tenor=both["tenor"][keys.first],
        currency=both["currency"][keys.first],
        spread_dv01=keys.sum(both["spread_dv01"]),
    )
    return HedgeTables(hedges=table, hedged=hedged)


def _proxy(like: Terms, options: MtmOptions, market: Market, findings: Findings) -> Book:
    quiet = Findings(keep_going=True)
    like = like._replace(maturity=like.date + 3660)
    found = price_name(like, uniform(options.hedge_with, like.size), market, quiet)
    if quiet.problems:
        cause = quiet.problems[0].message if market.curves else "needs --curves."
        raise findings.stop(Problem(cause, column="--hedge-with"))
    return found


def _candidates(on: Book, market: Market, options: MtmOptions) -> tuple[Ints, Ints, Book]:
    """For each row of `on`, a unit at each hedge tenor, in order of maturity."""
    curve, terms = on.positions.curve, on.terms
    if "all" in options.hedge:
        tenor, maturity = pillar_terms(on, market)[curve], on.quotes.maturity[curve]
    else:
        tenor = np.tile([encoded(term) for term in options.hedge or ["5Y"]], (terms.size, 1))
        start = tenor_start(terms.name, terms.date)[:, None]
        maturity = resolve_maturity(tenor, np.broadcast_to(start, tenor.shape))
        if (maturity <= terms.date[:, None]).any():
            raise refuse(f"must end after {iso(terms.date[0])}.", column="--hedge")
        order = np.argsort(maturity, 1)
        tenor, maturity = (np.take_along_axis(part, order, 1) for part in (tenor, maturity))
    owner, column = np.nonzero(maturity != NO_DATE)
    tenor, maturity = tenor[owner, column], maturity[owner, column]
    pillars = on.quotes.maturity[curve[owner]]
    nearest = np.abs(np.maximum(pillars, 0) - maturity[:, None]).argmin(1)
    usual = np.nan_to_num(index_term(terms.name.take(owner), "coupon"), nan=0.01)
    coupon = on.quotes.coupon[curve[owner], nearest]
    coupon = np.where(np.isnan(coupon), usual, coupon)
    if options.hedge_coupon is not None:
        coupon = np.full(len(owner), options.hedge_coupon / PER_BP)
    return owner, tenor, on.standard(owner, maturity, coupon)


def _shares(pillars: Ints, ends: Ints) -> Floats:
    """Each pillar is shared between the hedges around it."""
    rows = [np.interp(pillars, ends, unit) for unit in np.eye(len(ends))]
    return np.reshape(rows, (len(ends), len(pillars)))

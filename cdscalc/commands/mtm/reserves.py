"""What a book might lose to the bid-offer, to another recovery and to another interpolation."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, group, take
from cdscalc.commands.mtm import Width
from cdscalc.conventions.days import NO_DATE
from cdscalc.engine.bootstrap import fit
from cdscalc.engine.discount import FAR
from cdscalc.engine.legs import price_legs
from cdscalc.engine.risk import position_legs
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.results.mtm import Reserve, ReserveTables, ReserveTotal
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.risk import bucket_dv01s
from cdscalc.valuation.totals import by_currency

_HIGHEST_RECOVERY = 0.9
_MOST_HALVINGS = 30


def reserve_tables(
    book: Book, market: Market, bid_offer: Width | None, findings: Findings
) -> ReserveTables:
    curves, terms = group(book.positions.curve).in_row_order(), book.terms
    half = _widths(book, market, bid_offer, findings)[book.positions.curve] * 1e4 / 2
    net, gross = np.zeros((2, len(curves.first)))
    for at, part in enumerate(bucket_dv01s(book, findings)):
        net += np.abs(curves.sum(terms.exposure * part * half[:, at]))
        gross += curves.sum(np.abs(terms.exposure * part * half[:, at]))
    moves = (curves.sum(_recovery_loss(book, shift)) for shift in (-1, 0.3))
    recovery = np.max([0 * net, *moves], 0)
    interpolation = np.abs(curves.sum(_interpolation(book)))
    reserves = Reserve(
        curve=take(terms, curves.first),
        bid_offer_reserve=net,
        gross_bid_offer=gross,
        recovery_reserve=recovery,
        interpolation_reserve=interpolation,
        reserve=net + recovery + interpolation,
    )
    currencies = by_currency(reserves.table)
    losses = [curves.sum(_recovery_loss(book, shift)) for shift in (-0.1, 0.1)]
    totals = ReserveTotal(
        currency=reserves.table["currency"][currencies.first],
        sums=reserves.table.summable().summed(currencies),
        recovery_floor=np.maximum(np.max([currencies.sum(loss) for loss in losses], 0), 0),
    )
    return ReserveTables(reserves=reserves, reserve_totals=totals)


def _widths(book: Book, market: Market, usual: Width | None, findings: Findings) -> Floats:
    pillars, used = book.credit.pillars, book.quotes.maturity != NO_DATE
    width = np.full(pillars.shape, np.nan)
    if market.curves is not None:
        width = np.where(pillars >= 0, market.curves.rows.bid_offer.values[pillars], np.nan)
    blank = np.isnan(width) & used
    if usual is not None:
        width = np.where(blank, usual.fixed + usual.share * book.quotes.spread, width)
        if not blank.any():
            findings.unused_option("bid_offer", "every pillar has its own")
    elif (lacking := blank.any(1)[book.positions.curve]).any():
        name = book.terms.name[int(lacking.argmax())] or "the curve"
        cure = "Pass --bid-offer 10bp or x0.08, or give the curves a column bid_offer."
        raise refuse(f"{name} has no bid-offer. {cure}", column="--reserves")
    return np.where(used, width, 0)


def _recovery_loss(book: Book, shift: float) -> Floats:
    """A move that a curve does not fit is halved until it does."""
    now = book.quotes.recovery
    move = np.clip(now + shift, 0, np.maximum(now, _HIGHEST_RECOVERY)) - now
    for _ in range(_MOST_HALVINGS):
        moved = book.quotes._replace(recovery=now + move)
        hazards = fit(moved, book.rates.curves).hazards
        if (hazards.fitted | ~book.credit.hazards.fitted).all():
            break
        move = np.where(hazards.fitted, move, move / 2)
    legs = position_legs(book.positions, book.rates.curves, hazards)
    after = legs.upfront(book.terms.coupon, book.positions.payout_recovery(moved))
    return book.terms.exposure * (book.upfront - after)


def _interpolation(book: Book) -> Floats:
    quotes, curve, maturity = book.quotes, book.positions.curve, book.terms.maturity
    owner, column = np.nonzero((quotes.maturity != NO_DATE) & book.credit.hazards.fitted[:, None])
    legs = price_legs(
        quotes.pillars(owner, column), book.rates.curves, take(book.credit.hazards, owner)
    )
    if not len(owner):
        return np.zeros(0)
    ends = quotes.maturity[curve]
    held = np.clip(maturity, ends[:, 0], ends.max(1))
    # The curves are laid end to end, so that one interpolation serves them all.
    days = owner * FAR + quotes.maturity[owner, column]
    straight = np.interp(curve * FAR + held, days, legs.par_spread(quotes.recovery[owner]))
    gap = straight - book.legs.par_spread(quotes.recovery[curve])
    payout = book.terms.exposure * (1 - book.recovery)
    return np.asarray(payout * book.legs.risky_pv01 * gap / (1 - quotes.recovery[curve]))

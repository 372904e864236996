"""Credit-linked notes, each a first-to-default on its name and its issuer, per unit of notional."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, ratio, take
from cdscalc.engine.baskets import Basket, triggers
from cdscalc.engine.copula import Clock
from cdscalc.engine.discount import Discount
from cdscalc.engine.legs import Hazards, Legs
from cdscalc.engine.quotes import flat_hazard
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.engine.schedule import Contracts, accrual
from cdscalc.progress import track

_STEPS = 60
_NAME, _ISSUER = 0, 1  # their places in a note's basket
_FIRST_DEFAULT = range(1, 2)


class Notes(NamedTuple):
    """A note per row. One with neither a margin nor a fixed coupon pays its fair margin."""

    contracts: Contracts  # until the note matures
    risk_end: Ints  # after which the name's default no longer matters
    margin: Floats  # over the floating rate, or NaN
    fixed_coupon: Floats  # or NaN
    name_recovery: Floats
    collateral_price: Floats  # at which it is sold on the name's default
    issuer_payout: Floats  # on the issuer's default
    correlation: Floats
    is_protected: Bools  # whether the name's default only stops the coupons

    @property
    def name_payout(self) -> Floats:
        """The collateral pays the CDS's loss first, and the holder has what is left."""
        return np.maximum(self.collateral_price - (1 - self.name_recovery), 0)


class Issuers(NamedTuple):
    """Flat hazard rates: zero for a note without an issuer's risk, and NaN where none fits."""

    hazard: Floats
    wider_hazard: Floats  # at a spread that is 1bp wider


class NoteLegs(NamedTuple):
    """Clean values on the cash settlement date, and the chances that each party ends the note."""

    annuity: Floats  # of a coupon of 1 a year
    floating: Floats  # of the floating rate, without a margin
    principal: Floats  # of what is repaid, at maturity or on a default
    name_first: Floats
    issuer_first: Floats

    @property
    def fair_margin(self) -> Floats:
        return ratio(1 - self.principal - self.floating, self.annuity)

    @property
    def fair_coupon(self) -> Floats:
        return ratio(1 - self.principal, self.annuity)

    def price(self, margin: Floats, fixed_coupon: Floats) -> Floats:
        floating = margin * self.annuity + self.floating
        coupons = np.where(np.isnan(fixed_coupon), floating, fixed_coupon * self.annuity)
        return coupons + self.principal


class PricedNotes(NamedTuple):
    legs: NoteLegs
    margin: Floats  # the stated one, or else the fair one; NaN beside a fixed coupon
    price: Floats
    issuer_premium: Floats  # the part of the fair margin that pays for the issuer's risk


class NoteRisk(NamedTuple):
    """Changes in the price for 1bp more, with the margin held."""

    spread_dv01: Floats
    issuer_spread_dv01: Floats


def fit_issuers(
    contracts: Contracts, discount: Discount, spread: Floats, recovery: Floats
) -> Issuers:
    """`spread` is NaN for a note without an issuer's risk."""

    def hazard(shift: float) -> Floats:
        shifted = np.nan_to_num(spread + shift)
        return flat_hazard(contracts, discount, shifted, np.zeros(len(spread)), recovery).hazard

    return Issuers(hazard=hazard(0), wider_hazard=hazard(BASIS_POINT))


def price_notes(notes: Notes, discount: Discount, names: Hazards, issuers: Issuers) -> PricedNotes:
    """`names` has a curve for each note."""
    legs = note_legs(notes, discount, names, issuers.hazard)
    with_safe_issuer = note_legs(notes, discount, names, np.zeros_like(issuers.hazard))
    pays_fair_margin = np.isnan(notes.margin) & np.isnan(notes.fixed_coupon)
    margin = np.where(pays_fair_margin, legs.fair_margin, notes.margin)
    return PricedNotes(
        legs=legs,
        margin=margin,
        price=legs.price(margin, notes.fixed_coupon),
        issuer_premium=legs.fair_margin - with_safe_issuer.fair_margin,
    )


def note_risk(
    notes: Notes,
    priced: PricedNotes,
    discount: Discount,
    *,
    names: Hazards,
    wider_names: Hazards,
    issuers: Issuers,
) -> NoteRisk:
    def change(name_curves: Hazards, issuer_hazard: Floats) -> Floats:
        legs = note_legs(notes, discount, name_curves, issuer_hazard)
        return legs.price(priced.margin, notes.fixed_coupon) - priced.price

    return NoteRisk(
        spread_dv01=change(wider_names, issuers.hazard),
        issuer_spread_dv01=change(names, issuers.wider_hazard),
    )


def offered_spread(
    hedge: Legs, recovery: Floats, funding_spread: Floats, cost: Floats, notional: Floats
) -> Floats:
    """What an arranger can pay from selling the CDS `hedge`, with its cost spread over its life."""
    return hedge.par_spread(recovery) + funding_spread - ratio(cost, notional * hedge.risky_pv01)


def note_legs(notes: Notes, discount: Discount, names: Hazards, issuer_hazard: Floats) -> NoteLegs:
    """NaN for a note whose name or issuer has no curve that fits."""
    values = np.full((len(NoteLegs._fields), len(issuer_hazard)), np.nan)
    fitted = names.fitted & ~np.isnan(issuer_hazard)
    for row in track(np.flatnonzero(fitted).tolist(), "Pricing"):
        one = slice(row, row + 1)
        note = take(notes, one)
        hazards = _basket_hazards(note, take(names, one), issuer_hazard[row])
        values[:, one] = _legs_of_one(note, discount, hazards)
    return NoteLegs(*values)


def _basket_hazards(note: Notes, name: Hazards, issuer_hazard: float) -> Hazards:
    """The name's curve, which is zero once its risk has ended, and then the issuer's."""
    days_at_risk = note.risk_end - note.contracts.date
    knots = np.append(np.minimum(name.knots, days_at_risk), days_at_risk)
    name_rates = np.append(name.rates, 0)
    issuer_rates = np.full(len(name_rates), issuer_hazard)
    return Hazards(np.array([knots, knots]), np.array([name_rates, issuer_rates]))


def _legs_of_one(note: Notes, discount: Discount, hazards: Hazards) -> NoteLegs:
    contract = note.contracts
    clock = Clock.of(contract, discount, hazards, _STEPS)
    defaulted = clock.default_probability(hazards)
    loading = np.full(2, math.sqrt(note.correlation.item()))
    basket = Basket(defaulted, np.zeros(2), loading, _FIRST_DEFAULT)
    survival, ended_by = triggers(basket, by_name=True)

    # These are the values of 1 that is paid when the note ends, in each of the three ways.
    shares = np.nan_to_num(ratio(ended_by, ended_by.sum(1, keepdims=True)))
    on_name = clock.legs(survival, shares[:, _NAME]).default_leg
    on_issuer = clock.legs(survival, shares[:, _ISSUER]).default_leg
    factor = discount.between(contract.rates, accrual(contract).cash_settlement, contract.maturity)
    at_maturity = factor * survival[-1]

    if note.is_protected.item():
        issuer_survival = 1 - defaulted[:, [_ISSUER]]
        on_issuer_alone = clock.legs(issuer_survival).default_leg
        principal = factor * issuer_survival[-1] + note.issuer_payout * on_issuer_alone
    else:
        principal = at_maturity + note.name_payout * on_name + note.issuer_payout * on_issuer
    ended = ended_by.sum(0, keepdims=True)
    return NoteLegs(
        annuity=clock.legs(survival).risky_pv01,
        # A floater that repays par whenever it ends is worth par.
        floating=1 - at_maturity - on_name - on_issuer,
        principal=principal,
        name_first=ended[:, _NAME],
        issuer_first=ended[:, _ISSUER],
    )

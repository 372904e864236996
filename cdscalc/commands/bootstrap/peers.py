"""Curves for names with one quote, in the shape of a peer's."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, stack, take
from cdscalc.engine.bootstrap import fit, pillar_targets
from cdscalc.engine.legs import price_legs
from cdscalc.engine.solver import find_root
from cdscalc.errors import quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.valuation.credit import Credit, Fitted


def shape_on_peer(fitted: Fitted, peer: str, findings: Findings) -> tuple[Fitted, Bools]:
    """And which curves were shaped."""
    (_, terms, _, _, rates), (quotes, hazards, pillars) = fitted
    is_peer, count = terms.name.named(peer), (pillars >= 0).sum(1)
    if not (is_peer & (count > 1)).any():
        cause = (
            "has only one quote."
            if is_peer.any()
            else f"has no curve.{suggestion(peer, terms.name.values)}"
        )
        raise refuse(f"{quoted(peer)} {cause}", column="--shape")
    shaped, peers = (count == 1) & ~is_peer, np.flatnonzero(is_peer & (count > 1))
    rows = np.flatnonzero(shaped)
    if not len(rows):
        findings.unused_option("shape", "no name has a single quote")
        return fitted, shaped
    # The peer's curve of the same day, and if it has several, the most alike.
    keys = terms.date, terms.currency.codes, terms.seniority.codes
    alike = sum(
        weight * (key[rows, None] == key[peers])
        for weight, key in zip((4, 2, 1), keys, strict=True)
    )
    model, checks, discount = (
        peers[np.argmax(alike, 1)],
        findings.for_rows(take(terms.places, rows)),
        rates.curves,
    )
    checks.reject(
        terms.date[model] != terms.date[rows], "date", f"{peer} has no curve of this day."
    )
    if checks.bad.any():
        raise findings.stop()
    owner, column = np.nonzero(pillars[model] >= 0)
    par, none = np.full((2, len(rows), pillars.shape[1]), np.nan)
    legs = price_legs(quotes.pillars(model[owner], column), discount, take(hazards, model[owner]))
    par[owner, column] = legs.par_spread(quotes.recovery[model[owner]])
    shape = take(quotes, rows)._replace(maturity=quotes.maturity[model], spread=par, coupon=none)
    own, (coupon, upfront) = quotes.pillars(rows, 0), pillar_targets(quotes, discount, rows, 0)

    def excess(scale: Floats, open_: Ints) -> Floats:
        trial = take(shape, open_)._replace(spread=par[open_] * scale[:, None])
        curves = fit(trial, discount, clip=True).hazards
        return (
            price_legs(take(own, open_), discount, curves).upfront(coupon[open_], trial.recovery)
            - upfront[open_]
        )

    middle = np.maximum(np.nanmean(par, 1), 1e-6)
    scale = find_root(excess, quotes.spread[rows, 0] / middle, 4 * middle, 0.0, 1e6, 1e-12)
    shape = shape._replace(spread=par * scale[:, None])
    found = fit(shape, discount).hazards
    checks.reject(
        ~found.fitted,
        "spread",
        f"is too wide for the shape of {peer}. Choose a peer nearer its level.",
    )
    if checks.bad.any():
        raise findings.stop()
    position = np.arange(terms.size)
    position[rows] = terms.size + np.arange(len(rows))
    credit = take(stack([fitted.credit, Credit(shape, found, pillars[model])]), position)
    return fitted._replace(credit=credit), shaped

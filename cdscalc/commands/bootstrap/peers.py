"""--shape: which names take the shape of a peer's curve, and of which of its curves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Ints, stack, take
from cdscalc.engine.peer_curves import FittedQuotes, shaped_like
from cdscalc.errors import quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.valuation.credit import Credit, Fitted
from cdscalc.valuation.terms import Terms


class Shaped(NamedTuple):
    fitted: Fitted
    is_shaped: Bools  # per curve


def shape_on_peer(fitted: Fitted, peer: str, findings: Findings) -> Shaped:
    terms, credit = fitted.rated.terms, fitted.credit
    pillar_count = (credit.pillars >= 0).sum(1)
    is_peer = terms.name.named(peer)
    if not is_peer.any():
        hint = suggestion(peer, terms.name.values)
        raise refuse(f"{quoted(peer)} has no curve.{hint}", column="--shape")
    candidates = np.flatnonzero(is_peer & (pillar_count > 1))
    if not len(candidates):
        raise refuse(f"{quoted(peer)} has only one quote.", column="--shape")
    is_shaped = (pillar_count == 1) & ~is_peer
    if not is_shaped.any():
        findings.unused_option("shape", "no name has a single quote")
        return Shaped(fitted, is_shaped)

    rows = np.flatnonzero(is_shaped)
    peer_rows = _most_alike(terms, rows, candidates)
    checks = findings.for_rows(take(terms.places, rows))
    is_other_day = terms.date[peer_rows] != terms.date[rows]
    checks.reject(is_other_day, "date", f"{peer} has no curve of this day.")
    if checks.bad.any():
        raise findings.stop()

    peers = take(FittedQuotes(credit.quotes, credit.hazards), peer_rows)
    shaped = shaped_like(peers, take(credit.quotes, rows), fitted.rated.rates.curves)
    message = f"is too wide for the shape of {peer}. Choose a peer nearer its level."
    checks.reject(~shaped.hazards.fitted, "spread", message)
    if checks.bad.any():
        raise findings.stop()
    replacements = Credit(shaped.quotes, shaped.hazards, credit.pillars[peer_rows])
    return Shaped(fitted._replace(credit=_replaced(credit, rows, replacements)), is_shaped)


def _most_alike(terms: Terms, rows: Ints, candidates: Ints) -> Ints:
    """For each row, a candidate with its date, then with its currency, then with its seniority."""

    def shares(key: Ints) -> Bools:
        return np.asarray(key[rows, None] == key[candidates])

    # Each weight is more than all the later ones together.
    score = (
        4 * shares(terms.date) + 2 * shares(terms.currency.codes) + shares(terms.seniority.codes)
    )
    return np.asarray(candidates[np.argmax(score, 1)])


def _replaced(credit: Credit, rows: Ints, replacements: Credit) -> Credit:
    count = len(credit.pillars)
    source = np.arange(count)
    source[rows] = count + np.arange(len(rows))
    return take(stack([credit, replacements]), source)

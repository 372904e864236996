"""The rules that need only the trades themselves."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import bp, group, same_names
from cdscalc.commands.check.audit import Audit
from cdscalc.conventions.contracts import CONTRACTS
from cdscalc.conventions.dates import is_imm
from cdscalc.conventions.days import iso
from cdscalc.conventions.indices import index_term, is_index
from cdscalc.errors import listed, quoted
from cdscalc.findings import Places
from cdscalc.valuation.terms import standard_recovery
from cdscalc.valuation.trades import Trades

_SAME_DEAL = [
    "name",
    "side",
    "notional",
    "currency",
    "coupon",
    "maturity",
    "trade_date",
    "effective_date",
    "frequency",
    "seniority",
    "clause",
    "recovery",
    "fixed_recovery",
    "factor",
    "book",
    "counterparty",
    "traded_spread",
    "traded_upfront",
    "traded_price",
]


def _elsewhere(places: Places, row: int, other: int) -> str:
    file = places.files[other]
    return f"line {places.lines[other]}" + f" of {file}" * (file != places.files[row])


def check_ids(places: Places, audit: Audit) -> None:
    """Before faulty rows are dropped, since their ids count too."""
    if not any(places.ids.values):
        audit.skip("duplicate-id", "No trade has an id.")
    ids = places.ids
    alike = group(ids.codes)
    first = alike.leader.tolist()
    audit.add(
        "duplicate-id",
        places,
        alike.repeated & ~ids.equals(""),
        "id",
        lambda row: (
            f"{quoted(ids[row])} is also on {_elsewhere(places, row, first[row])}. Change one."
        ),
    )


def check_terms(trades: Trades, audit: Audit) -> None:
    terms, places = trades.terms, trades.terms.places
    contract, coupon, maturity = terms.contract, bp(terms.coupon), terms.maturity
    usual = np.zeros(terms.size, bool)
    for name, known in CONTRACTS.items():
        usual |= contract.equals(name) & (coupon[:, None] == known.every_coupon_bp).any(1)
    audit.add(
        "non-standard-coupon",
        places,
        ~usual,
        "coupon",
        lambda row: (
            f"{coupon[row]:g}bp is not a {contract[row]} coupon:"
            f" {listed(CONTRACTS[contract[row]].coupons_bp)}."
        ),
    )
    audit.add(
        "non-imm-maturity",
        places,
        ~is_imm(maturity),
        "maturity",
        lambda row: f"{iso(maturity[row])} is not 20 March, June, September or December.",
    )
    recovery, standard = terms.recovery, standard_recovery(contract, terms.seniority)
    standard = np.where(is_index(terms.name), index_term(terms.name, "recovery"), standard)
    audit.add(
        "non-standard-recovery",
        places,
        np.abs(recovery - standard) > 1e-9,
        "recovery",
        lambda row: (
            f"{recovery[row] * 100:g}% is not the {standard[row] * 100:g}% of"
            f" {terms.seniority[row]} {contract[row]}."
        ),
    )
    audit.add(
        "matured",
        places,
        maturity <= terms.date,
        "maturity",
        lambda row: f"the trade matured on {iso(maturity[row])}. Remove it, or check --date.",
    )
    _check_twins(trades, audit)


def _check_twins(trades: Trades, audit: Audit) -> None:
    places, values = trades.terms.places, trades.by_name()
    alike = same_names(*(values[name] for name in _SAME_DEAL))
    first = alike.leader.tolist()
    ids = places.ids
    same_id = (ids.codes == ids.codes[first]) & ~ids.equals("")
    audit.add(
        "possible-duplicate",
        places,
        alike.repeated & ~same_id,
        "",
        lambda row: (
            f"has the same terms as {ids[first[row]] or 'the trade'} on"
            f" {_elsewhere(places, row, first[row])}. Remove one if it was booked twice."
        ),
    )

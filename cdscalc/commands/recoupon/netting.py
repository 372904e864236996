"""Which legs may be merged into one trade."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cdscalc.arrays import Groups, group, same_names, scatter, take
from cdscalc.engine.schedule import accrual
from cdscalc.errors import column_option, listed
from cdscalc.findings import Findings
from cdscalc.models.record import declared
from cdscalc.models.trades import TRADED_QUOTE, Trade
from cdscalc.spelling.text import name_key
from cdscalc.valuation.rewriting import users_headers
from cdscalc.valuation.trades import BOOKED_AMOUNTS, Trades

# How a trade was dealt. A merged trade keeps its quote only if its legs agree on all of these.
HISTORY = ("trade_date", *TRADED_QUOTE)
# These matter only through the coupons that are left, which are compared in their place.
_FIRST_PERIOD = ("effective_date", "first_payment_date")
_MAY_DIFFER = ("id", "side", "notional", *BOOKED_AMOUNTS, *HISTORY, *_FIRST_PERIOD)
# Every other field keeps trades apart, so one that is added to `Trade` is never mixed or lost.
_MUST_AGREE = [name for name in declared(Trade) if name not in _MAY_DIFFER]


def each_alone(legs: Trades) -> Groups:
    rows = np.arange(legs.terms.size)
    return Groups(first=rows, of=rows)


def netting_sets(legs: Trades, is_ignored: Callable[[str], bool], findings: Findings) -> Groups:
    """A column of the user's own may name a counterparty or a book, so it keeps trades apart."""
    contracts = _equal_contracts(legs)
    users_codes = {
        header: legs.other(header).relabel(name_key).codes
        for header in users_headers(legs)
        if not is_ignored(header)
    }
    differing = [
        header for header, codes in users_codes.items() if (codes != codes[contracts.leader]).any()
    ]
    if differing:
        cure = f"To merge them, pass {column_option('trades', differing[0], 'ignore')}."
        findings.warn(f"trades that differ in {listed(differing)} are kept apart. {cure}", "--net")
    sets = group(contracts.of, *users_codes.values()).in_row_order()
    if len(sets.first) == legs.terms.size:
        findings.unused_option("net", "no two trades can be merged")
    return sets


def _equal_contracts(legs: Trades) -> Groups:
    terms = legs.terms
    values = legs.by_name()
    dates = accrual(take(terms, terms.is_live).contracts())
    matured_row = np.where(terms.is_live, -1, np.arange(terms.size))  # so that each stays alone
    return same_names(
        *(values[name] for name in _MUST_AGREE),
        terms.own_recovery.astype(int),
        scatter(dates.start, terms.is_live, 0),
        scatter(dates.first_coupon, terms.is_live, 0),
        matured_row,
    ).in_row_order()

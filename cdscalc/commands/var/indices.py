"""An index cannot default, so for the credit method its trades are split among its members."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints, NamedColumns, kept, stack, take
from cdscalc.commands.var import VarOptions
from cdscalc.conventions.indices import is_index
from cdscalc.findings import Findings
from cdscalc.models.name_columns import MembershipColumns
from cdscalc.reading.reader import Reader
from cdscalc.valuation.pools import ROUNDING, Memberships, resolve_memberships
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.trades import Trades


def split_indices(
    trades: Trades, options: VarOptions, reader: Reader, findings: Findings
) -> Trades:
    """A trade on an index of --members becomes one on each member."""
    terms = trades.terms
    checks = findings.for_rows(terms.places)
    stays_whole = np.ones(terms.size, bool)
    on_members = []
    if options.members is not None:
        rows = reader.file(MembershipColumns, options.members, findings)
        memberships = resolve_memberships(rows, findings)
        for index in memberships.indices.present():
            is_on_index = terms.is_on(index) & stays_whole
            members = take(memberships, memberships.indices.named(index))
            weight = members.weight.sum()
            checks.reject(
                is_on_index & (np.abs(terms.factor - weight) > ROUNDING),
                "factor",
                f"is not the sum of its members' weights, {weight:g}. List those that are left.",
            )
            on_members.append(_on_each_member(trades, np.flatnonzero(is_on_index), members))
            stays_whole &= ~is_on_index
        if stays_whole.all():
            findings.unused_option("members", "no trade is on an index in it")
    message = "is an index, which cannot default. Give its members with --members."
    checks.reject(stays_whole & is_index(terms.name) & terms.is_live, "name", message)
    findings.checkpoint()
    return stack([kept(trades, stays_whole), *on_members])


def _on_each_member(trades: Trades, rows: Ints, members: Memberships) -> Trades:
    """Each copy takes its member's curve and recovery, and not the index's quote or mark."""
    member = np.tile(np.arange(len(members.weight)), len(rows))
    copies = take(trades, rows.repeat(len(members.weight)))
    terms = copies.terms.renamed(members.name.take(member))._replace(
        factor=members.weight[member],
        own_recovery=np.zeros(len(member), bool),
    )
    details = NamedColumns(copies.details | {"mark": np.full(len(member), np.nan)})
    market = Quotes.blank(len(member))
    return copies._replace(terms=terms, market=market, details=details)

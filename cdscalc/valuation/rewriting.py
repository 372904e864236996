"""What the commands that change trades share: finding an entity, and writing trades back."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import Array, Bools, Labels, texts
from cdscalc.errors import listed, quoted, refuse, suggestion
from cdscalc.findings import Findings, Places
from cdscalc.models.columns import uniform
from cdscalc.models.results.trades import BookedTrade, Lineage
from cdscalc.output_fields import users_field
from cdscalc.spelling.text import near_names
from cdscalc.tables import Table
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades


def on_entity(trades: Trades, entity: str | None) -> tuple[Trades, str]:
    """One trade that is given as options is on the entity, and need not name it twice."""
    terms = trades.terms
    if not trades.from_file and terms.size == 1:
        entity = entity or terms.name[0]
        trades = trades._replace(terms=terms._replace(name=uniform(terms.name[0] or entity, 1)))
    if entity is None:
        raise refuse("is missing. Name the company.", column="--entity")
    return trades, entity


def require_found(entity: str, found: Bools, names: Sequence[str], flag: str = "--entity") -> None:
    if not found.any():
        raise refuse(f"no trade is on {quoted(entity)}.{suggestion(entity, names)}", column=flag)


def warn_of_near_names(entity: str, terms: Terms, findings: Findings) -> None:
    findings.for_rows(terms.places).warn(
        terms.name.equals(*near_names(entity, terms.name.present())),
        "name",
        lambda row: (
            f"{quoted(terms.name[row])} is not taken for {quoted(entity)}. If it is the same"
            " company, spell it the same."
        ),
    )


def warn_of_copied_amounts(trades: Trades, split: Bools, findings: Findings) -> None:
    """cdscalc cannot tell an amount in a column of the user's own from a code."""

    def is_amount(text: str) -> bool:
        return bool(re.fullmatch(r"[-+($€£]*\d[\d,. ]*(?i:mm?|k|bn)?\)?", text))

    others = [name for name in trades.others if not name.startswith("original_")]
    if copied := [name for name in others if trades.other(name).map(is_amount, bool)[split].any()]:
        findings.warn(
            f"each part of a split trade has the whole of its {listed(copied, 'and')}."
            " If that is an amount, do not sum it."
        )


def original_ids(places: Places) -> Array:
    """A trade without an id goes by its place in the book."""
    if not (missing := places.ids.equals("")).any():
        return places.ids.array()
    return np.where(missing, texts(map(str, places.position + 1)), places.ids.array())


def with_ids(terms: Terms, ids: Array) -> Terms:
    return terms._replace(places=terms.places._replace(ids=Labels.of(ids)))


def booked_trades(trades: Trades, lineage: Lineage) -> BookedTrade:
    """Columns that mtm reads back, and then the user's own."""
    stated = trades.as_stated()
    users_columns = Table(
        (users_field(header), trades.other(header).array())
        for header in trades.others
        if header not in lineage.table
    )
    return BookedTrade(
        terms=stated, lineage=lineage, later_fields=stated, users_columns=users_columns
    )


def trades_table(trades: Trades, original_id: Array | None = None) -> dict[str, Array]:
    if original_id is None:
        original_id = trades.terms.places.ids.array()
    return dict(booked_trades(trades, Lineage(original_id=original_id)).table)

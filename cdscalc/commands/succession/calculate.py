"""Share out the entity's live trades."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, Bools, Labels, take, texts
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.shared.trades import load_trades
from cdscalc.commands.succession import SuccessionOptions
from cdscalc.commands.succession.view import show
from cdscalc.conventions.events import Succession, succession_of
from cdscalc.errors import quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.results.succession import Output, Successor
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.spelling.text import name_key
from cdscalc.valuation.rewriting import (
    booked_trades,
    on_entity,
    original_ids,
    require_found,
    warn_of_copied_amounts,
    warn_of_near_names,
    with_ids,
)
from cdscalc.valuation.trades import Trades

_SHARE_PLACES = 12  # so that a share of 25% is exactly that, however it was written
_ROUNDING = 1e-9  # in the sum of the shares


class NewTrades(NamedTuple):
    trades: Trades
    original_id: Array
    has_moved: Bools


def calculate(
    file: TableLike | None, options: SuccessionOptions, reader: Reader, findings: Findings
) -> Calculation:
    trades = load_trades(file, options, reader, findings)
    findings.checkpoint()
    trades, entity = on_entity(trades, options.entity)
    terms = trades.terms
    is_on_entity = terms.name.named(entity)
    require_found(entity, is_on_entity, terms.name.present())
    warn_of_near_names(entity, terms, findings)
    entity = terms.name[is_on_entity.argmax()]  # as the trades spell it

    debt_shares = _debt_shares(options.successors, entity, ceased=options.ceased)
    succession = succession_of(entity, debt_shares, ceased=options.ceased)
    moves = is_on_entity & terms.is_live & (succession.successors != [entity])
    new = _shared_out(trades, moves, entity, succession.successors, findings)
    old_quote = "is the original entity's quote, and is kept. Give each successor its own."
    findings.for_rows(terms.places).warn(moves & trades.market.given, "", old_quote)

    tables = Output(
        results=booked_trades(new.trades, new.original_id),
        successors=_successors(entity, debt_shares, succession),
    )
    return Calculation(tables, partial(show, has_moved=new.has_moved))


def _debt_shares(
    pairs: Sequence[tuple[str, float]], entity: str, *, ceased: bool
) -> dict[str, float]:
    """Those of --successors, without the entity's own."""
    keys = [name_key(name) for name, _ in pairs]
    for name, _ in pairs:
        if keys.count(name_key(name)) > 1:
            raise refuse(f"{quoted(name)} is given twice. Give it once.", column="--successors")
    shares = {name: round(share, _SHARE_PLACES) for name, share in pairs}
    total = sum(shares.values())
    if total > 1 + _ROUNDING:
        message = f"the shares sum to {total * 100:g}%, over 100%. Check them."
        raise refuse(message, column="--successors")
    others = {name: share for name, share in shares.items() if name_key(name) != name_key(entity)}
    if not any(others.values()):
        raise refuse("name who takes over debt, like NEWCO=60%,OTHER=30%.", column="--successors")
    if name_key(entity) in keys and (ceased or total < 1 - _ROUNDING):
        message = (
            f"leave out {quoted(entity)}: it keeps what the others do not take, unless --ceased."
        )
        raise refuse(message, column="--successors")
    return others


def _shared_out(
    trades: Trades, moves: Bools, entity: str, successors: list[str], findings: Findings
) -> NewTrades:
    """Each trade that moves becomes one for each successor. The others pass through."""
    parts = np.where(moves, len(successors), 1)
    parent = np.repeat(np.arange(trades.terms.size), parts)
    first_part = np.cumsum(parts) - parts
    successor = np.arange(len(parent)) - first_part[parent]
    has_moved = moves[parent]
    is_split = parts[parent] > 1

    new = take(trades, parent).divided(parts[parent])
    name = new.terms.name.replace(has_moved, Labels(successors, successor))
    # The old entity's code would still find the old curve.
    is_renamed = has_moved & ~name.equals(entity)
    original_id = original_ids(trades.terms.places)[parent]
    endings = texts(f"-{number}" for number in range(1, len(successors) + 1))
    ids = np.where(is_split, original_id + endings[successor], original_id)
    new = new._replace(terms=with_ids(new.terms.renamed(name, is_renamed), ids))
    warn_of_copied_amounts(new, is_split, findings)
    return NewTrades(trades=new, original_id=original_id, has_moved=has_moved)


def _successors(entity: str, debt_shares: dict[str, float], succession: Succession) -> Successor:
    names = [*debt_shares, entity]
    takes_a_part = np.array([name in succession.successors for name in names])
    return Successor(
        name=texts(names),
        debt_share=np.array([*debt_shares.values(), succession.retained_debt]),
        trade_share=takes_a_part / len(succession.successors),
        rule=succession.rule,
    )

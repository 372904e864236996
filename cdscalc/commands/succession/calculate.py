"""Share out the entity's live trades."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Bools, Labels, take, texts
from cdscalc.commands.shared.trades import load_trades
from cdscalc.commands.shared.undeclared_views import SAVE_THE_BOOK
from cdscalc.commands.succession import SuccessionOptions
from cdscalc.conventions.events import successors
from cdscalc.errors import quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, take_rows
from cdscalc.spelling.text import name_key
from cdscalc.valuation.rewriting import (
    on_entity,
    original_ids,
    require_found,
    trades_table,
    warn_of_copied_amounts,
    warn_of_near_names,
    with_ids,
)

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def calculate(file: Any, options: SuccessionOptions, reader: Reader, findings: Findings) -> Result:
    trades = load_trades(file, options, reader, findings)
    findings.checkpoint()
    trades, entity = on_entity(trades, options.entity)
    old = trades.terms
    own = old.name.named(entity)
    require_found(entity, own, old.name.present())
    warn_of_near_names(entity, old, findings)
    entity = old.name[int(own.argmax())]
    shares = _shares(options.successors, entity, ceased=options.ceased)
    heirs, rule = successors(entity, shares, ceased=options.ceased)

    moving = own & old.is_live & (heirs != [entity])
    parts = np.where(moving, len(heirs), 1)
    parent = np.repeat(np.arange(old.size), parts)
    heir, parts = np.arange(len(parent)) - (np.cumsum(parts) - parts)[parent], parts[parent]
    new, moved, ids = take(trades, parent), moving[parent], original_ids(old.places)[parent]
    name = new.terms.name.replace(moved, Labels(heirs, heir))
    # The old entity's code would still find the old curve.
    red_code = new.terms.red_code.replace(moved & ~name.equals(entity), uniform("", len(parent)))
    new = new.divided(parts)
    terms = new.terms._replace(name=name, red_code=red_code)
    numbers = texts(f"-{number + 1}" for number in range(len(heirs)))
    new = new._replace(
        terms=with_ids(terms, np.where(parts > 1, ids + numbers[heir], ids)),
    )
    warn_of_copied_amounts(new, parts > 1, findings)
    new_quote = "is the original entity's quote, and is kept. Give each successor its own."
    findings.for_rows(old.places).warn(moving & trades.market.given, "", new_quote)

    names = [*shares, entity]
    debt = [*shares.values(), 0 if options.ceased else max(1 - sum(shares.values()), 0)]
    tables = {
        "results": trades_table(new, original_id=ids),
        "successors": {
            "name": texts(names),
            "debt_share": np.round(debt, 12),
            "trade_share": np.array([(name in heirs) / len(heirs) for name in names]),
            "rule": texts([rule] * len(names)),
        },
    }
    return Result(tables, partial(show, tables=tables, moved=moved))


def _shares(pairs: Sequence[tuple[str, float]], entity: str, *, ceased: bool) -> dict[str, float]:
    shares = [round(share, 12) for _, share in pairs]
    keys = [name_key(name) for name, _ in pairs]
    for name in (name for name, _ in pairs if keys.count(name_key(name)) > 1):
        raise refuse(f"{quoted(name)} is given twice. Give it once.", column="--successors")
    if sum(shares) > 1 + 1e-9:
        message = f"the shares sum to {sum(shares) * 100:g}%, over 100%. Check them."
        raise refuse(message, column="--successors")
    others = {
        n: s for (n, _), s in zip(pairs, shares, strict=True) if name_key(n) != name_key(entity)
    }
    if not any(others.values()):
        raise refuse("name who takes over debt, like NEWCO=60%,OTHER=30%.", column="--successors")
    if len(others) < len(pairs) and (ceased or sum(shares) < 1 - 1e-9):
        message = (
            f"leave out {quoted(entity)}: it keeps what the others do not take, unless --ceased."
        )
        raise refuse(message, column="--successors")
    return others


def show(screen: Screen, tables: dict[str, Table], moved: Bools) -> None:
    heirs = tables["successors"]
    screen.table("Successors", heirs, "name debt_share trade_share")
    new = take_rows(tables["results"], moved)
    screen.table("New trades", new, "id name side notional currency maturity")
    screen.say(heirs["rule"][0])
    screen.say(SAVE_THE_BOOK, "dim", apart=False)

"""The two legs of a pair, from --buy and --sell or from a file."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from cdscalc.arrays import Labels
from cdscalc.errors import refuse
from cdscalc.inputs.reading import read_main, read_rows
from cdscalc.inputs.rows import Rows
from cdscalc.inputs.run import Run
from cdscalc.inputs.terms import reject_matured
from cdscalc.inputs.trades import resolve_trades
from cdscalc.interface import fields
from cdscalc.interface.records import Field
from cdscalc.interface.strategies import BUY, SELL

_TERM = r"(?i:\d+(?:\.\d+)?[ym]|\d{4}-\d\d-\d\d)"
_RANKS = {"sub": "subordinated", "subordinated": "subordinated", "senior": "senior", "snp": "snp"}


def read_legs(run: Run, source: Any) -> Rows:
    """The bought leg, then the sold one."""
    typed = [field for field in (BUY, SELL) if run.has(field)]
    if len(typed) != (2 if source is None else 0):
        raise refuse("give both --buy and --sell, or else a FILE of two legs.")
    if typed:
        run.options["name"], run.options["seniority"], run.options["maturity"] = zip(
            *(_leg(run, field) for field in typed), strict=True
        )
        run.options["side"] = ("buy", "sell")
        rows = read_rows(run, None, fields.TRADES, fields.TRADES.fields)
        rows.files, rows.lines = Labels.of(field.flag for field in typed), 0 * rows.lines
    else:
        rows = read_main(run, source)
    reject_matured(resolve_trades(rows))
    run.checkpoint()
    if sorted(rows["side"]) != ["buy", "sell"]:
        raise refuse("a pair is two trades, one bought and one sold.", rows.files[0])
    if len(rows.text("currency").present()) > 1:
        raise refuse("the legs must share a currency, as their amounts are added.", rows.files[0])
    rows.reject(rows["notional"] * rows["factor"] == 0, "notional", "is zero. Give an amount.")
    run.checkpoint()
    return rows.take(np.argsort(-rows["sign"]))


def _leg(run: Run, field: Field) -> tuple[str, str, str]:
    """A name, a seniority and a maturity. The last two follow the name, in either order."""
    words, rank, term = str(run.get(field)).split(), "", ""
    while words:
        if not rank and words[-1].lower() in _RANKS:
            rank = _RANKS[words.pop().lower()]
        elif not term and re.fullmatch(_TERM, words[-1]):
            term = words.pop()
            run.parse(field, [term], "maturity")
        else:
            break
    return (
        " ".join(words) or run.options.get("name", ""),
        rank or run.options.get("seniority", "senior"),
        term or run.options.get("maturity", "5Y"),
    )

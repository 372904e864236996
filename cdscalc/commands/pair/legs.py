"""The two legs of a pair, from --buy and --sell or from a file."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from cdscalc.arrays import Labels, take
from cdscalc.commands.pair import Leg, PairOptions
from cdscalc.commands.shared.trades import valuation_date
from cdscalc.errors import quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.record import declared
from cdscalc.models.record_columns import TradeColumns
from cdscalc.models.trades import Trade
from cdscalc.reading.reader import Reader
from cdscalc.valuation.book import Market, in_curves_currency
from cdscalc.valuation.terms import unmatured
from cdscalc.valuation.trades import Trades, resolve_trades


def read_legs(
    file: Any, options: PairOptions, reader: Reader, market: Market, findings: Findings
) -> Trades:
    """The bought leg, then the sold one."""
    typed: list[Leg] = [leg for leg in (options.buy, options.sell) if leg is not None]
    if len(typed) != (2 if file is None else 0):
        raise refuse("give both --buy and --sell, or else a FILE of two legs.")
    rows = (
        _typed_legs(typed, options, reader, findings)
        if typed
        else reader.main(TradeColumns, file, findings)
    )
    legs = resolve_trades(
        in_curves_currency(rows, market, findings), valuation_date(options, reader), findings
    )
    terms = unmatured(legs.terms, findings)
    findings.checkpoint()
    if sorted(terms.sign) != [-1, 1]:
        raise refuse("a pair is two trades, one bought and one sold.", terms.places.files[0])
    if len(terms.currency.present()) > 1:
        message = "the legs must share a currency, as their amounts are added."
        raise refuse(message, terms.places.files[0])
    findings.for_rows(terms.places).reject(
        terms.exposure == 0, "notional", "is zero. Give an amount."
    )
    findings.checkpoint()
    return take(legs, np.argsort(-terms.sign))


def _typed_legs(
    legs: list[Leg], options: PairOptions, reader: Reader, findings: Findings
) -> TradeColumns:
    """What a leg does not say comes from the option of that name, or is the default."""
    fills: dict[str, Any] = {"side": ["buy", "sell"]}
    for name, own in zip(Leg._fields, zip(*legs, strict=True), strict=True):
        if all(own):
            findings.unused_option(name, "each leg has its own")
        if any(own):
            fills[name] = [
                text or reader.fills.get(name, declared(Trade)[name].default) for text in own
            ]
    for flag, leg in zip(("--buy", "--sell"), legs, strict=True):
        if options.curve and leg.name and not leg.maturity and options.maturity == "5Y":
            findings.warn(f"{quoted(leg.name)} is taken as a name, and its maturity as 5Y.", flag)
    rows = reader.main(TradeColumns, None, findings, **fills)
    flags = rows.places._replace(files=Labels.of(("--buy", "--sell")), lines=0 * rows.places.lines)
    for source, field in [key for key in findings.input_log.assumed if not key[0]]:
        findings.input_log.assumed["--buy", field] = findings.input_log.assumed.pop((source, field))
    return replace(rows, places=flags)

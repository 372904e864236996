"""Amounts in one currency, at the user's fixed exchange rates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Labels
from cdscalc.engine.cross_rates import ExchangeRate, cross_rates
from cdscalc.errors import listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.spelling.text import squeeze
from cdscalc.valuation.trades import Trades


class _Pair(NamedTuple):
    base: str
    quote: str
    rate: float


def exchange(
    currency: Labels, pairs: Sequence[tuple[str, float]], findings: Findings
) -> tuple[Labels, Floats]:
    """Each row's new currency, and the price of its old one in that."""
    if not pairs:
        return currency, np.ones(len(currency.codes))
    stated = [_read_pair(pair, rate) for pair, rate in pairs]
    target = stated[0].quote
    price = _prices(stated, target)
    if missing := [code for code in currency.present() if code not in price]:
        cause = f"there is no rate from {listed(missing, 'and')} to {target}."
        cure = f"Add --fx {missing[0]}{target}=RATE to the rates that you gave."
        raise refuse(f"{cause} {cure}", column="--fx")
    if currency.equals(target).all():
        findings.unused_option("fx", f"everything is in {target}")
    return uniform(target, len(currency.codes)), currency.map(lambda code: price.get(code, 1.0))


def _read_pair(pair: str, rate: float) -> _Pair:
    letters = squeeze(pair)
    base, quote = letters[:3].upper(), letters[3:].upper()
    if not re.fullmatch("[a-z]{6}", letters) or base == quote:
        raise refuse(f"{quoted(pair)} is not a pair. Write it like EURUSD=1.08.", column="--fx")
    return _Pair(base, quote, rate)


def _prices(pairs: Sequence[_Pair], target: str) -> dict[str, float]:
    """In the target, of each currency that some chain of the pairs joins to it."""
    codes = sorted({code for pair in pairs for code in (pair.base, pair.quote)})
    rates = [ExchangeRate(codes.index(p.base), codes.index(p.quote), p.rate) for p in pairs]
    crossed = cross_rates(rates, codes.index(target), len(codes))
    if (wrong := crossed.contradiction) is not None:
        pair = f"{codes[wrong.base]}{codes[wrong.quote]}={wrong.rate:g}"
        raise refuse(f"{pair} contradicts the other rates.", column="--fx")
    prices = zip(codes, crossed.price.tolist(), strict=True)
    return {code: price for code, price in prices if not np.isnan(price)}


def in_one_currency(
    trades: Trades, pairs: Sequence[tuple[str, float]], findings: Findings
) -> tuple[Trades, Floats]:
    """For totals, and not for pricing: the trades with converted notionals, and each one's rate."""
    currency, rate = exchange(trades.terms.currency, pairs, findings)
    converted = trades.scaled(rate)
    return converted._replace(terms=converted.terms._replace(currency=currency)), rate

"""Amounts in one currency, at the user's fixed exchange rates."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import Floats, Labels
from cdscalc.errors import listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.spelling.text import squeeze
from cdscalc.valuation.trades import Trades


def exchange(
    currency: Labels, pairs: Sequence[tuple[str, float]], findings: Findings
) -> tuple[Labels, Floats]:
    """Each row's new currency, and the price of its old one in that."""
    if not pairs:
        return currency, np.ones(len(currency.codes))
    rates = []
    for pair, rate in pairs:
        if not re.fullmatch("[a-z]{6}", code := squeeze(pair)) or code[:3] == code[3:]:
            raise refuse(f"{quoted(pair)} is not a pair. Write it like EURUSD=1.08.", column="--fx")
        rates.append((code[:3].upper(), code[3:].upper(), rate))
    target = rates[0][1]
    price = {target: 1.0}
    for base, other, rate in rates * len(rates):  # a rate may lead there through a third currency
        if other in price:
            price.setdefault(base, price[other] * rate)
        if base in price and not math.isclose(
            price.setdefault(other, price[base] / rate) * rate, price[base], rel_tol=1e-6
        ):
            raise refuse(f"{base}{other}={rate:g} contradicts the other rates.", column="--fx")
    if missing := [code for code in currency.present() if code not in price]:
        cure = f"Add --fx {missing[0]}{target}=RATE."
        raise refuse(
            f"there is no rate from {listed(missing, 'and')} to {target}. {cure}", column="--fx"
        )
    if currency.equals(target).all():
        findings.unused_option("fx", f"everything is in {target}")
    return uniform(target, len(currency.codes)), currency.map(lambda code: price.get(code, 1.0))


def in_one_currency(
    trades: Trades, pairs: Sequence[tuple[str, float]], findings: Findings
) -> tuple[Trades, Floats]:
    """For totals, and not for pricing: the trades with converted notionals, and each one's rate."""
    currency, rate = exchange(trades.terms.currency, pairs, findings)
    converted = trades.scaled(rate)
    return converted._replace(terms=converted.terms._replace(currency=currency)), rate

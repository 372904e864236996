"""Tranches, base correlations and tranche quotes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, take
from cdscalc.commands.tranche import Ranges
from cdscalc.commands.tranche.columns import TrancheQuoteColumns
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.days import iso
from cdscalc.conventions.indices import last_roll
from cdscalc.errors import refuse
from cdscalc.findings import Findings, Places, RowChecks
from cdscalc.models.columns import one_of, uniform
from cdscalc.models.quantities import STRIKE
from cdscalc.reading.reader import Reader
from cdscalc.spelling.numbers import Style
from cdscalc.valuation.terms import Terms

_FRACTIONS = "could be fractions or percent. Write 3 or 3% for three percent."


class Quoted(NamedTuple):
    """From the bottom up. A spread is all running; `running` and `points` give either kind."""

    places: Places
    attach: Floats
    detach: Floats
    coupon: Floats
    running: Floats
    points: Floats
    by_spread: Bools


def span_label(attach: float, detach: float) -> str:
    return f"{attach * 100:g}-{detach * 100:g}%"


def _are_fractions(strikes: Floats) -> bool:
    """Whether strikes without a unit look like 0.03 rather than 3."""
    return bool(strikes.max() <= 0.01 and ((strikes > 0) & (strikes < 0.01)).any())


def _fault(strikes: Floats) -> tuple[int, str] | None:
    """The first tranche that is reversed or overlaps another, and what to say of it."""
    for at, (attach, detach) in enumerate(strikes.T):
        if attach >= detach:
            return (
                at,
                f"{span_label(attach, detach)} is reversed or empty. The lower strike comes first.",
            )
        for other in strikes.T[:at]:
            if max(attach, other[0]) < min(detach, other[1]):
                return (
                    at,
                    f"{span_label(attach, detach)} overlaps {span_label(*other)}. Give each alone.",
                )
    return None


def _typed_strikes(typed: Sequence[Any], flag: str) -> Floats:
    strikes = np.array([STRIKE.measure(value, Style()).value for value in typed])
    if not any(isinstance(value, str) for value in typed) and _are_fractions(strikes):
        raise refuse(f"these strikes {_FRACTIONS}", column=flag)
    return strikes


def typed_tranches(ends: Sequence[Any]) -> Floats:
    """Attachments in a first row, and detachments in a second."""
    strikes = _typed_strikes(ends, "--tranches").reshape(-1, 2).T
    if fault := _fault(strikes):
        raise refuse(fault[1], column="--tranches")
    return strikes


def base_correlations(pairs: Sequence[tuple[Any, float]]) -> tuple[Floats, Floats]:
    """Strikes in order, and their correlations."""
    keys, values = zip(*pairs, strict=True)
    strikes = _typed_strikes(keys, "--base-correlation")
    if len(set(strikes)) < len(strikes):
        raise refuse("has a strike twice. Remove one.", column="--base-correlation")
    order = np.argsort(strikes)
    return strikes[order], np.array(values)[order]


def _strikes_of(field: TrancheQuoteColumns, checks: RowChecks) -> Floats:
    strikes = np.array([field.attach.values, field.detach.values])
    for row in np.flatnonzero(np.isnan(strikes).any(0)).tolist():
        with suppress(ValueError):
            ends = Ranges(STRIKE).read_option(field.tranche.values[row], Style())
            strikes[:, row] = [STRIKE.measure(end, Style()).value for end in ends]
    message = "has no strikes. Give attach and detach, or a tranche like 0-3%."
    checks.reject(np.asarray(np.isnan(strikes).any(0)), "", message)
    return strikes


def read_quotes(reader: Reader, source: Any, deal: Terms, findings: Findings) -> Quoted:
    rows = reader.file(TrancheQuoteColumns, source, findings)
    field, checks = rows, findings.for_rows(rows.places)
    spread, coupon = field.spread, field.coupon
    one_of([field.upfront, spread], checks)
    checks.reject(field.upfront.given & ~coupon.given, "coupon", "an upfront needs its coupon.")
    maturity = resolve_maturity(field.maturity.values, last_roll(uniform(deal.date[0], len(rows))))
    checks.reject(
        field.maturity.given & (maturity != deal.maturity[0]),
        "maturity",
        lambda row: (
            f"is not the deal's, {iso(deal.maturity[0])}. Keep the quotes of one maturity, and pass"
            f" it as in --maturity {iso(maturity[row])}."
        ),
    )
    strikes = _strikes_of(field, checks)
    findings.checkpoint()
    if _are_fractions(strikes):
        checks.reject(field.detach.bare, "detach", _FRACTIONS)
    if fault := _fault(strikes):
        checks.reject(np.arange(len(rows)) == fault[0], "", fault[1])
    findings.checkpoint()
    quotes = Quoted(
        rows.places,
        attach=strikes[0],
        detach=strikes[1],
        coupon=np.where(coupon.given, coupon.values, spread.values),
        running=np.where(spread.given, spread.values, coupon.values),
        points=np.nan_to_num(field.upfront.values),
        by_spread=spread.given,
    )
    return take(quotes, np.argsort(quotes.attach))

"""Judge the columns that no field took, by their values as well as their headers."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from cdscalc.arrays import Labels
from cdscalc.conventions.contracts import STANDARD_COUPONS_BP
from cdscalc.conventions.rates import CURRENCIES
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.input_log import Suspect, Unused
from cdscalc.models.quantities import MONEY, NUMBER, PER_BP, Quantity
from cdscalc.models.record import Declared
from cdscalc.models.units import DAY, Choice, CurrencyCode, Dated, Unit
from cdscalc.reading.cells import parse, style_of
from cdscalc.reading.headers import Found, Headers, split_unit
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text, is_blank, squeeze

_SAMPLE = 200  # distinct cells
# Words of a header that point to a field, and those that may stand beside them and change nothing.
_STEMS = {
    "currency": "currency ccy",
    "coupon": "coupon cpn",
    "maturity": "maturity tenor",
    "recovery": "recovery recov rr",
    "notional": "notional nominal",
    "side": "side position",
    "seniority": "seniority rank sen",
    "factor": "factor",
    "fixed_recovery": "digital",
    "weight": "weight weights weighting wgt wt",
    "frequency": "frequency freq",
}
_NEUTRAL = [
    "deal",
    "trade",
    "index",
    "current",
    "pool",
    "contract",
    "cds",
    "running",
    "assumed",
    "assumption",
    "rate",
    "amount",
    "amt",
    "payment",
    "debt",
    "date",
    "code",
    "type",
    "level",
    "sub",
    "member",
    "standard",
    "the",
    "of",
]
# What is left of a notional. Where such a column differs, the other is no longer the trade's size.
_REMAINING = r"(current|outstanding|remaining|open|live)(notional|nominal|face)(amount)?"

# The figures that cdscalc writes beside trades and curves, and the fields that only it writes.
_SIGNATURES = {"clean_mtm", "repricing_error", "shift_bp"}
_RESULTS = [
    "shift_bp",
    "clean_mtm",
    "accrued",
    "mtm",
    "par_spread_bp",
    "upfront_pct",
    "price",
    "risky_pv01",
    "spread_dv01",
    "ir_dv01",
    "recovery_risk",
    "default_exposure",
    "pnl",
    "carry",
    "pull_to_par",
    "roll_down",
    "funding",
    "time_decay",
    "curve_recovery",
    "accrued_days",
    "cash_settlement",
    "status",
    "rates",
    "market",
    "payment_date",
    "present_value",
    "hazard_rate",
    "survival_probability",
    "default_probability",
    "quote_type",
    "forward_spread_bp",
    "repricing_error",
]


def other_columns(sheet: Sheet, found: Mapping[str, Found]) -> dict[str, Cells]:
    """The user's own. Figures from an earlier run are not, and would only be stale."""
    used = {at for at, _ in found.values()}
    stale = _RESULTS if _SIGNATURES & set(sheet.headers) else ()
    if {"side", "tenor", "cash_amount"} <= set(sheet.headers):  # hedges
        stale = ["tenor", "cash_amount"]
    others: dict[str, Cells] = {}
    for at, header in enumerate(sheet.headers):
        if header and at not in used and header not in stale:
            others[f"{header} {at + 1}" if header in others else header] = sheet.columns[at]
    return others


def as_labels(cells: Cells) -> Labels:
    values, codes = cells.distinct()
    return Labels.of(map(as_text, values)).take(codes)


def sample_of(cells: Cells) -> list[Any]:
    return [cell for cell in cells.distinct()[0][:_SAMPLE] if not is_blank(cell) and cell == cell]


def share_read(unit: Unit | None, sample: Sequence[Any]) -> float:
    """How many of some cells a unit reads."""
    read = 0
    for cell in sample:
        with suppress(ValueError):
            read += unit is not None and unit.read(cell, Style(date_order="dmy")) is not None
    return read / max(len(sample), 1)


def is_numeric(cells: Cells) -> bool:
    sample = sample_of(cells)
    return max(share_read(NUMBER, sample), share_read(MONEY, sample)) >= 0.5


def judge(
    others: Mapping[str, Cells],
    absent: Sequence[Declared],
    headers: Headers,
    style: Style,
    line: int,
) -> Unused:
    """`absent` are the fields that neither a column nor an option gave."""
    suspects: list[Suspect] = []
    lacking: dict[str, None] = {}
    for header, cells in others.items():
        sample, words = sample_of(cells), re.findall(r"[a-z]+", split_unit(header[:100])[0])
        if re.fullmatch(_REMAINING, "".join(words)) and "notional" in headers.by_name:
            suspects.append(
                _suspect(header, cells, headers.by_name["notional"], style, evident=True)
            )
            continue
        if not sample or headers.find(header):  # a known column that a better one outranked
            continue
        dated = share_read(DAY, sample) >= 0.5 or any(
            re.search(r"\d[-/]\d+[-/]", str(c)) for c in sample
        )
        numeric = is_numeric(cells)
        for field in absent:
            evidence = _evidence(field, words, sample, cells, style)
            if evidence is not None:
                suspects.append(_suspect(header, cells, field, style, evident=evidence))
            elif (numeric and isinstance(field.unit, Quantity)) or (
                dated and isinstance(field.unit, Dated)
            ):
                lacking[field.name] = None
    return Unused(line, list(others), suspects, list(lacking))


def _evidence(
    field: Declared, words: list[str], sample: Sequence[Any], cells: Cells, style: Style
) -> bool | None:
    """True where a column is evidently the field, False where it may be, and else None."""
    unit, stems = field.unit, _STEMS.get(field.name, "").split()
    keys = {squeeze(as_text(cell)) for cell in sample}
    if isinstance(unit, Choice):
        known = keys & {*unit.spellings, *unit.unclear}
        fits, telling = (
            2 * len(known) >= len(keys),
            known == {"b", "s"} or any(len(key) > 2 and not key.isdigit() for key in known),
        )
    elif isinstance(unit, CurrencyCode):
        codes = {unit.read(cell, style) for cell in sample if share_read(unit, [cell])}
        fits = telling = 2 * len(codes & CURRENCIES) >= len(keys)
    else:
        fits = telling = _has_telling_numbers(field, sample, cells, style)
    if set(words) & set(stems):
        return telling or (share_read(unit, sample) >= 0.5 and set(words) <= {*stems, *_NEUTRAL})
    return telling if fits else None


def _has_telling_numbers(
    field: Declared, sample: Sequence[Any], cells: Cells, style: Style
) -> bool:
    """Standard coupons, or weights that sum to a whole."""
    if field.name not in ("coupon", "weight") or share_read(field.unit, sample) < 1:
        return False
    values = parse(field.unit, cells, style).values
    values = values[~np.isnan(values)]
    if field.name == "coupon":
        return set(np.round(values * PER_BP, 6).tolist()) <= set(STANDARD_COUPONS_BP)
    return len(values) > 1 and bool(np.isclose(values.sum(), [1, 100], 2e-3).any())


def _suspect(header: str, cells: Cells, field: Declared, style: Style, *, evident: bool) -> Suspect:
    own = style_of([(field.unit, cells)], style)
    parsed = parse(field.unit, cells, own, split_unit(header[:100])[1])
    values = parsed.values.array() if isinstance(parsed.values, Labels) else parsed.values
    readable = not any(parsed.faults.values)
    return Suspect(header, field.name, values, ~parsed.blank, readable, evident)


def is_own_output(sheet: Sheet) -> bool:
    return bool({*_SIGNATURES, "risky_pv01"} & set(sheet.headers))

"""How values and amounts are written for people."""

from __future__ import annotations

import math
from collections.abc import Mapping

from cdscalc.output.escaping import printable
from cdscalc.output_fields import MONEY, OutputField

SHOWN_WHOLE = 40  # rows


def written(field: OutputField, value: object, *, fine: bool = False) -> str:
    """One value, as its unit says. A panel has room to be `fine`."""
    if value is None or value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return printable(str(value))
    unit = field.unit
    text = format(value, unit.fine_pattern if fine and unit.fine_pattern else unit.pattern)
    if unit.drops_zeros:
        return text.rstrip("0").rstrip(".")
    return text.removesuffix(".00") if unit.drops_cents else text


def money(amount: float) -> str:
    return format(amount, MONEY.pattern)


def payment(amount: float, currency: str, payer: str, other: str, day: object = None) -> str:
    """Who pays, given what `payer` pays."""
    when = f" on {day}" if day else ""
    if not round(amount, 2):
        return f"Nothing changes hands{when}"
    return f"{payer if amount > 0 else other} pays {money(abs(amount))} {currency}{when}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def place_of(finding: Mapping[str, object]) -> str:
    return f"{finding['file']}:{finding['line']}" if finding["line"] else str(finding["file"])

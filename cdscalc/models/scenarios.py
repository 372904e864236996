"""What-if moves of the market, as they are typed."""

from __future__ import annotations

import re
from typing import NamedTuple

from cdscalc.errors import quoted
from cdscalc.models.quantities import MARGIN, NUMBER, RECOVERY, SHARE, Quantity
from cdscalc.models.units import Unit
from cdscalc.spelling.numbers import Style

FORMS = "spread=+50bp, spread=+10%, spread=x2, rates=+25bp, recovery=25% or default=NAME@10%"
_SIGNS = ("+", "-")


class Scenario(NamedTuple):
    label: str
    spread_scale: float = 1.0
    spread_shift: float = 0.0
    rate_shift: float = 0.0
    recovery: float | None = None
    recovery_shift: float = 0.0
    defaults: tuple[tuple[str, float | None], ...] = ()  # each name, and any recovery of its own


class Moves(Unit):
    """Moves that are joined by commas happen together."""

    def read(self, cell: object, style: Style) -> Scenario:
        scenario = Scenario(str(cell))
        for part in re.split(r",\s*(?=\w+\s*=)", scenario.label):
            key, _, value = (text.strip() for text in part.partition("="))
            scenario = _with_move(scenario, key.lower(), value)
        return scenario


def _with_move(scenario: Scenario, key: str, value: str) -> Scenario:
    if key in ("spread", "spreads") and value.startswith(("x", "X", "*", *_SIGNS)):
        return _with_spread_move(scenario, value)
    if key in ("rates", "rate") and value.startswith(_SIGNS):
        shift = _decimal(MARGIN.between(-0.2, 0.2), value)
        return scenario._replace(rate_shift=scenario.rate_shift + shift)
    if key == "recovery" and value:
        return _with_recovery_move(scenario, value)
    if key == "default" and value:
        return scenario._replace(defaults=(*scenario.defaults, _default(value)))
    raise ValueError(f"{quoted(scenario.label)} is not a scenario. Write {FORMS}.")


def _with_spread_move(scenario: Scenario, value: str) -> Scenario:
    """x2 and +10% scale the spreads, and +50bp shifts them."""
    if not value.startswith(_SIGNS):
        scale = _decimal(NUMBER.between(0, 1000), value[1:])
    elif "%" in value:
        scale = 1 + _decimal(NUMBER.between(-1, 1000), value)
    else:
        return scenario._replace(spread_shift=scenario.spread_shift + _decimal(MARGIN, value))
    return scenario._replace(spread_scale=scenario.spread_scale * scale)


def _with_recovery_move(scenario: Scenario, value: str) -> Scenario:
    """25% sets the recovery, and -10% shifts it."""
    size = _decimal(RECOVERY, value.lstrip("+-"))
    if value.startswith(_SIGNS):
        return scenario._replace(recovery_shift=size if value.startswith("+") else -size)
    return scenario._replace(recovery=size)


def _default(value: str) -> tuple[str, float | None]:
    priced = re.fullmatch(r"(?P<name>.+?)\s*@\s*(?P<recovery>[\d.]+%?)", value)
    return (priced["name"], _decimal(SHARE, priced["recovery"])) if priced else (value, None)


def _decimal(unit: Quantity, text: str) -> float:
    return unit.measure(text, Style()).value

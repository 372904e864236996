"""One row of a file in words, which is how a person sees a reversed sign or a wrong unit."""

from __future__ import annotations

import math

from cdscalc.models.columns import Columns
from cdscalc.models.fields import QUOTE
from cdscalc.models.quantities import PER_100, PER_BP, Quantity
from cdscalc.models.record import declared
from cdscalc.models.units import Dated

_PLAIN = (("factor", "1"), ("frequency", "4"))


class _Row:
    """It notes the fields that have been said, so that none is left out or said twice."""

    def __init__(self, rows: Columns, row: int) -> None:
        self._rows = rows
        self._row = row
        self._said: set[str] = set()

    def has(self, name: str) -> bool:
        return name in self._rows.columns and bool(self._rows.columns[name].given[self._row])

    def number(self, name: str) -> float:
        self._said.add(name)
        return float(self._rows.columns[name].values[self._row])

    def text(self, name: str) -> str:
        """With its unit. A default is marked as one."""
        self._said.add(name)
        field, column = declared(self._rows.record)[name], self._rows.columns[name]
        value = column.values[self._row]
        if isinstance(field.unit, Quantity):
            text = _written(field.unit, float(value), bare=bool(column.bare[self._row]))
        elif isinstance(field.unit, Dated):
            text = str(field.unit.in_model(value, bare=False) or "")
        else:
            text = str(value)
        return f"{text} (assumed)" if text and not self.has(name) else text

    def the_rest(self) -> str:
        """What was given and has not been said, unless it goes without saying."""
        names = [name for name in self._rows.columns if self.has(name) and name not in self._said]
        terms = [(name, self.text(name)) for name in names]
        return ", ".join(
            f"{n.replace('_', ' ')} {text}" for n, text in terms if (n, text) not in _PLAIN
        )

    def pass_over(self, *names: str) -> None:
        self._said.update(names)


def _written(unit: Quantity, value: float, *, bare: bool) -> str:
    if math.isnan(value):
        return ""
    if unit.money:
        return _amount(value)
    if unit.per == PER_BP:
        return f"{value * PER_BP:,.10g}bp"
    if unit.per == PER_100 and not unit.suffix:
        return f"{value * PER_100:,.10g}"
    is_share = unit.per == PER_100 or unit.percent_above < math.inf or (unit.by_column and not bare)
    return f"{value * PER_100:,.10g}%" if is_share else f"{value:,.10g}"


def _amount(value: float) -> str:
    return f"{value:z,.2f}".removesuffix(".00")


def sentence(rows: Columns, position: int) -> str:
    row = _Row(rows, position)
    kind = rows.record.file_rules.kind
    row.pass_over("id", "book", "counterparty", "red_code")
    if kind == "trades":
        sentences = [_protection(row), *_booked(row)]
    elif kind == "curves":
        sentences = [_pillar(row)]
    elif kind == "bonds":
        sentences = [_bond(row)]
    else:
        sentences = []
    if rest := row.the_rest():
        sentences.append(f"Also {rest}." if sentences else f"{rest[0].upper()}{rest[1:]}.")
    return " ".join(sentences)


def _protection(row: _Row) -> str:
    notional = row.number("notional")
    side = row.text("side")
    done = "Sold" if side == "sell" or (not side and notional < 0) else "Bought"
    name = f" on {row.text('name')}" if row.has("name") else ""
    return (
        f"{done} {_amount(abs(notional))} {row.text('currency')} of protection{name},"
        f" {row.text('seniority')}, to {row.text('maturity')},"
        f" {'receiving' if done == 'Sold' else 'paying'} {row.text('coupon')}."
    )


def _booked(row: _Row) -> list[str]:
    sentences = []
    if row.has("upfront_amount"):
        cash = row.number("upfront_amount")
        sentences.append(f"You {'received' if cash < 0 else 'paid'} {_amount(abs(cash))} for it.")
    if row.has("mark"):
        mark = row.number("mark")
        sentences.append(f"It is worth {_amount(abs(mark))} {'against' if mark < 0 else 'to'} you.")
    return sentences


def _pillar(row: _Row) -> str:
    name = row.text("name") or "The curve"
    term = row.text("tenor" if row.has("tenor") else "maturity")
    quotes = [f"{form} {row.text(form)}" for form in QUOTE if row.has(form)]
    return f"{name} at {term}: {', '.join(quotes) or 'no quote'}."


def _bond(row: _Row) -> str:
    name = f" {row.text('name')}" if row.has("name") else ""
    price = f", at {row.text('bond_price')}" if row.has("bond_price") else ""
    return (
        f"{row.text('notional')} {row.text('currency')} of the{name} {row.text('bond_coupon')}"
        f" bond due {row.text('bond_maturity')}{price}."
    )

"""Parts that several views share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Array, Labels, group, texts
from cdscalc.output.wording import SHOWN_WHOLE, written
from cdscalc.report import Table, row_count, row_of
from cdscalc.undeclared import guessed_field, label

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


DEAL_FIELDS = "id side notional currency factor contract seniority clause coupon_bp maturity"
POOL_FIELDS = "date maturity side notional currency"
RISK_FIELDS = "spread_dv01 ir_dv01 recovery_risk default_exposure"
SAVE_THE_BOOK = "Add --output FILE to save the whole book; mtm reads it."


def known_values(table: Table) -> dict[str, Any]:
    """The one row of a table, without the figures that it lacks."""
    return {name: value for name, value in row_of(table).items() if value == value}


def side_sign(row: dict[str, Any]) -> int:
    """Turns the holder's amount into the buyer's."""
    return 1 if row["side"] == "buy" else -1


def titled(kind: str, row: dict[str, Any]) -> str:
    return ": ".join(filter(None, (kind, row.get("name"))))[:60]


def largest_first(table: Table, field: str) -> Array | None:
    """An order for tables that are too long to show whole."""
    return (
        np.argsort(-np.abs(table[field]), kind="stable") if row_count(table) > SHOWN_WHOLE else None
    )


def key_fields(table: Table) -> str:
    return " ".join(name for name in ("id", "name") if name in table and any(table[name][:100]))


def assumed(screen: Screen, table: Table, *fields: str) -> None:
    """Say once what every row has in common."""
    parts = []
    for field in fields:
        values = list(dict.fromkeys(table[field].tolist())) if field in table else []
        shown = ", ".join(
            written(guessed_field(field, table[field].dtype.kind), value)
            for value in values[:3]
            if value not in ("", None) and value == value
        )
        parts += [f"{label(field)}: {shown}{' and others' * (len(values) > 3)}."] * bool(shown)
    if parts:
        screen.say(" ".join(parts), "dim")


def totals_by_currency(table: Table, fields: str) -> Table:
    currency = Labels.of(table["currency"].tolist())
    groups = group(currency.codes)
    sums = {name: groups.sum(table[name]) for name in fields.split() if name in table}
    return {"currency": table["currency"][groups.first], **sums}


def explanation(screen: Screen, tables: Mapping[str, Table]) -> None:
    if "legs" in tables:
        key = "row " * (row_count(tables["results"]) > 1)
        columns = "payment_date days amount discount_factor survival_probability value"
        screen.table("Cash flows", tables["cashflows"], f"{key}accrual_start {columns}")
        screen.table("Legs", tables["legs"], f"{key}leg value")


def with_seniority(table: Table) -> Table:
    """Marks subordinated rows in the name column, which saves a column."""
    if "seniority" not in table:
        return table
    marks = {"senior": "", "subordinated": "sub ", "senior-non-preferred": "SNP "}
    pairs = zip(table["seniority"].tolist(), table["name"].tolist(), strict=True)
    return table | {"name": texts(marks.get(rank, f"{rank} ") + name for rank, name in pairs)}

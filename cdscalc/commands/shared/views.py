"""Parts that several commands' views share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import Array, texts
from cdscalc.output.wording import SHOWN_WHOLE, written
from cdscalc.tables import Names, Row, Table, by_currency

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

DEAL_FIELDS = "id side notional currency factor contract seniority clause coupon_bp maturity"
POOL_FIELDS = "date maturity side notional currency"
SAVE_THE_BOOK = "Add --output FILE to save the whole book; mtm reads it."

_LONGEST_TITLE = 60
_MOST_ASSUMED = 3  # values of one field
_SENIORITY_MARKS = {"senior": "", "subordinated": "sub ", "senior-non-preferred": "SNP "}


def side_sign(row: Row) -> int:
    """Turns the holder's amount into the buyer's."""
    return 1 if row["side"] == "buy" else -1


def titled(kind: str, row: Row) -> str:
    title = f"{kind}: {row['name']}" if row.get("name") else kind
    return title[:_LONGEST_TITLE]


def by_size(values: Array) -> Array:
    """The rows from the largest value to the smallest, whatever their signs."""
    return np.argsort(-np.abs(values), kind="stable")


def largest_first(table: Table, field: str) -> Array | None:
    """An order for a table that is too long to show whole."""
    return by_size(table[field]) if table.row_count > SHOWN_WHOLE else None


def key_fields(table: Table) -> str:
    """Those of id and name that tell the rows apart."""
    return " ".join(name for name in ("id", "name") if name in table and any(table[name][:100]))


def group_fields(totals: Table) -> list[str]:
    """The columns of a table of totals that say which group a row is."""
    names = list(totals)
    return names[: names.index("trades")]


def totals_by_currency(table: Table, fields: Names) -> Table:
    currencies = by_currency(table)
    return table.select("currency").take(currencies.first) | table.select(fields).summed(currencies)


def with_seniority(table: Table) -> Table:
    """Marks subordinated rows in the name column, which saves a column."""
    if "seniority" not in table:
        return table
    pairs = zip(table["seniority"].tolist(), table["name"].tolist(), strict=True)
    names = (_SENIORITY_MARKS.get(rank, f"{rank} ") + name for rank, name in pairs)
    return table.replacing(name=texts(names))


def say_assumed(screen: Screen, table: Table, fields: Names) -> None:
    """Say once what every row has in common."""
    sentences = []
    for field, column in table.select(fields).columns():
        values = list(dict.fromkeys(column.tolist()))
        shown = [written(field, value) for value in values[:_MOST_ASSUMED] if _is_known(value)]
        if shown:
            more = " and others" if len(values) > _MOST_ASSUMED else ""
            sentences.append(f"{field.label}: {', '.join(shown)}{more}.")
    if sentences:
        screen.say(" ".join(sentences), "dim")


def _is_known(value: object) -> bool:
    return value not in ("", None) and value == value


def show_explanation(screen: Screen, tables: Mapping[str, Table]) -> None:
    if "legs" in tables:
        key = "row" if tables["results"].row_count > 1 else ""
        columns = "payment_date days amount discount_factor survival_probability value"
        screen.table("Cash flows", tables["cashflows"], f"{key} accrual_start {columns}")
        screen.table("Legs", tables["legs"], f"{key} leg value")

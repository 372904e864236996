"""A report's tables as HTML, for a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

from cdscalc.errors import MOST_LISTED
from cdscalc.output.wording import counted, written
from cdscalc.tables import Row, Table

_MOST_ROWS = 10


def as_html(tables: Mapping[str, Table], warnings: Sequence[str]) -> str:
    parts = [f"<p><b>Warning:</b> {escape(text)}</p>" for text in warnings[:MOST_LISTED]]
    parts += [_table(name, table) for name, table in tables.items() if table.row_count]
    return "\n".join(parts)


def _table(name: str, table: Table) -> str:
    head = "".join(f"<th>{escape(field)}</th>" for field in table)
    body = "".join(map(_row, table.take(slice(_MOST_ROWS)).rows()))
    size = counted(table.row_count, "row")
    if table.row_count > _MOST_ROWS:
        size = f"first {_MOST_ROWS} of {size}"
    details = "<details open>" if name == "results" else "<details>"
    return (
        f"{details}<summary><b>{name}</b>, {size}</summary>"
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></details>"
    )


def _row(row: Row) -> str:
    cells = (escape(written(row.fields[name], value)) for name, value in row.items())
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"

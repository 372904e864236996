"""Print a report in the format that was asked for."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from cdscalc.output.escaping import printable
from cdscalc.output.run_report import RunReport
from cdscalc.output.selection import field_column, table_name


def show(report: RunReport, style: str, table: str | None, field: str | None) -> None:
    name = table_name(report, table)
    if style == "table" and field is None:
        return _on_screen(report, table)
    from cdscalc.output import data

    if field is not None:
        columns = {part: field_column(report, table, part.strip()) for part in field.split(",")}
        return _write(data.value_chunks(columns))
    if style in ("github", "junit"):
        from cdscalc.output import ci

        return _write([(ci.github if style == "github" else ci.junit)(report).encode()])
    if style == "csv":
        return _write(data.csv_chunks(report.every_table[name]))
    return _write(data.json_chunks(report, [name] if table else list(report.every_table)))


def _on_screen(report: RunReport, table: str | None) -> None:
    from cdscalc.output.terminal import Screen

    screen, tables = Screen(sys.stdout), report.declared_tables
    if table is not None and not tables[table].row_count:
        screen.say(f"The table {table} has no rows.")
    elif table is not None:
        screen.table(table.capitalize(), tables[table])
    elif not tables["results"].row_count and report.skipped:
        screen.say("Every row was rejected.")
    else:
        report.view(screen, tables)


def _write(chunks: Iterable[bytes]) -> None:
    """Data is UTF-8 whatever the locale. Only a terminal is shielded from control characters."""
    sys.stdout.flush()
    for chunk in chunks:
        if sys.stdout.isatty():
            sys.stdout.write("\n".join(map(printable, chunk.decode().split("\n"))))
        else:
            sys.stdout.buffer.write(chunk)
    sys.stdout.flush()

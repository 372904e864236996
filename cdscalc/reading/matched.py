"""A sheet whose headers have been matched to fields, and what becomes of its other columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from cdscalc.arrays import NamedColumns
from cdscalc.findings import RowChecks
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.columns import AnyColumn, Rows
from cdscalc.models.kinds import CODES, IGNORE
from cdscalc.models.quantities import Quantity
from cdscalc.models.units import TEXT
from cdscalc.reading.cautions import (
    warn_of_a_stale_scale,
    warn_of_zeros_for_blanks,
)
from cdscalc.reading.cells import as_labels, parse
from cdscalc.reading.column_faults import Source
from cdscalc.reading.headers import Found, Headers
from cdscalc.reading.own_output import is_lineage, is_own_output
from cdscalc.reading.qualifiers import reject_contradicted
from cdscalc.reading.rows import (
    unit_in_header,
)
from cdscalc.reading.suspect_rows import check_rows
from cdscalc.reading.titles import unheeded_titles
from cdscalc.reading.unused import absent_fields, is_remaining_notional, judge
from cdscalc.spelling.numbers import Style


class Matched(NamedTuple):
    sheet: Sheet
    headers: Headers
    found: Mapping[str, Found]
    others: Mapping[str, Cells]  # the columns that no field took
    further: Mapping[str, int]  # the positions of its codes, and the like
    series_header: str = ""  # of the other column that has given its indices their series

    @property
    def sources(self) -> dict[str, Source]:
        kind = self.headers.file_rules.kind
        return {name: Source(self.sheet, at, kind, name) for name, (at, _) in self.found.items()}

    @property
    def strangers(self) -> dict[str, Cells]:
        """The other columns that nothing has accounted for."""
        codes = {self.sheet.headers[at] for name, at in self.further.items() if name in CODES}
        return {
            header: cells
            for header, cells in self.others.items()
            if header not in self.sheet.meanings
            and header not in (*codes, self.series_header)
            and self.headers.mapped_field(header) not in (IGNORE, *self.further)
            and not is_lineage(header)
        }

    @property
    def misleading(self) -> frozenset[str]:
        """Other columns that only the layout keeps from being read as fields."""
        usual = Headers(self.headers.record, {})
        return frozenset(
            header
            for header in self.others
            if header in self.sheet.meanings
            and header not in {self.sheet.headers[at] for at in self.further.values()}
            and (usual.would_interpret(header) or is_remaining_notional(header))
        )

    @property
    def codes(self) -> NamedColumns:
        """But for one that serves as the name."""
        named = self.found["name"].at if "name" in self.found else None
        return NamedColumns(
            (name, parse(TEXT, self.sheet.columns[at], Style()).values)
            for name, at in self.further.items()
            if name in CODES and at != named
        )


def with_users_columns(rows: Rows, table: Matched) -> Rows:
    sheet = table.sheet
    return replace(
        rows,
        unused={header: partial(as_labels, cells) for header, cells in table.others.items()},
        layout=sheet.layout.name if sheet.layout and not sheet.layout.is_shipped else "",
        misleading=table.misleading,
        codes=table.codes,
        further={name: sheet.headers[at] for name, at in table.further.items()},
    )


def account_for(
    table: Matched, columns: Mapping[str, AnyColumn], style: Style, checks: RowChecks
) -> None:
    """For the columns that no field took, and for rows that are not what they seem."""
    sheet, headers, strangers = table.sheet, table.headers, table.strangers
    sources = table.sources
    numbers = {
        name: (sources[name], column.match.field.unit, unit_in_header(sheet, column))
        for name, column in table.found.items()
        if isinstance(column.match.field.unit, Quantity)
    }
    for header in reject_contradicted(strangers, numbers, checks):
        del strangers[header]
    if not sheet.layout:
        checks.findings.warnings += unheeded_titles(sheet, headers.file_rules.kind, numbers)
    absent = absent_fields(headers.record, columns)
    unused = judge(strangers, absent, headers, style, sheet.header_line)
    if headers.mapped.get("") == IGNORE:  # *=ignore, which leaves only the errors
        unused = unused._replace(headers=())
    checks.findings.input_log.unused[sheet.source] = unused
    check_rows(headers.file_rules, columns, strangers, sheet.header_line, checks)
    warn_of_a_stale_scale(columns, sources, checks)
    if not is_own_output(sheet):
        warn_of_zeros_for_blanks(columns, sources, checks)

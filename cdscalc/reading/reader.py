"""Open a command's files, and read each as the columns of a record."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Mapping
from functools import partial

from cdscalc.days import day_number
from cdscalc.errors import InputError, Problem, flag_of, listed, quoted, refuse
from cdscalc.findings import Findings, Places, RowChecks
from cdscalc.formats.dtcc import is_of_rates, is_report
from cdscalc.formats.sheet import Cells, Sheet, Wanted
from cdscalc.formats.sources import TableSource, load_table
from cdscalc.input_log import Unused
from cdscalc.models.columns import AnyColumn, Rows
from cdscalc.models.lists import command_line_style
from cdscalc.models.options import Party, Reading
from cdscalc.models.record import Record, declared
from cdscalc.models.units import DAY
from cdscalc.reading.blanks import check_blanks, note_overruled_options, state_defaults
from cdscalc.reading.calendars import read_calendars
from cdscalc.reading.cells import as_labels
from cdscalc.reading.headers import IGNORE, Found, Headers
from cdscalc.reading.ice import is_ice_list, settlement_prices
from cdscalc.reading.index_terms import with_index_terms
from cdscalc.reading.last_resorts import without_last_resorts
from cdscalc.reading.own_output import is_lineage, other_columns
from cdscalc.reading.rows import (
    Given,
    merged,
    parse_options,
    parse_sheet,
    places_of,
    reject_cells,
    styles_met,
    with_marked_currency,
)
from cdscalc.reading.rules import check_exclusive, check_row_rules
from cdscalc.reading.suspect_rows import check_rows
from cdscalc.reading.unused import absent_fields, judge
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import is_column, squeeze

# Why an option about reading files had no effect, if it had nothing to decide.
_WHY_UNUSED = {
    "sheet": "FILE is not a workbook, or JSON with tables",
    "rates_sheet": "no file of rates is a workbook",
    "curves_sheet": "no file of curves is a workbook",
    "party": "no file is FpML",
    "encoding": "no text file has anything but ASCII",
    "decimal": "no number in a file has a point or a comma",
    "date_order": "no date is written like 01/02/2027",
}


class Reader:
    """`fills` are the options that stand for columns of FILE, as they were given.

    `fillable` names all the fields that have such an option. `desk_columns` are the mappings of
    cdscalc.toml, which need not match any file.
    """

    def __init__(
        self,
        options: Reading,
        fills: Mapping[str, object] = {},
        fillable: Collection[str] = (),
        desk_columns: Mapping[str, str] = {},
    ) -> None:
        self.options = options
        self.fills = fills
        self.fillable = frozenset(fillable)
        today = datetime.date.today()
        self.today = day_number(today.year, today.month, today.day)
        decimal = {"point": ".", "comma": ","}.get(options.decimal or "")
        self.style = Style(decimal=decimal, date_order=options.date_order)
        self._typed_style = command_line_style(options.date_order, fills.values())
        pairs = [*desk_columns.items(), *options.column]
        self.mapped = {squeeze(header): target for header, target in pairs}
        self.took: set[str] = set()  # the reading options that had something to decide
        self.inputs: list[str] = []  # every path that was opened
        self._mappings_used: set[str] = set()

    def headers(self, record: type[Record]) -> Headers:
        return Headers(record, self.mapped)

    def ignores(self, header: str) -> bool:
        return bool(squeeze(header)) and self.mapped.get(squeeze(header)) == IGNORE

    def open(self, source: TableSource, *records: type[Record], main: bool = False) -> Sheet:
        """`main` marks the command's FILE, which is the one that --sheet is about."""
        kind = records[0].file_rules.kind
        known = [self.headers(record) for record in records]
        sheet_option = "sheet" if main else f"{kind}_sheet"
        wanted = Wanted(
            kind=kind,
            recognises=lambda header: any(headers.recognises(header) for headers in known),
            sheet=getattr(self.options, sheet_option, None),
            encoding=self.options.encoding,
            party=self.options.party if isinstance(self.options, Party) else None,
            sheet_option=sheet_option if hasattr(self.options, sheet_option) else "",
        )
        sheet = load_table(source, wanted, self.inputs)
        self.took |= sheet.took
        if is_report(sheet):
            _refuse_report(sheet, takes_rates=records[-1].file_rules.kind == "rates")
        return settlement_prices(sheet, kind) if is_ice_list(sheet) else sheet

    def main(
        self, kind: type[Rows], source: TableSource | None, findings: Findings, **fills: object
    ) -> Rows:
        """The command's own rows: from FILE, from options, or from both. `fills` add to those."""
        sheet = None if source is None else self.open(source, kind.record, main=True)
        return self.rows(kind, sheet, findings, {**self.fills, **fills})

    def file(self, kind: type[Rows], source: TableSource, findings: Findings) -> Rows:
        """A supporting file, which no option fills and in which any problem is fatal."""
        file_findings = findings.for_supporting_file()
        rows = self.rows(kind, self.open(source, kind.record), file_findings)
        file_findings.checkpoint()
        return rows

    def rows(
        self,
        kind: type[Rows],
        sheet: Sheet | None,
        findings: Findings,
        fills: Mapping[str, object] | None = None,
    ) -> Rows:
        """Only the command's own rows have `fills`. Rows with a refused cell are marked bad."""
        record, is_main = kind.record, fills is not None
        given, places, others = self._read(record, sheet, findings, fills)
        columns = {name: merged(field, given) for name, field in declared(record).items()}
        if "id" in columns:
            places = places._replace(ids=columns["id"].values)
        if is_main:
            places = places._replace(options=self.fillable)

        checks = findings.for_rows(places)
        unread = reject_cells(checks, sheet, given.cells) if sheet else checks.bad
        columns = with_marked_currency(columns, given, checks)
        columns, from_index = with_index_terms(columns, record.file_rules, checks)
        check_blanks(record, columns, given, from_index, unread, checks)
        note_overruled_options(record, columns, given, checks)
        check_exclusive(record, columns, checks)
        check_row_rules(record, columns, checks)
        calendars = {}
        if "calendar" in columns:
            calendars = read_calendars(columns["calendar"], checks, self.style, self.inputs)
        if sheet:
            self._account_for(others, record, sheet, columns, checks)
        if is_main:
            state_defaults(record, columns, given, from_index, checks)
        return kind(
            columns=columns,
            places=places,
            bad=checks.bad,
            unused={header: partial(as_labels, cells) for header, cells in others.items()},
            calendars=calendars,
            today=self.today,
            is_main=is_main,
        )

    def _read(
        self,
        record: type[Record],
        sheet: Sheet | None,
        findings: Findings,
        fills: Mapping[str, object] | None,
    ) -> tuple[Given, Places, dict[str, Cells]]:
        """What was given for the fields, where each row is, and the sheet's other columns."""
        options = parse_options(record, fills or {}, self._typed_style)
        places = places_of(sheet, fills or {})
        required = record.file_rules.required
        given = Given(
            row_count=places.size,
            cells={},
            headers={},
            options=options,
            listed=frozenset(name for name, value in (fills or {}).items() if is_column(value)),
            # A row that is typed as options may take the defaults that a file may not.
            required=frozenset(name for name in required if declared(record)[name].default is None),
        )
        if sheet is None:
            return given, places, {}
        sheet = without_last_resorts(sheet, self.headers(record), options)
        found = self._match(record, sheet, findings, options)
        others = other_columns(sheet, found)
        if unused := [header for header in others if not self.ignores(header)]:
            # They are judged later, but are named beside any error that comes first.
            findings.input_log.unused[sheet.source] = Unused(sheet.header_line, unused)
        self._require_columns(record, sheet, found, None if fills is None else options)
        given = given._replace(
            cells=parse_sheet(record, sheet, found, self.style),
            headers={name: sheet.headers[column.at] for name, column in found.items()},
            required=frozenset(required),
        )
        return given, places, others

    def _match(
        self, record: type[Record], sheet: Sheet, findings: Findings, filled: Collection[str]
    ) -> dict[str, Found]:
        headers = self.headers(record)
        found = headers.assign(sheet, filled)
        self.note_mappings(sheet, headers)
        findings.warnings += sheet.notes
        columns = ((match.field.unit, sheet.columns[at]) for at, match in found.values())
        self.took.update(styles_met(columns))
        return found

    def _require_columns(
        self,
        record: type[Record],
        sheet: Sheet,
        found: Mapping[str, Found],
        filled: Collection[str] | None,
    ) -> None:
        """`filled` are the fields that options gave, or None for a supporting file."""
        file_rules = record.file_rules
        if not found:
            seen = listed([header for header in sheet.headers if header][:12], "and")
            usual = listed(list(dict.fromkeys(["name", *file_rules.required]))[:5])
            cure = f"A file of {file_rules.kind} needs a header row with columns such as {usual}."
            raise refuse(
                f"no column is known among {seen}. {cure}", sheet.source, sheet.header_line
            )
        supplied = {*found, *(filled or ())}
        if self._names_only_indices(sheet, found):
            supplied.update(file_rules.from_index)
        missing = []
        for name in file_rules.required:
            if name not in supplied:
                cure = f"Add it, or map one with --column 'Their Name={name}'"
                if filled is not None and name in self.fillable:
                    cure += f", or pass {flag_of(name)} for every row"
                message = f"the column is missing. {cure}."
                missing.append(Problem(message, sheet.source, sheet.header_line, name))
        if missing:
            raise InputError(missing)

    def _names_only_indices(self, sheet: Sheet, found: Mapping[str, Found]) -> bool:
        if "name" not in found:
            return bool(index_name(str(self.fills.get("name"))))
        return all(index_name(str(name)) for name in sheet.columns[found["name"].at].values)

    def _account_for(
        self,
        others: Mapping[str, Cells],
        record: type[Record],
        sheet: Sheet,
        columns: Mapping[str, AnyColumn],
        checks: RowChecks,
    ) -> None:
        """For the columns that no field took, and for rows that are not what they seem."""
        others = {
            header: cells
            for header, cells in others.items()
            if not self.ignores(header) and not is_lineage(header)
        }
        absent = absent_fields(record, columns)
        unused = judge(others, absent, self.headers(record), self.style, sheet.header_line)
        if self.mapped.get("") == IGNORE:  # *=ignore, which leaves only the errors
            unused = unused._replace(headers=())
        checks.findings.input_log.unused[sheet.source] = unused
        check_rows(record.file_rules, columns, others, sheet.header_line, checks)

    def note_mappings(self, sheet: Sheet, headers: Headers) -> None:
        self._mappings_used |= {squeeze(text) for text in sheet.headers if headers.settles(text)}

    def finish(self, findings: Findings) -> None:
        """Once every file is read: an option or a mapping that none of them needed is reported."""
        typed = [value for value in self.fills.values() if isinstance(value, str)]
        took = self.took.union(styles_met([(DAY, Cells.of(typed))]))
        for option in _WHY_UNUSED.keys() - took:
            findings.unused_option(option, _WHY_UNUSED[option])
        for header, target in self.options.column:
            if header != "*" and squeeze(header) not in self._mappings_used:
                pair = quoted(f"{header}={target}")
                message = f"{pair} matches no column of the files, or no field of theirs."
                raise refuse(message, column="--column")


def _refuse_report(sheet: Sheet, *, takes_rates: bool) -> None:
    """DTCC's reports of swaps serve as rates. Any other would be misread as the user's table."""
    if is_of_rates(sheet) and takes_rates:
        return
    cure = "Pass it as --rates." if is_of_rates(sheet) else "Read it with cdscalc tape."
    raise refuse(f"is DTCC's public record of trades, with rules of its own. {cure}", sheet.source)

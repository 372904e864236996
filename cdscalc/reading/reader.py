"""Open a command's files, and read each as the columns of a record."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from cdscalc.conventions.days import day_number
from cdscalc.errors import InputError, Problem, flag_of, listed, quoted, refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.formats.dtcc import is_of_rates, is_report
from cdscalc.formats.sheet import Cells, Sheet, Wanted
from cdscalc.formats.sources import load_table
from cdscalc.input_log import Unused
from cdscalc.models.columns import Column, Rows, one_of, uniform
from cdscalc.models.lists import command_line_style
from cdscalc.models.options import Party, Reading
from cdscalc.models.record import Record, declared
from cdscalc.models.units import DAY
from cdscalc.reading.calendars import read_calendars
from cdscalc.reading.headers import IGNORE, Found, Headers
from cdscalc.reading.ice import is_ice_list, settlement_prices
from cdscalc.reading.index_terms import with_index_terms
from cdscalc.reading.last_resorts import blank_last_resorts
from cdscalc.reading.rows import (
    is_overruled,
    merge,
    parse_options,
    parse_sheet,
    places_of,
    reject_cells,
    styles_met,
    with_marks,
)
from cdscalc.reading.suspect_rows import reject_sums, reject_unpriced, warn_of_repeated_ids
from cdscalc.reading.unused import as_labels, judge, other_columns
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import is_column, squeeze

_IDLE = {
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

    `fillable` names all the fields that have such an option. `desk_columns` are mappings that
    need not match any file.
    """

    def __init__(
        self,
        options: Reading,
        fills: Mapping[str, Any] = {},
        fillable: Collection[str] = (),
        desk_columns: Mapping[str, str] = {},
    ) -> None:
        self.options, self.fills, self.fillable = options, fills, frozenset(fillable)
        self.today = day_number(*datetime.date.today().timetuple()[:3])
        decimal = {"point": ".", "comma": ","}.get(options.decimal or "")
        self.style = Style(decimal, False, options.date_order)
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

    def open(self, source: Any, *records: type[Record], main: bool = False) -> Sheet:
        """`main` marks the command's FILE, which is the one that --sheet is about."""
        known = [self.headers(record) for record in records]
        sheet_option = "sheet" if main else f"{records[0].layout.kind}_sheet"
        wanted = Wanted(
            records[0].layout.kind,
            lambda header: any(h.recognises(header) for h in known),
            getattr(self.options, sheet_option, None),
            self.options.encoding,
            self.options.party if isinstance(self.options, Party) else None,
            sheet_option * hasattr(self.options, sheet_option),
        )
        sheet = load_table(source, wanted, self.inputs)
        self.took |= sheet.took
        if is_report(sheet) and not (is_of_rates(sheet) and records[-1].layout.kind == "rates"):
            cure = "Pass it as --rates." if is_of_rates(sheet) else "Read it with cdscalc tape."
            raise refuse(
                f"is DTCC's public record of trades, with rules of its own. {cure}", sheet.source
            )
        if is_ice_list(sheet):
            return settlement_prices(sheet, records[0].layout.kind)
        return sheet

    def main(self, kind: type[Rows], source: Any, findings: Findings, **fills: Any) -> Rows:
        """The command's own rows: from FILE, from options, or from both. `fills` add to those."""
        sheet = None if source is None else self.open(source, kind.record, main=True)
        return self.rows(kind, sheet, findings, {**self.fills, **fills})

    def file(self, kind: type[Rows], source: Any, findings: Findings) -> Rows:
        """A supporting file, which no option fills and in which any problem is fatal."""
        own = findings.for_supporting_file()
        rows = self.rows(kind, self.open(source, kind.record), own)
        own.checkpoint()
        return rows

    def rows(
        self,
        kind: type[Rows],
        sheet: Sheet | None,
        findings: Findings,
        fills: Mapping[str, Any] | None = None,
    ) -> Rows:
        """Only the command's own rows have `fills`. Rows with a refused cell are marked bad."""
        record = kind.record
        fields, layout, is_main = declared(record), record.layout, fills is not None
        options = parse_options(record, fills or {}, self._typed_style)
        if sheet:
            blank_last_resorts(sheet, self.headers(record), options)
        places = places_of(sheet, fills or {})
        found = self._match(record, sheet, findings, options if is_main else None) if sheet else {}
        cells = parse_sheet(sheet, found, self.style) if sheet else {}
        required = [name for name in layout.required if sheet or fields[name].default is None]
        columns = {
            name: merge(
                field, places.size, cells.get(name), options.get(name), required=name in required
            )._replace(header=sheet.headers[found[name].at] if sheet and name in found else "")
            for name, field in fields.items()
        }
        ids = columns["id"].values if "id" in columns else places.ids
        places = places._replace(ids=ids, options=self.fillable if is_main else frozenset())
        checks = findings.for_rows(places)
        unread = reject_cells(checks, sheet, cells) if sheet else checks.bad
        for parsed in (*cells.values(), *options.values()):
            if "currency" in columns and any(parsed.marks.values):
                columns["currency"] = with_marks(columns["currency"], parsed.marks, checks)

        implied = with_index_terms(columns, layout.kind, checks)

        for name, field in fields.items():
            column, is_listed = columns[name], is_column((fills or {}).get(name))
            blank = ~(column.given | implied[name][0] if name in implied else column.given)
            if name in required:
                message = "is blank. Fill it in." if column.in_file else "is missing."
                checks.reject(blank & ~unread, name, message)
            elif (name in cells or is_listed) and field.taken_as:
                message = f"is blank, and taken as {field.taken_as}."
                checks.warn(blank, name, message, "assumed-value")
            # A book's date column gets a warning of its own, since it may hold trade dates.
            is_book_date = (name, layout.kind) == ("date", "trades")
            if name in options and not is_book_date and is_overruled(column, options[name]):
                findings.unused_option(name, f"every row has its own {name}")
        for names in layout.exclusive:
            one_of([columns[name] for name in names], checks, needed=False)
        calendars = {}
        if "calendar" in columns:
            calendars = read_calendars(columns["calendar"], checks, self.style, self.inputs)
        others = other_columns(sheet, found) if sheet else {}
        if sheet:
            self._account(record, sheet, columns, others, checks)
        for name, field in fields.items() if is_main else ():
            if name in implied and field.default is not None:
                shown = uniform(field.taken_as, places.size).replace(*implied[name])
                checks.assume(name, ~columns[name].given, shown, columns[name].values)
            elif field.default is not None and name not in required:
                checks.assume(name, ~columns[name].given, field.taken_as, columns[name].values)
        own = {header: partial(as_labels, cells) for header, cells in others.items()}
        return kind(columns, places, checks.bad, own, calendars, self.today, is_main)

    def _account(
        self,
        record: type[Record],
        sheet: Sheet,
        columns: Mapping[str, Column[Any]],
        others: Mapping[str, Cells],
        checks: RowChecks,
    ) -> None:
        """For the columns that no field took, and for rows that are not what they seem."""
        others = {h: c for h, c in others.items() if not self.ignores(h) and not _is_lineage(h)}
        given = {name for name, column in columns.items() if column.in_file or column.origin.any()}
        given.update(*(names for names in record.layout.exclusive if given & set(names)))
        absent = [field for field in declared(record).values() if field.name not in given]
        unused = judge(others, absent, self.headers(record), self.style, sheet.header_line)
        if self.mapped.get("") == IGNORE:  # *=ignore, which leaves only the errors
            unused = unused._replace(headers=())
        checks.findings.input_log.unused[sheet.source] = unused
        if record.layout.plain_cds:
            reject_unpriced(others, checks, sheet.header_line)
        if "id" in columns and "notional" in columns:
            reject_sums(columns["notional"], [columns["id"], columns["name"]], checks)
        if "id" in columns and not checks.findings.each_row:  # check has a rule for this
            is_history = record.layout.kind != "trades"
            warn_of_repeated_ids(columns["date"].values * is_history, checks)

    def _match(
        self, record: type[Record], sheet: Sheet, findings: Findings, filled: Collection[str] | None
    ) -> dict[str, Found]:
        headers, place = self.headers(record), (sheet.source, sheet.header_line)
        found = headers.assign(sheet, filled or ())
        self.note_mappings(sheet, headers)
        findings.warnings += sheet.notes
        others = {h: c for h, c in other_columns(sheet, found).items() if not self.ignores(h)}
        if others:  # in case this file is refused before they are judged
            findings.input_log.unused[sheet.source] = Unused(
                sheet.header_line, list(others), (), ()
            )
        self.took.update(styles_met((m.field.unit, sheet.columns[at]) for at, m in found.values()))
        if not found:
            seen = listed([header for header in sheet.headers if header][:12], "and")
            usual = listed(list(dict.fromkeys(["name", *record.layout.required]))[:5])
            cure = (
                f"A file of {record.layout.kind} needs a header row with columns such as {usual}."
            )
            raise refuse(f"no column is known among {seen}. {cure}", *place)
        missing = []
        known = [*found, *(filled or ())]
        names = (
            sheet.columns[found["name"].at].values if "name" in found else [self.fills.get("name")]
        )
        if all(index_name(str(name)) for name in names):
            known += ["coupon", "maturity"]
        for name in (n for n in record.layout.required if n not in known):
            cure = f"Add it, or map one with --column 'Their Name={name}'"
            if filled is not None and name in self.fillable:
                cure += f", or pass {flag_of(name)} for every row"
            missing.append(Problem(f"the column is missing. {cure}.", *place, name))
        if missing:
            raise InputError(missing)
        return found

    def note_mappings(self, sheet: Sheet, headers: Headers) -> None:
        self._mappings_used |= {squeeze(text) for text in sheet.headers if headers.settles(text)}

    def finish(self, findings: Findings) -> None:
        """Once every file is read: a mapping that none of them had is a mistake."""
        typed = (
            (DAY, Cells.of([value])) for value in self.fills.values() if isinstance(value, str)
        )
        for option in _IDLE.keys() - self.took - set(styles_met(typed)):
            findings.unused_option(option, _IDLE[option])
        for header, target in self.options.column:
            if header != "*" and squeeze(header) not in self._mappings_used:
                pair = quoted(f"{header}={target}")
                message = f"{pair} matches no column of the files, or no field of theirs."
                raise refuse(message, column="--column")


def _is_lineage(header: str) -> bool:
    """What recoupon, settle and succession add to the trades that they write."""
    return header in ("original_id", "original_mark", "original_upfront_amount")

"""What the user left out of a record's columns: an error, a warning or a stated assumption."""

from __future__ import annotations

from collections.abc import Mapping

from cdscalc.arrays import Bools
from cdscalc.conventions.indices import is_index
from cdscalc.findings import RowChecks
from cdscalc.models.columns import AnyColumn, uniform
from cdscalc.models.record import Record, declared
from cdscalc.reading.index_terms import FromIndex
from cdscalc.reading.rows import Given, is_overruled


def check_blanks(
    record: type[Record],
    columns: Mapping[str, AnyColumn],
    given: Given,
    from_index: Mapping[str, FromIndex],
    unread: Bools,
    checks: RowChecks,
) -> None:
    """A blank is refused in a required field, and is warned of where it takes a default."""
    for name, field in declared(record).items():
        column = columns[name]
        blank = ~column.given
        if name in from_index:
            blank = blank & ~from_index[name].rows
        if name == "factor" and from_index:  # Valuation speaks of an index's: the market may know.
            blank = blank & ~is_index(columns["name"].values)
        if name in given.required:
            message = "is blank. Fill it in." if column.in_file else "is missing."
            checks.reject(blank & ~unread, name, message)
        elif name in given.meant_blanks:
            continue
        elif field.taken_as and (name in given.cells or name in given.listed):
            checks.warn(blank, name, f"is blank, and taken as {field.taken_as}.", "assumed-value")


def note_overruled_options(
    record: type[Record], columns: Mapping[str, AnyColumn], given: Given, checks: RowChecks
) -> None:
    for name, option in given.options.items():
        # A book's date column gets a warning of its own, since it may hold trade dates.
        is_valuation_date = name == "date" and record.file_rules.one_date
        if not is_valuation_date and is_overruled(columns[name], option):
            checks.findings.unused_option(name, f"every row has its own {name}")


def state_defaults(
    record: type[Record],
    columns: Mapping[str, AnyColumn],
    given: Given,
    from_index: Mapping[str, FromIndex],
    checks: RowChecks,
) -> None:
    """For the table of assumptions. A default that depends on the row is stated by valuation."""
    for name, field in declared(record).items():
        column = columns[name]
        if field.default is None:
            continue
        if name in from_index:
            usual = uniform(field.taken_as, given.row_count)
            shown = usual.replace(from_index[name].rows, from_index[name].shown)
            checks.assume(name, ~column.given, shown, column.values)
        elif name not in given.required:
            checks.assume(name, ~column.given, field.taken_as, column.values)

"""What a pandas index says about a call's rows: which belong together, and their dates."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from cdscalc.errors import Problem
from cdscalc.formats.pandas_index import aligned, dates_in, is_frame, is_pandas, labels_of
from cdscalc.formats.sheet import Cells, Sheet, editable_copy
from cdscalc.models.record import Record
from cdscalc.reading.headers import Headers

_TABLE = "the table"
_TAKEN_AS_DATE = (
    "the index holds dates and has no name, so it is read as date."
    " Name it with .rename_axis('date'), or drop it with .reset_index(drop=True)."
)


class Call(NamedTuple):
    file: object
    given: Mapping[str, object]
    notes: list[Problem]


def with_series_aligned(
    file: object, given: Mapping[str, object], record: type[Record] | None, fields: Collection[str]
) -> Call:
    """`fields` are the keywords that stand for columns of `file`."""
    keywords = {name: value for name, value in given.items() if name in fields}
    if record is None or not any(map(is_pandas, keywords.values())):
        return Call(file, given, [])
    call = _aligned_with(file, keywords)
    given = {**given, **call.given}
    dates = dates_in(labels_of(call.given))
    takes_dates = "date" in fields and not record.file_rules.one_date
    lacks_date = given.get("date") is None and _is_undated(file, record)
    if dates is None or not takes_dates or not lacks_date:
        return call._replace(given=given)
    return Call(call.file, {**given, "date": dates}, call.notes + _note_of(dates))


def _aligned_with(file: object, keywords: Mapping[str, object]) -> Call:
    if file is None:
        return Call(file, *aligned(keywords))
    if not isinstance(file, Mapping):
        columns, notes = aligned({_TABLE: file, **keywords}, first_is_table=True)
        return Call(file, {name: columns[name] for name in keywords}, notes)
    places = {header: f"the column '{header}'" for header in file}
    columns, notes = aligned({**{places[header]: file[header] for header in file}, **keywords})
    table = {header: columns[place] for header, place in places.items()}
    return Call(table, {name: columns[name] for name in keywords}, notes)


def _is_undated(file: Any, record: type[Record]) -> bool:
    """Whether it is known to give no dates of its own. A path has not been opened yet."""
    if file is None:
        return True
    if not is_frame(file) and not isinstance(file, Mapping):
        return False
    if dates_in(_index_of(file)) is not None:
        return False
    levels = file.index.names if is_frame(file) else ()
    return not _has_date([*file, *levels], Headers(record, {}))


def with_index_dates(sheet: Sheet, source: object, known: Sequence[Headers]) -> Sheet:
    """With a column of the dates in the source's index, if its kind has a date and it has none."""
    dates = dates_in(_index_of(source))
    if dates is None or not any("date" in headers.by_name for headers in known):
        return sheet
    if any(_has_date(sheet.headers, headers) for headers in known) or "date" in sheet.headers:
        return sheet
    # A book is valued on one day, so several can only be the dates of its trades.
    if all(headers.file_rules.one_date for headers in known) and dates.nunique() > 1:
        return sheet
    dated = editable_copy(sheet)
    dated.headers.append("date")
    dated.columns.append(Cells.of(dates))
    dated.notes += _note_of(dates, sheet.source)
    return dated


def _index_of(source: Any) -> Any:
    if is_frame(source):
        return source.index
    return labels_of(source) if isinstance(source, Mapping) else None


def _has_date(names: Sequence[object], headers: Headers) -> bool:
    matches = (headers.find(str(name)) for name in names)
    return any(match and match.field.name == "date" for match in matches)


def _note_of(dates: Any, source: str = "") -> list[Problem]:
    """They might as well be maturities or trade dates, so the guess is reported."""
    return [Problem(_TAKEN_AS_DATE, source, rule="")] if dates.name is None else []

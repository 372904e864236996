"""Where a file, or a mapping of --column, departs from its layout."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cdscalc.errors import InputError, Problem, column_option, listed, quoted, refuse
from cdscalc.formats.sheet import Sheet
from cdscalc.models.kinds import IGNORE, NO_LAYOUT
from cdscalc.models.layouts import ColumnRule
from cdscalc.reading.headers import Headers
from cdscalc.reading.layouts.fitting import Entry, Fit
from cdscalc.reading.layouts.stored import Stored, as_toml
from cdscalc.spelling.numbers import NO_UNIT, UNIT_WORDS


def with_mappings(fit: Fit, stored: Stored, mappings: Headers, sheet: Sheet) -> Fit:
    """A mapping may settle a column that the layout does not name, or mend one that ships."""
    if stored.is_shipped and stored.layout.others != "read":
        return fit
    entries = {}
    for header, entry in fit.entries.items():
        field = mappings.mapped_field(header)
        if field is None:
            entries[header] = entry
        elif not stored.is_shipped:
            _refuse_if_at_odds(header, entry, stored, mappings, sheet)
            entries[header] = entry
        elif field == entry.rule.field != IGNORE:
            entries[header] = entry._replace(rule=_in_mapped_unit(entry.rule, header, mappings))
    new = [header for header in fit.new if mappings.mapped_field(header) is None]
    return Fit(entries, new, fit.gone)


def _in_mapped_unit(rule: ColumnRule, header: str, mappings: Headers) -> ColumnRule:
    unit = mappings.mapped_unit(header)
    if unit == NO_UNIT:
        return rule
    return rule.model_copy(update={"unit": UNIT_WORDS.get(unit.unit), "scale": unit.scale})


def _refuse_if_at_odds(
    header: str, entry: Entry, stored: Stored, mappings: Headers, sheet: Sheet
) -> None:
    """A mapping that is left over in a script must not undo a sign or a filter in silence."""
    rule = entry.rule
    mapped = _in_mapped_unit(rule, header, mappings)
    same_unit = (mapped.unit, mapped.scale or 1) == (rule.unit, rule.scale or 1)
    field = mappings.mapped_field(header)
    would_lose_a_filter = field == IGNORE and rule.keep is not None
    if field != rule.field or not same_unit or would_lose_a_filter:
        message = (
            f"--column says otherwise than the layout {stored.name}, at"
            f" {stored.place(*entry.keys)}. Change the layout. If the mapping is for another file,"
            f" put that file's kind before it, as in {column_option('curves', header, IGNORE)}."
        )
        raise refuse(message, sheet.source, sheet.header_line, header)


def refuse_changes(fit: Fit, stored: Stored, sheet: Sheet) -> None:
    new = fit.new if stored.layout.others == "refuse" else []
    problems = [
        Problem(message, sheet.source, sheet.header_line, header)
        for header, message in _differences(new, fit.gone, stored)
    ]
    if problems:
        otherwise = f"If this file is not meant for {stored.name}, pass --layout {NO_LAYOUT}."
        raise InputError(problems, notes=[Problem(otherwise)])


def _differences(
    new: list[str], gone: Mapping[str, tuple[str, ...]], stored: Stored
) -> Iterator[tuple[str, str]]:
    if stored.is_shipped:
        for header, keys in gone.items():
            yield "" if keys[0] == "patterns" else header, _why_needed(header, keys, stored)
        return
    for header in new:
        line = f'{as_toml(header)} = "ignore"'
        cure = f"{stored.place('columns')}, add {line}, or its field in place of ignore."
        if gone:
            cure = f"If it is {listed(map(quoted, gone))} renamed, rename that. Else below {cure}"
        else:
            cure = f"Below {cure}"
        yield header, f"is new: the layout {stored.name} does not name it. {cure}"
    for header, keys in gone.items():
        cause = f"is gone: the layout {stored.name} needs it."
        yield header, f"{cause} At {stored.place(*keys)}, remove or rename it."


def _why_needed(header: str, keys: tuple[str, ...], stored: Stored) -> str:
    if keys[0] == "patterns":
        field = stored.layout.patterns[header].field
        return f"has no column of {field}s, which the layout {stored.name} needs."
    return f"is missing, and the layout {stored.name} needs it. Add a column {quoted(header)}."

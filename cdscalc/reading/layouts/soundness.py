"""What is wrong with a layout, given the record that its file is read as."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cdscalc.errors import InputError, listed, quoted, suggestion
from cdscalc.models.kinds import IGNORE
from cdscalc.models.layouts import ColumnRule, Layout
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Record, declared
from cdscalc.models.units import TEXT, Dated, Unit
from cdscalc.reading.headers import further_names
from cdscalc.reading.layouts.fitting import header_key
from cdscalc.reading.layouts.recoding import tenor_of
from cdscalc.reading.layouts.stored import Stored
from cdscalc.reading.layouts.toml_lines import KeyPath
from cdscalc.spelling.numbers import UNITS, Style

_Fault = tuple[KeyPath, str]

_UNANSWERED = 'still holds a "?". Answer the question in the comment above it.'
_WIDE_KINDS = {"tenor": ("curves", "rates"), "name": ("curves",)}


def refuse_if_unsound(stored: Stored, record: type[Record]) -> None:
    """A draft is reported by its questions alone, one for each line."""
    lines = dict.fromkeys(keys[:2] for keys in stored.unanswered)
    faults = [(keys, _UNANSWERED) for keys in lines] or list(_faults(stored.layout, record))
    if faults:
        raise InputError(stored.problem(keys, message) for keys, message in faults)


def _faults(layout: Layout, record: type[Record]) -> Iterator[_Fault]:
    units = dict.fromkeys(further_names(record), TEXT)
    units |= {name: field.unit or TEXT for name, field in declared(record).items()}
    sources = list(_sources(layout))
    for keys, field in sources:
        if field not in units:
            hint = suggestion(field, units) or f" Write {listed([*units, IGNORE])}."
            yield keys, f"{quoted(field)} is not a field of {layout.kind}.{hint}"
    for keys, rule in _rules(layout):
        if rule.field in units:
            yield from _faults_of_rule(keys, rule, units[rule.field], layout)
        yield from _unknown_headers(keys, rule, layout)
    for field, value in layout.constants.items():
        if field in units and (fault := _fault_of_value(units[field], value, needed=True)):
            yield ("constants", field), fault
    for field, pattern in layout.title.items():
        if re.compile(pattern).groups != 1:
            yield ("title", field), "needs one group in brackets, which holds the value."
    yield from _repeated_headers(layout)
    yield from _repeated_fields(layout, sources)
    yield from _unlike_wide_columns(layout)


def _rules(layout: Layout) -> Iterator[tuple[KeyPath, ColumnRule]]:
    yield from ((("columns", header), rule) for header, rule in layout.columns.items())
    yield from ((("patterns", pattern), rule) for pattern, rule in layout.patterns.items())


def _sources(layout: Layout) -> Iterator[tuple[KeyPath, str]]:
    """Every place that gives a field."""
    yield from ((keys, rule.field) for keys, rule in _rules(layout) if rule.field != IGNORE)
    for section in ("joined", "title", "constants"):
        yield from (((section, field), field) for field in getattr(layout, section))
    yield from ((("file_name",), field) for field in re.compile(layout.file_name or "").groupindex)


def _faults_of_rule(
    keys: KeyPath, rule: ColumnRule, unit: Unit, layout: Layout
) -> Iterator[_Fault]:
    for key in ("unit", "scale", "sign", "per"):
        if getattr(rule, key) is not None and not isinstance(unit, Quantity):
            yield (*keys, key), f"is for numbers, and {rule.field} is none. Use values for codes."
    if rule.unit and isinstance(unit, Quantity) and unit.divisor(UNITS[rule.unit].unit) is None:
        yield (*keys, "unit"), f"does not suit {rule.field}. For thousands, write scale = 1000."
    if rule.sign_by and not (isinstance(unit, Quantity) and unit.money):
        yield (*keys, "sign_by"), f"is for amounts of money, and {rule.field} is none. Remove it."
    if rule.format and not isinstance(unit, Dated):
        yield (*keys, "format"), f"is for dates, and {rule.field} is none. Remove it."
    for code, value in (rule.values or {}).items():
        if fault := _fault_of_value(unit, value):
            yield (*keys, "values", code), fault
    for key, kinds in _WIDE_KINDS.items():
        if getattr(rule, key) is not None and layout.kind not in kinds:
            yield (*keys, key), f"is only for a wide file of {listed(kinds)}. Remove it."
    if fault := _fault_of_templates(keys, rule):
        yield keys, fault


def _fault_of_value(unit: Unit, value: str, *, needed: bool = False) -> str:
    try:
        if needed or not unit.is_blank(value):
            unit.read_option(value, Style())
    except ValueError as error:
        return str(error)
    return ""


def _fault_of_templates(keys: KeyPath, rule: ColumnRule) -> str:
    section, header = keys
    try:
        if section == "patterns":
            for template in filter(None, (rule.tenor, rule.name)):
                re.sub(header, template, "")
        elif rule.tenor is not None:
            tenor_of(rule.tenor)
    except (re.error, IndexError):
        return "cites a group that its pattern lacks."
    except ValueError as error:
        return str(error)
    return ""


def _unknown_headers(keys: KeyPath, rule: ColumnRule, layout: Layout) -> Iterator[_Fault]:
    needed = [header for header, other in layout.columns.items() if not other.optional]
    joined = [header for headers in layout.joined.values() for header in headers]
    ignored = layout.ignore if layout.others == "refuse" else []
    known = {header_key(header) for header in (*needed, *joined, *ignored)}
    for header in filter(None, (rule.per, rule.sign_by, *(rule.highest_for or ()))):
        if header_key(header) not in known:
            yield keys, f"cites {quoted(header)}, which is not among the layout's columns."


def _repeated_headers(layout: Layout) -> Iterator[_Fault]:
    seen = set(map(header_key, layout.ignore))
    for header in layout.columns:
        if header_key(header) in seen:
            yield ("columns", header), "is also in ignore, or is here twice. Remove one."
        seen.add(header_key(header))


def _repeated_fields(layout: Layout, sources: list[tuple[KeyPath, str]]) -> Iterator[_Fault]:
    """The columns of a wide file share their field, and a file's name may outrank a constant."""
    wide = [(keys, rule) for keys, rule in _rules(layout) if rule.tenor or rule.name]
    passed_over = {("file_name",), *(keys for keys, _ in wide[1:])}
    implied = [(keys, key) for keys, rule in wide[:1] for key in _WIDE_KINDS if getattr(rule, key)]
    first: dict[str, KeyPath] = {}
    for keys, field in (*sources, *implied):
        if keys not in passed_over and first.setdefault(field, keys) != keys:
            yield keys, f"gives {field}, as {'.'.join(first[field])} does. Keep one."


def _unlike_wide_columns(layout: Layout) -> Iterator[_Fault]:
    wide = [(keys, rule) for keys, rule in _rules(layout) if rule.tenor or rule.name]
    shapes = [(r.field, r.unit, r.scale, r.sign, bool(r.tenor), bool(r.name)) for _, r in wide]
    for (keys, _), shape in zip(wide, shapes, strict=True):
        if shape != shapes[0]:
            yield keys, f"must have the field, unit and keys of {quoted(wide[0][0][1])}."

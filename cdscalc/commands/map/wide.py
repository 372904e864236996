"""The columns of a file of curves or of rates that each hold one tenor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from cdscalc.commands.map import details
from cdscalc.commands.map.filters import has_a_qualifier
from cdscalc.commands.map.questions import Answer, Interview, Question, Rule
from cdscalc.commands.map.specimens import Specimen
from cdscalc.days import term_label
from cdscalc.errors import listed
from cdscalc.models.fields import QUOTE
from cdscalc.models.kinds import IGNORE
from cdscalc.models.quantities import Quantity
from cdscalc.reading.headers import Headers, split_header
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.reading.wide import tenor_in
from cdscalc.spelling.text import names_another_quote

_USUAL_FIELD = {"curves": "spread", "rates": "rate"}


def wide_rules(
    columns: Sequence[Specimen], titles: Sequence[str], headers: Headers, interview: Interview
) -> dict[str, tuple[Rule, str]]:
    """By header, the rule and the field that is proposed. `titles` are the texts above them."""
    name = _USUAL_FIELD.get(headers.file_rules.kind)
    is_long = any((m := headers.find(c.written)) and m.field.name == "tenor" for c in columns)
    chosen = {} if name is None or is_long else _one_for_each_tenor(columns, headers, interview)
    if name is None or not chosen:
        return {}
    pillars = [column for column in columns if column.header in chosen]
    pillars = [column for column in pillars if chosen[column.header][1]] or pillars
    is_qualified = has_a_qualifier(columns) or any(map(names_another_quote, [*titles, *chosen]))
    field = name
    if is_qualified and name in QUOTE:
        choices = [Answer(form, form) for form in QUOTE]
        field = interview.ask(Question("What is under each tenor?", choices, "field", [*chosen]))
    name = name if field == UNANSWERED else field
    unit = headers.by_name[name].unit
    assert isinstance(unit, Quantity)
    shared = details.unit_rule(unit, pillars, split_header(pillars[0].written).unit, interview)
    if is_qualified and not shared:
        shared = details.ask_unit(unit, pillars, interview)
    return {
        header: ({"field": field if is_settled else UNANSWERED, "tenor": tenor} | shared, name)
        for header, (tenor, is_settled) in chosen.items()
    }


def _one_for_each_tenor(
    columns: Sequence[Specimen], headers: Headers, interview: Interview
) -> dict[str, tuple[str, bool]]:
    """By header, its tenor and whether it is known to be meant. A header like 5Y Bid is not."""
    exact, loose = {}, defaultdict(list)
    for column in columns:
        if tenor := headers.tenor(column.written):
            exact[column.header] = (term_label(tenor[0]), True)
        elif len(column.numbers) and not headers.find(column.written):
            loose[tenor_in(column.written.replace("_", " "))].append(column.header)
    settled = {"", *(label for label, _ in exact.values())}
    labels = [label for label in loose if label not in settled]
    if len(labels) > 1 and all(len(loose[label]) == 1 for label in labels):
        exact |= _ask_of_all({loose[label][0]: label for label in labels}, headers, interview)
        labels = []
    for label in labels:
        exact |= _ask_which(label, loose[label], headers, interview)
    return {column.header: exact[column.header] for column in columns if column.header in exact}


def _ask_of_all(
    tenors: dict[str, str], headers: Headers, interview: Interview
) -> dict[str, tuple[str, bool]]:
    """Where no tenor has two columns, one answer serves for them all."""
    field = _USUAL_FIELD[headers.file_rules.kind]
    text = f"Does each of {listed(tenors, 'and')} hold the {field} of its tenor?"
    choices = [Answer("yes", field), Answer("no", IGNORE)]
    answer = interview.ask(Question(text, choices, "field", [*tenors]))
    if answer == IGNORE:
        return {}
    return {header: (tenor, answer != UNANSWERED) for header, tenor in tenors.items()}


def _ask_which(
    tenor: str, candidates: Sequence[str], headers: Headers, interview: Interview
) -> dict[str, tuple[str, bool]]:
    field = _USUAL_FIELD[headers.file_rules.kind]
    choices = [*(Answer(header, header) for header in candidates), Answer("none of these", None)]
    in_toml = f'Write field = "{field}" for that one, and field = "ignore" for any other.'
    text = f"Which column holds the {tenor} {field}?"
    answer = interview.ask(Question(text, choices, "field", candidates, in_toml))
    if answer == UNANSWERED:
        return dict.fromkeys(candidates, (tenor, False))
    return {answer: (tenor, True)} if answer else {}

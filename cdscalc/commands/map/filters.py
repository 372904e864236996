"""Columns that say which rows count: a status, a product, or the kind of a quote."""

from __future__ import annotations

from cdscalc.commands.map.details import Rule
from cdscalc.commands.map.questions import Answer, Interview, Question
from cdscalc.commands.map.specimens import Specimen
from cdscalc.errors import quoted
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.reading.qualifiers import is_qualifier
from cdscalc.reading.statuses import Subject, judge_of, subject_of

_MOST_VALUES = 30
_KEEP = Answer("yes: they are priced", "keep")
_DROP = Answer("no: they are left out", "drop")
_IRRELEVANT = Answer("this column has no say in that", "ignore")
_IN_TOML = (
    'List each value, as in keep = ["Live"], drop = []. If the column has no say, put "ignore" in'
    " place of the braces and all that they hold."
)


def filter_rule(column: Specimen, interview: Interview, *, has_statuses: bool) -> Rule:
    """Nothing, for a column that has no say. `has_statuses` where the rows are to be plain CDS."""
    values = [*column.codes, *column.blanks]
    if is_qualifier(column.written, column.sample):
        return {"keep": values} if len(values) == 1 else _ask_each(column, values, interview)
    if not has_statuses or len(values) > _MOST_VALUES:
        return {}
    subject, judge = subject_of(column.written), judge_of(column.written)
    if not column.codes:
        # Nothing has ended yet, and the first row that does must not be priced in silence.
        is_of_endings = subject is Subject.ENDED or "terminat" in column.words
        return {"keep": values} if is_of_endings else {}
    if subject is Subject.OTHER and not any(judge(code).cause for code in column.codes):
        return {}
    return _ask_each(column, values, interview)


def _ask_each(column: Specimen, values: list[str], interview: Interview) -> Rule:
    judge = judge_of(column.written)
    fates = {}
    for value in values:
        text = f"Do rows count whose {column.header} is {quoted(value) if value else 'blank'}?"
        choices = [_DROP, _KEEP] if judge(value).is_certain else [_KEEP, _DROP]
        question = Question(text, [*choices, _IRRELEVANT], "keep", [column.header], _IN_TOML)
        fates[value] = interview.ask(question)
        if fates[value] == _IRRELEVANT.value:
            return {}
    if UNANSWERED in fates.values():
        return {"keep": UNANSWERED, "drop": UNANSWERED}
    keep, drop = ([v for v in values if fates[v] == fate] for fate in ("keep", "drop"))
    return {"keep": keep, "drop": drop or None}

"""Columns that say which rows count: a status, a product, or the kind of a quote."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from cdscalc.commands.map.details import date_format_rule
from cdscalc.commands.map.proposing import is_a_flag, names_a_party
from cdscalc.commands.map.questions import Answer, Interview, Question, Rule
from cdscalc.commands.map.signs import is_of_directions
from cdscalc.commands.map.specimens import Specimen
from cdscalc.errors import listed, quoted
from cdscalc.models.fields import DAY_COUNTS
from cdscalc.reading.layouts.stored import UNANSWERED, as_toml
from cdscalc.reading.layouts.timing import FUTURE, PAST
from cdscalc.reading.qualifiers import is_qualifier
from cdscalc.reading.statuses import Subject, judge_of, subject_of
from cdscalc.spelling.text import squeeze

_MOST_VALUES = 30
_KEEP = Answer("yes: they are priced", "keep")
_DROP = Answer("no: they are left out", "drop")
_IRRELEVANT = Answer("this column has no say in that", "ignore")
_IGNORING = 'put "ignore" in place of the braces and all that they hold.'
_IN_TOML = f'List each value, as in keep = ["Live"], drop = []. If it has no say, {_IGNORING}'
_AN_ENDING = (
    r"terminat|\bterm d|unw[io]u?nd|cancel|clos(e|ed|ing) (date|out)|novat|tear ?up|exit"
    r"|valid (to|until)"
)
_OF_AN_OPTION = r"strike|expir|option|put call"
_OF_A_RECORD = r"latest|supersed|reversal|(record|entry|row|recovery) type|^leg\b"
# Besides a status or a product, these may show that a row is no live, plain trade.
_MAY_MARK_A_ROW = (
    rf"{_AN_ENDING}|{_OF_AN_OPTION}|{_OF_A_RECORD}|^(ap|dp|type|event|action)$|\bevent\b|defaulted"
)
_HARMLESS_DATES = r"pay|coupon|confirm|affirm|clear|settle|amend|modif|updat|creat|last trade"
_OF_DATES = r"\b(date|dt)\b"


def has_a_qualifier(columns: Iterable[Specimen]) -> bool:
    """Whether some column gives the unit or the kind of the file's quotes."""
    return any(is_qualifier(column.written, column.sample) for column in columns)


def has_mixed_quotes(columns: Iterable[Specimen]) -> bool:
    """Whether some column says that they are of several kinds, or in several units."""
    return has_a_qualifier(column for column in columns if len(column.codes) > 1)


def filter_rule(column: Specimen, interview: Interview, *, has_statuses: bool) -> Rule:
    """Nothing, for a column that has no say. `has_statuses` where the rows are to be plain CDS.

    An ignored column is never looked at again. So one that could mark a row tomorrow keeps only
    what it holds today, although that is harmless.
    """
    values = [*column.codes, ""] if column.blanks else column.codes
    if is_qualifier(column.written, column.sample):
        return {"keep": values} if len(values) == 1 else _ask_of_kinds(column, values, interview)
    if not has_statuses:
        return {}
    subject, judge = subject_of(column.written), judge_of(column.written)
    may_mark = subject is not Subject.OTHER or bool(re.search(_MAY_MARK_A_ROW, column.words))
    if not column.codes:
        return {"keep": values} if may_mark or _is_of_telling_dates(column) else {}
    if _may_end_a_trade(column):
        return _ask_of_dates(column, interview)
    if len(values) > _MOST_VALUES:
        return {}
    if _is_the_usual_day_count(column):
        return {"keep": values}
    is_doubted = any(judge(code).cause for code in column.codes)
    if (
        subject is not Subject.OTHER
        or is_doubted
        or is_a_flag(column)
        or (may_mark and (column.is_text or column.blanks or _is_of_an_ending(column)))
    ):
        return _ask_each(column, values, interview)
    return {}


def _is_the_usual_day_count(column: Specimen) -> bool:
    return all(DAY_COUNTS.spellings.get(squeeze(code)) == "ACT/360" for code in column.codes)


def may_be_a_rank(column: Specimen) -> bool:
    """Whether a column of a few codes is not plainly something other than a seniority."""
    is_a_status = subject_of(column.written) is not Subject.OTHER
    is_a_number = bool(re.search(r"\b(id|ref|no)$", column.words))
    is_other = (
        is_a_status
        or is_a_number
        or is_a_flag(column)
        or is_of_directions(column)
        or names_a_party(column)
    )
    return column.is_text and not is_other and not _is_the_usual_day_count(column)


def _may_end_a_trade(column: Specimen) -> bool:
    """By its header, or whatever that says, by dates that only some rows have."""
    is_an_ending = _is_of_an_ending(column)
    if not is_an_ending and not _is_of_telling_dates(column):
        return False
    others = len(column.codes) - len(column.dates)
    if not column.dates or others > _MOST_VALUES:
        return False
    return is_an_ending or bool(column.blanks or others)


def _is_of_an_ending(column: Specimen) -> bool:
    return bool(re.search(_AN_ENDING, column.words))


def _is_of_telling_dates(column: Specimen) -> bool:
    is_of_dates = len(column.days) > 0 or bool(re.search(_OF_DATES, column.words))
    return is_of_dates and not re.search(_HARMLESS_DATES, column.words)


def _ask_of_dates(column: Specimen, interview: Interview) -> Rule:
    """A trade lives until its ending. An option that has not expired is left to be an error."""
    dates = column.dates
    dated = set(dates)
    others = [code for code in column.codes if code not in dated]
    keep = [""] if re.search(_OF_AN_OPTION, column.words) else ["", FUTURE]
    text = f"Do rows count once their {column.header}, such as {dates[0]}, has come?"
    in_toml = f'For no, write keep = {as_toml(keep)}, drop = ["{PAST}"]. For yes, {_IGNORING}'
    if others:
        in_toml += (
            f" Unless it is ignored, add {listed(map(as_toml, others), 'and')} to a list too."
        )
    question = Question(text, [_KEEP, _DROP], "keep", [column.header], in_toml, likeliest=1)
    answer = interview.ask(question)
    if answer == _KEEP.value:
        return {}
    form = date_format_rule(column, dates, interview)
    if answer == UNANSWERED:
        return form | {"keep": UNANSWERED, "drop": UNANSWERED}
    rest = _ask_each(column, others, interview, choices=(_KEEP, _DROP))
    if rest["keep"] == UNANSWERED:
        return form | rest
    return form | {"keep": [*keep, *rest["keep"]], "drop": [PAST, *(rest["drop"] or ())]}


def _ask_of_kinds(column: Specimen, values: list[str], interview: Interview) -> Rule:
    """For a column that says that the quotes are of several kinds, or in several units."""
    choices = [
        Answer("yes: they are priced", _KEEP.value),
        Answer("no: they are left out, since a layout reads a column in one way only", _DROP.value),
        Answer(f"{column.header} is about a column that is not read", _IRRELEVANT.value),
    ]
    in_toml = (
        'List each value, as in keep = ["Spread"], drop = ["Price"]. A layout reads a column in one'
        " way only, so keep just the rows of that kind and unit."
    )
    questions = {
        value: Question(
            f"Are rows whose {column.header} is {_shown(value)} quoted as the layout reads them?",
            choices,
            "keep",
            [column.header],
            in_toml,
            likeliest=int(value != values[0]),
        )
        for value in values
    }
    return _kept_and_dropped(questions, interview)


def _shown(value: str) -> str:
    return quoted(value) if value else "blank"


def _ask_each(
    column: Specimen,
    values: list[str],
    interview: Interview,
    choices: Sequence[Answer] = (_KEEP, _DROP, _IRRELEVANT),
) -> Rule:
    judge = judge_of(column.written)
    questions = {}
    for value in values:
        text = f"Do rows count whose {column.header} is {_shown(value)}?"
        likeliest = int(judge(value).is_certain)
        questions[value] = Question(text, choices, "keep", [column.header], _IN_TOML, likeliest)
    return _kept_and_dropped(questions, interview)


def _kept_and_dropped(questions: Mapping[str, Question], interview: Interview) -> Rule:
    """There is a question for each value."""
    fates = {}
    for value, question in questions.items():
        fates[value] = interview.ask(question)
        if fates[value] == _IRRELEVANT.value:
            return {}
    if UNANSWERED in fates.values():
        return {"keep": UNANSWERED, "drop": UNANSWERED}
    keep, drop = ([v for v in fates if fates[v] == fate] for fate in ("keep", "drop"))
    return {"keep": keep, "drop": drop or None}

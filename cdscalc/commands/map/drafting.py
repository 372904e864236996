"""A layout for a file, from what the file shows and what its owner has answered so far."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cdscalc.commands.map import proposing
from cdscalc.commands.map.completing import Completer, Proposal
from cdscalc.commands.map.filters import filter_rule, has_a_qualifier, may_be_a_rank
from cdscalc.commands.map.proposing import BY_ALIAS, BY_MAPPING, BY_NAME, BY_VALUES, Candidate
from cdscalc.commands.map.questions import Answer, Interview, Question, Rule, Typed
from cdscalc.commands.map.roles import is_only_worth_asking, needed_fields, role_question
from cdscalc.commands.map.specimens import Specimen
from cdscalc.commands.map.wide import wide_rules
from cdscalc.errors import listed
from cdscalc.formats.sheet import Sheet
from cdscalc.models.fields import QUOTE
from cdscalc.models.kinds import IGNORE
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Declared
from cdscalc.reading.headers import Headers
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.spelling.numbers import DECIMAL_MARKS
from cdscalc.spelling.text import squeeze

_LABELS = ("id", "book", "counterparty", "red_code")  # a wrong choice among these moves no money
_MOST_CHOICES = 12


class Draft(NamedTuple):
    table: dict[str, Any]  # as the TOML will have it
    proposals: dict[str, Proposal]  # by header, for the columns that are not ignored
    questions: list[Question]  # the open ones


def with_rules(draft: Draft, rules: Mapping[str, Rule]) -> Draft:
    """The same draft, with another rule for each of its columns."""
    proposals = {
        header: old._replace(rule=rules[header]) for header, old in draft.proposals.items()
    }
    columns = {header: _shortest(rules[header]) for header in draft.table["columns"]}
    return Draft(draft.table | {"columns": columns}, proposals, draft.questions)


class Drafter:
    """It drafts once. After each answer a new one starts afresh, since an answer may raise more."""

    def __init__(
        self, sheet: Sheet, columns: Sequence[Specimen], headers: Headers, interview: Interview
    ) -> None:
        self.sheet = sheet
        self.columns = [column for column in columns if not headers.ignores(column.written)]
        self.all_columns = columns
        self.headers = headers
        self.interview = interview
        self.known = proposing.by_header(self.columns, headers)
        self.proposals: dict[str, Proposal] = {}
        self.constants: dict[str, str] = {}

    def draft(self) -> Draft:
        remarks = self.sheet.remarks
        wide = wide_rules(self.columns, remarks, self.headers, self.interview)
        for header, (rule, field) in wide.items():
            self.proposals[header] = Proposal(rule, BY_NAME, field)
        fields = self.headers.by_name
        for name in dict.fromkeys([*proposing.HINTS, *fields]):
            if name in fields and name not in self._given():
                self._choose(fields[name], self._candidates(fields[name]))
        self._add_further_columns()
        for name in needed_fields(
            self.headers.record, self._given(), has_others=bool(self._free())
        ):
            self._supply(fields[name])
        rules = Completer(
            self.columns, self.proposals, self._free(), remarks, self.headers, self.interview
        )
        rules.complete(has_side="side" in self._given() or "side" not in fields)
        self._add_filters()
        return Draft(self._table(), self.proposals, list(self.interview.open.values()))

    def _column(self, header: str) -> Specimen:
        return next(column for column in self.columns if column.header == header)

    def _given(self) -> set[str]:
        given = {proposal.field for proposal in self.proposals.values()} | self.constants.keys()
        is_wide = any("tenor" in proposal.rule for proposal in self.proposals.values())
        return given | {"tenor"} if is_wide else given

    def _free(self) -> list[Specimen]:
        """The columns that no field has taken, and that no header promises to one."""
        promised = {one.column.header for others in self.known.values() for one in others}
        taken = promised | self.proposals.keys()
        return [column for column in self.columns if column.header not in taken]

    def _candidates(self, field: Declared) -> list[Candidate]:
        known = self.known.pop(field.name, [])
        if known and known[0].evidence == BY_MAPPING:
            return known
        headers = {candidate.column.header for candidate in known}
        free = [column for column in self._free() if column.header not in headers]
        if known and known[0].is_sure:
            return [*known, *proposing.rivals(field, known[0].column, free)]
        # A column that a better one outranked is no candidate for some other field.
        strangers = [column for column in free if not self.headers.find(column.written)]
        return [*known, *proposing.by_values(field, strangers, self.headers)]

    def _choose(self, field: Declared, candidates: Sequence[Candidate]) -> None:
        if not candidates:
            return
        # A lone candidate that will be asked about in any case need not be asked about twice.
        is_settled = candidates[0].is_sure or field.name in ("mark", "upfront_amount")
        if field.name in _LABELS or (len(candidates) == 1 and is_settled):
            self._take(field, candidates[0])
            return
        choices = [_as_choice(candidate.column) for candidate in candidates[:_MOST_CHOICES]]
        question = Question(
            f"Which column holds the {field.name}?",
            [*choices, Answer("none of these", None)],
            "field",
            [choice.value for choice in choices],
            f'Write field = "{field.name}" for that one, and field = "ignore" for any other.',
        )
        self._take_answer(field, candidates[:_MOST_CHOICES], self.interview.ask(question))

    def _take_answer(self, field: Declared, candidates: Sequence[Candidate], answer: Any) -> None:
        for candidate in candidates:
            if answer == UNANSWERED:
                proposal = Proposal({"field": UNANSWERED}, candidate.evidence, field.name)
                self.proposals[candidate.column.header] = proposal
            elif answer == candidate.column.header:
                self._take(field, candidate)

    def _take(self, field: Declared, candidate: Candidate) -> None:
        """A column that is known by its header may still be something else, or best left alone."""
        column, name = candidate.column, field.name
        question = role_question(
            field, candidate, self.headers, is_qualified=has_a_qualifier(self.columns)
        )
        role = self.interview.ask(question) if question else name
        if role != IGNORE:
            proposed = name if role == UNANSWERED else role
            self.proposals[column.header] = Proposal({"field": role}, candidate.evidence, proposed)
            self.known.pop(role, None)

    def _add_further_columns(self) -> None:
        """Codes and ratings, and headers that would be refused without a layout."""
        free = {column.written: column for column in reversed(self._free())}
        for name, position in self.headers.further(self.sheet).items():
            if column := free.get(self.sheet.headers[position]):
                self.proposals[column.header] = Proposal({"field": name}, BY_NAME, name)
        for column in self._free():
            refused = self.headers.file_rules.refused.get(squeeze(column.words))
            if refused:
                roles = [role for role in refused[1:] if role not in self._given()]
                choices = [Answer(role, role) for role in roles]
                text = f"What does {column.header} hold?"
                role = self.interview.ask(Question(text, choices, "field", [column.header]))
                if role != IGNORE:
                    field = "" if role == UNANSWERED else role
                    self.proposals[column.header] = Proposal({"field": role}, BY_ALIAS, field)

    def _supply(self, field: Declared) -> None:
        """A field that the file must have, although no column has shown a sign of it."""
        notional = next((h for h, p in self.proposals.items() if p.field == "notional"), None)
        if field.name == "side" and notional and (self._column(notional).numbers < 0).any():
            return
        free = [column for column in self._free() if proposing.could_hold(field, column)]
        if is_only_worth_asking(self.headers.record, field.name):
            free = [column for column in free if field.name != "seniority" or may_be_a_rank(column)]
            if not free:
                return
        choices = list(map(_as_choice, free[:_MOST_CHOICES]))
        required = self.headers.file_rules.required
        if field.name not in required:
            choices.append(Answer("none: an option will give it, or else its default", None))
        what = "quote" if field.name in QUOTE else field.name
        question = Question(
            f"No header says so. Which column holds the {what}?",
            choices,
            field.name,
            in_toml=_how_to_supply(field.name, is_needed=field.name in required),
            takes_text=True,
        )
        answer = self.interview.ask(question)
        if answer == UNANSWERED or isinstance(answer, Typed):
            self.constants[field.name] = answer.text if isinstance(answer, Typed) else answer
        else:
            self._take_answer(field, [Candidate(column, BY_VALUES) for column in free], answer)

    def _add_filters(self) -> None:
        self._settle_factor()
        has_statuses = self.headers.file_rules.plain_cds
        for column in self.columns:
            if column.header not in self.proposals:
                rule = filter_rule(column, self.interview, has_statuses=has_statuses)
                if rule:
                    self.proposals[column.header] = Proposal(rule, BY_VALUES)

    def _settle_factor(self) -> None:
        """A notional may already be net of an index's defaults, unless it says that it is not."""
        by_field = {proposal.field: header for header, proposal in self.proposals.items()}
        header, notional = by_field.get("factor"), by_field.get("notional")
        if header is None or notional is None or (header, notional) == ("factor", "notional"):
            return
        sizes = [self._column(h).words for h, p in self.proposals.items() if p.field == "notional"]
        if all(words.startswith("orig") for words in sizes):
            return
        choices = [Answer("yes: leave it out", IGNORE), Answer("no: multiply by it", "factor")]
        text = f"Is the notional already multiplied by {header}?"
        answer = self.interview.ask(Question(text, choices, "field", [header], likeliest=1))
        self.proposals[header].rule["field"] = answer
        if answer == IGNORE:
            del self.proposals[header]
            self.constants["factor"] = "1"

    def _table(self) -> dict[str, Any]:
        headers = [column.header for column in self.all_columns]
        table: dict[str, Any] = {"kind": self.headers.file_rules.kind}
        if decimal := self._decimal_mark():
            table["decimal"] = decimal
        if self.sheet.encoding_note:
            table["encoding"] = "windows-1252"
        if self.sheet.closing_lines:
            table["footer"] = True
        table["ignore"] = [header for header in headers if header not in self.proposals]
        table["columns"] = {
            header: _shortest(self.proposals[header].rule)
            for header in headers
            if header in self.proposals
        }
        return table | {"constants": self.constants} if self.constants else table

    def _decimal_mark(self) -> str | None:
        """A comma is stated. A point is, only where no number shows which it is."""
        numbers = [
            self._column(header)
            for header, proposal in self.proposals.items()
            if isinstance(getattr(self.headers.by_name.get(proposal.field), "unit", None), Quantity)
        ]
        mark = numbers[0].style.decimal if numbers else "."
        unsettled = [
            code
            for column in numbers
            for code in column.sample.values
            if isinstance(code, str) and re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", code)
        ]
        if not unsettled:
            return "comma" if mark == "," else None
        if mark:
            return next(word for word, known in DECIMAL_MARKS.items() if known == mark)
        choices = [Answer(f"a {word}", word) for word in DECIMAL_MARKS]
        text = f"What is the decimal mark, in numbers such as {unsettled[0]}?"
        answer: str = self.interview.ask(Question(text, choices, "decimal"))
        return answer


def _how_to_supply(field: str, *, is_needed: bool) -> str:
    """A column that is moved by hand would miss the questions of its unit and its sign."""
    fields = listed(QUOTE) if field in QUOTE else field
    none = "" if is_needed else ", or remove this line to leave it to an option or its default"
    return (
        f"If a column holds it, start again before you answer the rest: add --replace and --column"
        f" 'HEADER=FIELD' to map, where FIELD is {fields}. Otherwise write its value for every"
        f" row{none}."
    )


def _as_choice(column: Specimen) -> Answer:
    label = f"{column.header}, such as {', '.join(column.codes[:2])[:50]}"
    if column.words.startswith("orig"):
        label += " (a later partial unwind would be missed)"
    return Answer(label, column.header)


def _shortest(rule: Rule) -> Rule | str:
    """An open field keeps its braces, so that an answer can be pasted as the comment gives it."""
    stated = {key: value for key, value in rule.items() if value is not None}
    is_only_a_field = stated.keys() == {"field"} and stated["field"] != UNANSWERED
    return stated["field"] if is_only_a_field else stated

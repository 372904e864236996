"""Questions and choices that only some answer would raise, for a draft to finish by hand.

A terminal asks them in their turn. A file must hold them all at once, or they are never asked.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from cdscalc.commands.map.drafting import Draft, with_rules
from cdscalc.commands.map.questions import Answer, Question, Rule
from cdscalc.reading.layouts.stored import UNANSWERED

_MAY_RAISE_MORE = ("field", "scale", "values")  # the keys of such questions


def with_follow_ups(draft: Draft, draft_after: Callable[[Mapping[str, Any]], Draft]) -> Draft:
    """`draft_after` drafts again, with some more answers."""
    rules = {header: dict(proposal.rule) for header, proposal in draft.proposals.items()}
    questions = {question.text: question for question in draft.questions}
    for cause, choice in _answers_that_may_raise_more(draft):
        later = draft_after({cause.text: choice.value})
        for question in later.questions:
            earlier = questions.get(question.text)
            if earlier:
                questions[question.text] = _met_again(earlier, question, cause, choice)
            elif _adds_a_key(question, draft) or _refines(question, choice):
                follow_up = question._replace(follows=cause.text, raised_by=[choice.label])
                questions[question.text] = follow_up
                for header in question.headers:
                    rules[header] |= _open_keys(later.proposals[header].rule, rules[header])
    return with_rules(draft, rules)._replace(questions=list(questions.values()))


def _answers_that_may_raise_more(draft: Draft) -> list[tuple[Question, Answer]]:
    causes = [question for question in draft.questions if question.key in _MAY_RAISE_MORE]
    return [(cause, choice) for cause in causes for choice in cause.choices]


def _adds_a_key(question: Question, draft: Draft) -> bool:
    """A column that the draft ignores has been asked about already."""
    proposals = [draft.proposals.get(header) for header in question.headers]
    return bool(proposals) and all(
        proposal is not None and question.key not in proposal.rule for proposal in proposals
    )


def _refines(question: Question, choice: Answer) -> bool:
    """Whether it asks further of the field of a column that has just been chosen."""
    return question.key == "field" and list(question.headers) == [choice.value]


def _open_keys(later: Rule, known: Rule) -> Rule:
    return {key: value for key, value in later.items() if value == UNANSWERED and key not in known}


def _met_again(earlier: Question, again: Question, cause: Question, choice: Answer) -> Question:
    """It takes any new choices, and notes one more answer that raises it."""
    if again.key == "field":
        return earlier
    if earlier.follows == cause.text:
        earlier = earlier._replace(raised_by=[*earlier.raised_by, choice.label])
    new = [one for one in again.choices if one not in earlier.choices]
    return earlier._replace(choices=[*earlier.choices, *new])

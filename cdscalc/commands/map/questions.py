"""What cannot be known from a file, and the answers that its owner has given."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from cdscalc.reading.layouts.stored import UNANSWERED

Rule = dict[str, Any]  # a column's table in the layout


class Keys(dict[str, Any]):
    """An answer that writes keys of its own, in place of the question's."""


class Answer(NamedTuple):
    label: str
    value: Any  # what the layout then says; None leaves its key out


class Question(NamedTuple):
    text: str  # which also tells it from every other
    choices: Sequence[Answer]
    key: str  # of the layout, which takes the answer
    headers: Sequence[str] = ()  # the columns that it is about
    in_toml: str = ""  # how to answer in the file, where the choices do not say
    likeliest: int = 0  # among the choices; a yes and a no keep their numbers whatever it is
    takes_text: bool = False  # whether a value for every row may be typed instead
    follows: str = ""  # the text of a question, if only some of its answers raise this one
    raised_by: Sequence[str] = ()  # the labels of those answers


class Typed(NamedTuple):
    """A value for every row, as the answer to a question."""

    text: str


class Interview:
    """Answers are by the question's text. If it `guesses`, any other takes its likeliest.

    `doubted` are the headers of the columns that the user has asked to change.
    """

    def __init__(
        self, answers: Mapping[str, Any], doubted: Collection[str], *, guesses: bool = False
    ) -> None:
        self.answers = answers
        self.doubted = doubted
        self.guesses = guesses
        self.open: dict[str, Question] = {}

    def doubts(self, header: str) -> bool:
        """Whether even a unit that seems evident is to be asked."""
        return header in self.doubted

    def ask(self, question: Question) -> Any:
        """The answer, or else a question mark."""
        if question.text in self.answers:
            return self.answers[question.text]
        earlier = self.open.get(question.text)
        headers = [*earlier.headers, *question.headers] if earlier else question.headers
        self.open[question.text] = question._replace(headers=list(dict.fromkeys(headers)))
        if self.guesses and question.choices:
            return question.choices[question.likeliest].value
        return UNANSWERED

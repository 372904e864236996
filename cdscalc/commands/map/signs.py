"""The sign of an amount: the same way for the whole column, or by another column."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from cdscalc.commands.map.questions import Answer, Interview, Keys, Question, Rule
from cdscalc.commands.map.specimens import Specimen
from cdscalc.errors import listed
from cdscalc.models.record import Declared

_WHAT_A_POSITIVE_NUMBER_IS = {
    "upfront_amount": ("cash that you paid", "cash that you received"),
    "cash": ("cash that you pay", "cash that you receive"),
    "mark": ("a gain to you", "a loss to you"),
    "upfront": ("paid by the buyer of protection", "paid by the seller"),
}
_DIRECTION = r"\b(pay|payer|receiver|paid|rec|rcv|dr|cr|debit|dir|direction|sign|p r)\b|payrec"
_MOST_PAYERS = 8
_MOST_SAID = 3
_MOST_DIRECTIONS = 2  # distinct cells


def notional_sign_rule(column: Specimen, interview: Interview, *, has_side: bool) -> Rule:
    """Beside a side, the sign can only repeat it."""
    if not (column.numbers < 0).any():
        return {}
    if has_side:
        return {"sign": "ignore"}
    choices = [
        Answer("protection that you bought, and a negative one sold", "as-is"),
        Answer("protection that you sold, which is long risk", "reversed"),
    ]
    return _ask(column, choices, interview)


def amount_sign_rule(
    field: Declared,
    column: Specimen,
    free: Sequence[Specimen],
    sides: Mapping[str, Mapping[str, str]],
    interview: Interview,
) -> Rule:
    """`sides` has what each code means in the column of sides, by its header, once that is known.

    A column that has the field's very name has its sign too.
    """
    meanings = _WHAT_A_POSITIVE_NUMBER_IS.get(re.sub("^(traded|market)_", "", field.name))
    is_own = column.written in (field.name, f"{field.name}_pct")
    if meanings is None or is_own or not column.numbers.any():
        return {}
    choices = [Answer(meanings[0], "as-is"), Answer(meanings[1], "reversed")]
    if field.is_amount:
        choices += [*_by_direction(free, meanings), *_by_side(sides, meanings)]
    return _ask(column, choices, interview)


def _ask(column: Specimen, choices: Sequence[Answer], interview: Interview) -> Rule:
    text = f"What is a positive number under {column.header}?"
    answer = interview.ask(Question(text, choices, "sign", [column.header]))
    return dict(answer) if isinstance(answer, Keys) else {"sign": answer}


def is_of_directions(column: Specimen) -> bool:
    return bool(column.codes) and re.search(_DIRECTION, column.words) is not None


def _by_direction(free: Sequence[Specimen], meanings: tuple[str, str]) -> Iterator[Answer]:
    """A column of payers names the user on some rows, and a counterparty on the others.

    Every name is listed. Under "*", the user's own in a new spelling would reverse its amounts.
    """
    for column in filter(is_of_directions, free):
        if re.search("payer|receiver", column.words):
            sign = 1 if "payer" in column.words else -1
            theirs = dict.fromkeys(column.codes, -sign)
            for code in column.codes[:_MOST_PAYERS]:
                yield _by(column.header, theirs | {code: sign}, meanings)
        elif len(column.codes) <= _MOST_DIRECTIONS:
            for order in ((1, -1), (-1, 1)):
                yield _by(column.header, dict(zip(column.codes, order, strict=False)), meanings)


def _by_side(sides: Mapping[str, Mapping[str, str]], meanings: tuple[str, str]) -> Iterator[Answer]:
    """Some systems state every amount as the buyer of protection sees it."""
    for header, side_of in sides.items():
        signs = {code: 1 if side == "buy" else -1 for code, side in side_of.items() if side}
        answer = _by(header, signs, meanings)
        yield answer._replace(value=Keys(sign="as-is", **answer.value))


def _by(header: str, signs: dict[str, int], meanings: tuple[str, str]) -> Answer:
    codes_of: dict[int, list[str]] = {}
    for code, sign in signs.items():
        codes_of.setdefault(sign, []).append(code)
    cases = (
        f"{meanings[sign < 0]} where {header} is {_any_of(codes)}"
        for sign, codes in sorted(codes_of.items(), key=lambda pair: len(pair[1]))
    )
    return Answer(listed(cases, "and"), Keys(sign_by=header, signs=signs))


def _any_of(codes: list[str]) -> str:
    return listed(codes) if len(codes) <= _MOST_SAID else "any other of today's names"

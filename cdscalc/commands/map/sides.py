"""What the codes of a column of sides mean: words, letters, or the names of the parties."""

from __future__ import annotations

import re

from cdscalc.commands.map.details import ask_each_code
from cdscalc.commands.map.proposing import names_a_party
from cdscalc.commands.map.questions import Answer, Interview, Question, Rule
from cdscalc.commands.map.specimens import Specimen
from cdscalc.errors import listed
from cdscalc.models.fields import SIDES, says_of_what
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.spelling.text import squeeze

# The side of protection that each most often is. Those who say long mostly mean long risk.
_USUAL_SIDES = {"long": "sell", "l": "sell", "short": "buy", "rec": "sell", "r": "sell", "p": "buy"}
_OTHER_SIDE = {"buy": "sell", "sell": "buy"}
_DONE = {"buy": "bought", "sell": "sold"}
_MOST_NAMES = 8


def side_rule(column: Specimen, interview: Interview) -> Rule:
    is_plain = column.written == "side" or "protection" in column.words
    is_read = column.is_read_by(SIDES.under(column.written))
    if is_read and (is_plain or all(map(says_of_what, column.codes))):
        return {}
    if names_a_party(column):
        return _ask_who_you_are(column, interview)
    usual = {code: _usual_side(code) for code in column.codes}
    is_long_or_short = re.search(r"long|short|^l ?s$", column.words) or "l" in map(squeeze, usual)
    if is_long_or_short:
        usual |= {code: "buy" for code in usual if squeeze(code) == "s"}
    if not all(usual.values()):
        choices = [Answer(f"you {done} protection", side) for side, done in _DONE.items()]
        return ask_each_code(column, {}, choices, interview)
    opposite = {code: _OTHER_SIDE[side] for code, side in usual.items()}
    choices = [Answer(_sides_in_words(sides), sides) for sides in (usual, opposite)]
    text = f"Is {column.header} of protection or of risk?"
    return {"values": interview.ask(Question(text, choices, "values", [column.header]))}


def _ask_who_you_are(column: Specimen, interview: Interview) -> Rule:
    """For a column that names the buyer of protection, or the seller.

    Every name is listed. Under "*", your own in a new spelling would reverse its trades.
    """
    side = "buy" if "buyer" in column.words else "sell"
    other = _OTHER_SIDE[side]
    theirs = dict.fromkeys(column.codes, other)
    choices = [
        Answer(f"only {name}: under the other names you {_DONE[other]}", theirs | {name: side})
        for name in column.codes[:_MOST_NAMES]
    ]
    each = Answer(
        "another, or more than one: ask about each", dict.fromkeys(column.codes, UNANSWERED)
    )
    text = f"Which name under {column.header} is yours?"
    answer = interview.ask(Question(text, [*choices, each], "values", [column.header]))
    if answer != each.value:
        return {"values": answer}
    mine_or_not = [Answer("you", side), Answer("a counterparty", other)]
    return ask_each_code(column, {}, mine_or_not, interview)


def _usual_side(code: str) -> str:
    key = squeeze(code)
    if code.startswith("-") or key.isdigit():
        return ""
    return str(SIDES.spellings.get(key) or _USUAL_SIDES.get(key, ""))


def _sides_in_words(sides: dict[str, str]) -> str:
    return listed((f"{code} is protection {_DONE[side]}" for code, side in sides.items()), "and")

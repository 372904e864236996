"""A column's rule in a few words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from cdscalc.errors import listed
from cdscalc.models.kinds import IGNORE
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.reading.layouts.timing import FUTURE, PAST

NOT_USED = "not used"
CHECK_THE_IGNORED = (
    "An ignored column is never looked at again. Check that none of these changes an amount or a"
    " term of a contract, or says which rows count."
)

_UNITS = {"bp": "in bp", "pct": "in percent", "decimal": "as decimals", "points": "in points"}
_CODES = {"": "a blank", "*": "the rest", PAST: "a date that has come", FUTURE: "a later date"}
_SIGNS = {"as-is": "signed as written", "reversed": "signs reversed", "ignore": "signs ignored"}


def reading_of(rule: Mapping[str, Any]) -> str:
    """What is still a question is left out."""
    known = {key: value for key, value in rule.items() if value not in (None, UNANSWERED)}
    parts = [_in_words(key, value) for key, value in known.items()]
    if text := "; ".join(filter(None, parts)):
        return text
    if UNANSWERED in rule.values():
        return "not yet known"
    return NOT_USED if rule.get("field", IGNORE) == IGNORE else "as written"


def _in_words(key: str, value: Any) -> str:
    match key:
        case "unit":
            return _UNITS[value]
        case "sign":
            return _SIGNS[value]
        case "scale":
            return f"times {value:,.10g}"
        case "values":
            return ", ".join(f"{code} is {meaning or 'blank'}" for code, meaning in value.items())
        case "blank":
            return f"{_codes(value, 'or')} is no value"
        case "keep" | "drop":
            return f"{key}s {_codes(value, 'and')}"
        case "format" | "tenor" | "name":
            return f"{'as' if key == 'format' else 'for'} {value}"
        case "sign_by":
            return f"signed by {value}"
        case "per":
            return f"over {value}"
        case "prefix":
            return f"without {value}"
        case "highest_for":
            return "keeps the highest"
    return ""


def _codes(codes: list[str], last: str) -> str:
    return listed((_CODES.get(code, code) for code in codes), last)

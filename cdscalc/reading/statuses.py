"""What a column that no field took says about its rows: whether each is a live, plain CDS."""

from __future__ import annotations

import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from cdscalc.models.fields import DAY_COUNTS
from cdscalc.reading.headers import split_header
from cdscalc.spelling.text import is_blank, squeeze

# The patterns of headers are for their words between spaces. Those of cells are for lower case.
_STATUS_HEADER = r"\b(\w*status\d?|stat|lifecycle|life cycle)\b|^((trade|deal|position) )?state$"
_STATUS_OF_SOMETHING_ELSE = (
    r"confirm|clear|settle|match|report|affirm|pay|rating|collateral|doc|party|cpty"
)
_PRODUCT_HEADER = (
    r"(m )?(product|instrument|typology)( (type|class|family|group|code|sub ?type))?"
    r"|(sec|security|trade|deal|asset|inst|swap|transaction) (sub ?)?(type|class)"
)
_ENDED_HEADER = (
    r"(is |trade )?(cancell?ed|terminated|unwound|void(ed)?|deleted|dead|inactive|novated|closed)"
    r"( flag| ind| indicator| yn| y n)?"
    r"|(cancel|cancell?ation|unwind|early termination)( (flag|ind|indicator|date|reason))"
    r"|termination (flag|reason)"
)
_LIVE_HEADER = r"(is )?(live|active)( flag| ind| indicator| yn| y n)?"
_STRIKE_HEADER = r"(at|de)tach(ment)?( ?point)?( ?pct)?|tranche"
_DEFAULT_HEADER = r"(has |is |in )?(credit event|defaulted|triggered)( flag)?"
_OF_A_BOND = r"bond|float|oblig|\bref|underlying"

_YES = r"y|yes|true|t|1(\.0)?|x"
_NO = r"n|no|false|f|0(\.0)?"
_PLAINLY_DEAD = r"cancell?ed|terminated|unwound|void(ed)?|deleted"
_DEAD = (
    rf"(fully? )?({_PLAINLY_DEAD}|novated( out)?|rejected|closed( ?out)?|dead|inactive)"
    r"|canc|cancel|cxl|cxld|term|torn up|full termination"
)
_LIVE = (
    r"live|active|open|new|alive|valid(ated)?|ver|verified|confirmed|cleared|booked|done|ok"
    r"|approved|settled|matched|affirmed|amended|executed|outstanding|current|matured|expired"
    r"|novated in|filled"
)
_PLAIN_CDS = (
    r"\b(cdswap|cd[sx]i?|cdis?|itraxx|snac|stec)\b|credit ?default|single ?name"
    r"|^((credit|index) )?(index|swap|sn|credit|cr|derivatives?|new|novation|assignment)$"
)
_NOT_QUITE_PLAIN = (
    r"\b(opt|tr|trs|cln|ftd|ntd|nth|first|abs|cmbs|mbs|loan|lcds|digital|fixed recovery|recovery"
    r"|lock|quanto|contingent|callable|amorti\w+|forward|bespoke|payer|receiver|linked|note)\b"
)
_PLAINLY_OTHER = r"((cds|credit|index) )*(tranche|swaption)|total return swap"
_OTHER_PRODUCT = (
    r".*(tranche|swaption|option|total return|interest rate|cross currency|basket).*"
    r"|irs|trs|ois|fra|ccs|cln|ftd|ntd|cdo|bond|loan|repo|future|equity|fx( \w+)?"
)
_WHOLE_POOL = r"0(\.0*)?%?|(0%? ?- ?)?100(\.0*)?%?|no?|false"


class Subject(Enum):
    """What a header says that its column is about."""

    STATUS = auto()
    PRODUCT = auto()
    ENDED = auto()  # a yes, or any value, marks a trade that has ended
    LIVE = auto()  # a no does
    STRIKE = auto()
    OTHER = auto()


class Verdict(NamedTuple):
    """Why a row may not be a live, plain CDS. Nothing is wrong where the cause is blank."""

    cause: str = ""
    is_certain: bool = False


_ENDED = Verdict("marks a trade that is no longer live", is_certain=True)
_NOT_A_CDS = Verdict("marks a product that is not a plain CDS", is_certain=True)
_MAY_HAVE_ENDED = Verdict("is not known to mark a live trade")
_MAY_NOT_BE_A_CDS = Verdict("is not known to mark a plain CDS")


def words_of(header: str) -> str:
    return " ".join(re.findall(r"[a-z\d]+", split_header(header).words))


def subject_of(header: str) -> Subject:
    words = words_of(header)
    if re.fullmatch(_STRIKE_HEADER, words):
        return Subject.STRIKE
    if re.fullmatch(_ENDED_HEADER, words):
        return Subject.ENDED
    if re.fullmatch(_LIVE_HEADER, words):
        return Subject.LIVE
    if re.search(_STATUS_HEADER, words) and not re.search(_STATUS_OF_SOMETHING_ELSE, words):
        return Subject.STATUS
    return Subject.PRODUCT if re.fullmatch(_PRODUCT_HEADER, words) else Subject.OTHER


def judge_of(header: str) -> Callable[[str], Verdict]:
    """A function that gives the verdict on one of a column's cells."""
    subject, words = subject_of(header), words_of(header)

    def verdict(text: str) -> Verdict:
        cell = " ".join(text.lower().replace("_", " ").split())
        if is_blank(cell):
            return Verdict()
        if subject is Subject.OTHER:
            return _of_another_column(words, cell)
        if subject is Subject.STRIKE:
            return _of_a_strike(words, cell)
        return _JUDGES[subject](cell)

    return verdict


def _of_a_status(cell: str) -> Verdict:
    if re.fullmatch(_DEAD, cell):
        return _ENDED
    return Verdict() if re.fullmatch(_LIVE, cell) else _MAY_HAVE_ENDED


def _of_a_product(cell: str) -> Verdict:
    """A type of trade may also be new, or cancelled."""
    if re.fullmatch(_PLAINLY_DEAD, cell):
        return _ENDED
    words = re.sub(r"\W+", " ", cell).strip()
    words = re.sub(r"\b(un|non |non|not )tranched?", "index", words)
    if re.fullmatch(_OTHER_PRODUCT, words):
        return _NOT_A_CDS
    is_plain = re.search(_PLAIN_CDS, words) and not re.search(_NOT_QUITE_PLAIN, words)
    return Verdict() if is_plain else _MAY_NOT_BE_A_CDS


def _of_an_ending(cell: str) -> Verdict:
    if re.fullmatch(_NO, cell):
        return Verdict()
    return _ENDED if re.fullmatch(f"{_YES}|{_DEAD}", cell) else _MAY_HAVE_ENDED


def _of_being_live(cell: str) -> Verdict:
    if re.fullmatch(_YES, cell):
        return Verdict()
    return _ENDED if re.fullmatch(_NO, cell) else _of_a_status(cell)


_JUDGES = {
    Subject.STATUS: _of_a_status,
    Subject.PRODUCT: _of_a_product,
    Subject.ENDED: _of_an_ending,
    Subject.LIVE: _of_being_live,
}


def _of_a_strike(words: str, cell: str) -> Verdict:
    detaches_at_one = words.startswith("det") and cell == "1"
    if detaches_at_one or re.fullmatch(_WHOLE_POOL, cell):
        return Verdict()
    return Verdict("marks a tranche, which cdscalc tranche prices", is_certain=True)


def _of_another_column(words: str, cell: str) -> Verdict:
    """Only a word that can hardly be harmless is worth a mention, and it stops nothing."""
    has_defaulted = re.fullmatch(_DEFAULT_HEADER, words) and re.fullmatch(_YES, cell)
    if has_defaulted or re.fullmatch(f"{_PLAINLY_DEAD}|canc|cxl|cxld|rejected", cell):
        return Verdict("may mark a trade that is no longer live")
    if re.fullmatch(_PLAINLY_OTHER, cell):
        return Verdict("may mark a product that is not a plain CDS")
    day_count = DAY_COUNTS.spellings.get(squeeze(cell)) if "/" in cell else None
    if day_count not in (None, "ACT/360") and not re.search(_OF_A_BOND, words):
        cause = "is a day count other than ACT/360, the only one that is priced"
        return Verdict(cause, is_certain=True)
    return Verdict()

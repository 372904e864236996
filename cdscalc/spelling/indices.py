"""The name of a credit index, in any of its usual spellings."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

_EUROPE = r"itraxx(?: (?:europe|eur|eu))?"
_AMERICA = r"(?:na|north american?)"
_FINANCIALS = r"(?:financials?|fins?|finl)"
_EMERGING = r"cdx (?:em|emerging markets?)"
_CROSSOVER = r"(?:cross over|x over|xo)"
_SENIOR = rf"(?:(?:senior|snr|sen) {_FINANCIALS}|{_FINANCIALS} (?:senior|snr|sen))"
_SUBORDINATED = rf"(?:sub(?:ordinated)? {_FINANCIALS}|{_FINANCIALS} sub(?:ordinated)?)"
# A space in a pattern stands for any punctuation, or none.
_FAMILIES = {
    "CDX.NA.IG": rf"cdx(?: {_AMERICA})? (?:ig|investment grade)",
    "CDX.NA.HY": rf"cdx(?: {_AMERICA})? (?:hy|high yield)",
    "CDX.EM": _EMERGING,
    "CDX.EM.IG": rf"{_EMERGING} (?:ig|investment grade)",
    "CDX.EM.HY": rf"{_EMERGING} (?:hy|high yield)",
    "CDX.EM.ex-EU": rf"{_EMERGING} ex eu",
    "iTraxx Europe": r"itraxx (?:(?:europe|eur|eu)(?: main)?|main)",
    "iTraxx Crossover": rf"{_EUROPE} {_CROSSOVER}|x over|crossover",
    "iTraxx Senior Financials": rf"{_EUROPE} {_SENIOR}|snrfin",
    "iTraxx Sub Financials": rf"{_EUROPE} {_SUBORDINATED}|subfin",
    "iTraxx Asia ex-Japan": r"itraxx (?:asia(?: e?x j(?:apan)?)?|axj|exjp)(?: ig)?",
    "iTraxx Australia": r"itraxx (?:australia|austl|aus)",
    "iTraxx Japan": r"itraxx (?:japan|jpn)",
}
# Alone, one of these words may be a ticker or a rating. With a series or a tenor it is an index.
_SHORTHAND = {
    "CDX.NA.IG": "(?:(?:na|us) )?ig",
    "CDX.NA.HY": "(?:(?:na|us) )?hy",
    "CDX.EM": "em",
    "iTraxx Europe": "(?:(?:eur|europe) )?main",
    "iTraxx Crossover": f"(?:(?:eur|europe) )?{_CROSSOVER}",
    "iTraxx Asia ex-Japan": "axj|asia ig",
    "iTraxx Senior Financials": _SENIOR,
    "iTraxx Sub Financials": _SUBORDINATED,
}
_FIRST_SHORT_SERIES = 10  # IG1 and HY2 are more likely a desk's own labels.
_PUBLISHER = r"\s*(?:(?:markit|mkit|s&p)\W*)?"
# Most names are ruled out by their first letters, which is quick.
_FIRST_LETTERS = r"cdx|it[rx]|ig|hy|em|main|x\W?o|cross|snr|sen|sub|fin|na|us|eur|axj|asia|s?\d"
_START = re.compile(rf"(?i){_PUBLISHER}(?:{_FIRST_LETTERS})")
_NUMBERS_FIRST = re.compile(r"(?P<numbers>(?:(?:s\d\d|\d\d?y) )+)(?P<rest>.*)")
_LONGEST_NAME = 79
# After the family come its series, version, tenor, maturity and clearing house, all optional.
# Bloomberg adds CDSI, writes GEN for the series on the run, and says how the index is quoted.
_REST = (
    r"(?: cdsi| index)?(?: gen| (?:series|s)? (?P<series>\d\d?)(?![\dy/]))?"
    r"(?: (?:version|v) (?P<version>\d\d?))?"
    r"(?: (?P<years>\d\d?) (?:y|yr|years?))?(?: (?:06|12)/\d\d)?(?: (?:prc|sprd))?"
    r"(?: (?:ice?|i|lch?|l|cme|corp|curncy|index))?"
)
# What no company is called. CDX alone is not enough, since some companies begin so.
_LIKE_AN_INDEX = re.compile(
    r"(?i)\b(?:itraxx|itrx|sovx|cmbx|lcdx|mcdx|t?abx\W?he|cdsi\b"
    r"|cdx[\s._-]*(?:$|s?\d|north america|(?:na|em|ig|hy|xo|hvol|latam|naig|nahy)(?![a-z]{2}))"
    r"|cdx[\s._-]*financials"
    r"|(?:ig|hy|main|xo|xover|crossover)[\s._-]*s?\d\d\b"
    r"|ibox[a-z]{4}\b|itx[a-z]{2}\d{3}\b|cxp[a-z]{2}\d{3}\b)"  # Bloomberg's short tickers
)
_BARE_SHORTHAND = ("IG", "HY", "XO", "Main")  # MAIN is a company's ticker.


class IndexName(NamedTuple):
    """A number is 0 where the name does not give it."""

    family: str
    series: int
    version: int
    years: int


@lru_cache(maxsize=4096)
def _parsed(name: str) -> IndexName | None:
    text = re.sub(f"^{_PUBLISHER}", "", name.lower())
    text = re.sub("^itr?x", "itraxx", text)
    if first := _NUMBERS_FIRST.fullmatch(text):
        text = f"{first['rest']} {first['numbers'].strip()}"
    if index := _first_match(_FAMILIES, text):
        return index
    index = _first_match(_SHORTHAND, text)
    if index is None or 0 < index.series < _FIRST_SHORT_SERIES:
        return None
    return index if index.series or index.years else None


def _first_match(families: dict[str, str], text: str) -> IndexName | None:
    for family, pattern in families.items():
        if match := re.fullmatch(f"(?:{pattern}){_REST}".replace(" ", r"[\s._-]*"), text):
            return IndexName(
                family,
                series=int(match["series"] or 0),
                version=int(match["version"] or 0),
                years=int(match["years"] or 0),
            )
    return None


def index_name(name: str) -> IndexName | None:
    """None for a company, even one whose name begins like an index."""
    if len(name) > _LONGEST_NAME or not _START.match(name):
        return None
    return _parsed(" ".join(name.split()))


def index_number(text: str) -> int:
    """A series or a version in a cell of its own, as in 47, S47 or V2; otherwise 0."""
    match = re.fullmatch(r"(?i)(?:s|series|v|version)? ?(\d\d?)(?:\.0)?", text.strip())
    return int(match[1]) if match else 0


def is_unknown_index(name: str, *, is_traded: bool) -> bool:
    """Whether a name is plainly that of an index, but not of one that is understood.

    A curve may be called HY after a rating, but what `is_traded` under that name is an index.
    """
    is_like = _LIKE_AN_INDEX.search(name[:_LONGEST_NAME]) or (is_traded and name in _BARE_SHORTHAND)
    return bool(is_like) and index_name(name) is None

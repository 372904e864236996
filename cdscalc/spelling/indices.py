"""The name of a credit index, in any of its usual spellings."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

_EUROPE = r"itraxx(?: (?:europe|eur|eu))?"
_FINANCIALS = r"(?:financials?|fins?|finl)"
# A space in a pattern stands for any punctuation, or none.
_FAMILIES = {
    "CDX.NA.IG": r"cdx(?: na| north america)? (?:ig|investment grade)",
    "CDX.NA.HY": r"cdx(?: na| north america)? (?:hy|high yield)",
    "CDX.EM": r"cdx (?:em|emerging markets?)",
    "iTraxx Europe": r"itraxx (?:(?:europe|eur|eu)(?: main)?|main)",
    "iTraxx Crossover": rf"{_EUROPE} (?:cross over|x over|xo)",
    "iTraxx Senior Financials": rf"{_EUROPE} (?:(?:senior|snr|sen) {_FINANCIALS}"
    rf"|{_FINANCIALS} (?:senior|snr|sen))",
    "iTraxx Sub Financials": rf"{_EUROPE} (?:sub(?:ordinated)? {_FINANCIALS}"
    rf"|{_FINANCIALS} sub(?:ordinated)?)",
    "iTraxx Asia ex-Japan": r"itraxx (?:asia(?: e?x j(?:apan)?)?|axj)(?: ig)?",
    "iTraxx Australia": r"itraxx (?:australia|aus)",
    "iTraxx Japan": r"itraxx (?:japan|jpn)",
}
_START = re.compile(r"(?i)\s*(?:(?:markit|mkit)\W*)?(?:cdx|itr)")
_LONGEST_NAME = 79
# After the family come its series, version, tenor, maturity and clearing house, all optional.
_REST = (
    r"(?: cdsi)?(?: (?:series|s)? (?P<series>\d\d?)(?![\dy/]))?"
    r"(?: (?:version|v) (?P<version>\d\d?))?"
    r"(?: (?P<years>\d\d?) (?:y|yr))?(?: (?:06|12)/\d\d)?(?: (?:ice?|i|lch?|l|cme|corp|index))?"
)


class IndexName(NamedTuple):
    """A number is 0 where the name does not give it."""

    family: str
    series: int
    version: int
    years: int


@lru_cache(maxsize=4096)
def _parsed(name: str) -> IndexName | None:
    text = re.sub(r"^(?:markit|mkit)\W*", "", name.strip().lower()).replace("itrx", "itraxx")
    for family, pattern in _FAMILIES.items():
        if match := re.fullmatch((pattern + _REST).replace(" ", r"[\s._-]*"), text):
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

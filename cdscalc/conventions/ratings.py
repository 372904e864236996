"""The two agencies' rating scales, as one."""

from __future__ import annotations

# Each notch as S&P writes it and as Moody's does, best first.
_SCALE = {
    "AAA": "Aaa",
    "AA+": "Aa1",
    "AA": "Aa2",
    "AA-": "Aa3",
    "A+": "A1",
    "A": "A2",
    "A-": "A3",
    "BBB+": "Baa1",
    "BBB": "Baa2",
    "BBB-": "Baa3",
    "BB+": "Ba1",
    "BB": "Ba2",
    "BB-": "Ba3",
    "B+": "B1",
    "B": "B2",
    "B-": "B3",
    "CCC+": "Caa1",
    "CCC": "Caa2",
    "CCC-": "Caa3",
    "CC": "Ca",
    "C": "C",
}
# The agencies' tables drop the notch, and have one row for everything from CCC down.
_TABLE_HEADINGS = {
    "Baa": "BBB",
    "Ba": "BB",
    "Caa": "CCC",
    "Caa-C": "CCC",
    "CCC/C": "CCC",
    "CCC-C": "CCC",
}

NOTCHES = tuple(_SCALE)
INDEX_GRADES = ("IG", "SG")  # investment grade and speculative grade

_SPELLINGS = {
    **{rating: rating for rating in (*NOTCHES, *INDEX_GRADES)},
    **{moodys.upper(): rating for rating, moodys in _SCALE.items()},
    **{heading.upper(): rating for heading, rating in _TABLE_HEADINGS.items()},
}


def rating_of(text: str) -> str | None:
    """The rating as S&P writes it, or None if the text is on neither scale."""
    return _SPELLINGS.get(text.upper().replace(" ", "").replace("\N{MINUS SIGN}", "-"))


def letter_of(rating: str) -> str:
    """The rating without its notch. The tables end at CCC."""
    return "CCC" if rating in ("CC", "C") else rating.rstrip("+-")

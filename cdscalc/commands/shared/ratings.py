"""What a book says about its names in columns of its own, and their ratings."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Labels, same_names
from cdscalc.findings import Findings
from cdscalc.models.ratings import WithRatings
from cdscalc.models.record_columns import RatingColumns
from cdscalc.models.units import Unit
from cdscalc.reading.reader import Reader
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import name_key, squeeze
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades


def own_column(trades: Trades, header: str, unit: Unit, findings: Findings) -> Labels:
    """Each cell as its unit reads it. Blank where there is no such column."""
    found = next((h for h in trades.others if squeeze(h) in (header, f"credit{header}")), None)
    if found is None:
        return Labels.filled("", trades.terms.size)
    findings.input_log.use(found)
    faults: dict[str, str] = {}

    def read(text: str) -> str:
        try:
            return "" if unit.is_blank(text) else str(unit.read(text, Style()))
        except ValueError as error:
            faults[text] = str(error)
            return ""

    cells = trades.other(found)
    values, checks = cells.relabel(read), findings.for_rows(trades.terms.places)
    checks.reject(cells.equals(*faults), found, lambda row: faults[cells[row]])
    return values


def by_name(terms: Terms, values: Labels, column: str, findings: Findings) -> Labels:
    """A name has one value, which any of its rows may give."""
    names, given = same_names(terms.name), np.flatnonzero(~values.equals(""))[::-1]
    source = names.first.copy()
    source[names.of[given]] = given
    shared = values.take(source[names.of])
    findings.for_rows(terms.places).reject(
        (shared.codes != values.codes) & ~values.equals(""),
        column,
        lambda row: f"is {values[row]}, but {shared[row]} on another trade of this name. Give one.",
    )
    return shared


def load_ratings(
    terms: Terms, own: Labels, options: WithRatings, reader: Reader, findings: Findings
) -> Labels:
    """Each row's `own`, or else that of --ratings, or blank."""
    if options.ratings is not None:
        rows = reader.file(RatingColumns, options.ratings, findings)
        names, ratings = rows.name.values, rows.rating.values
        findings.for_rows(rows.places).reject_repeats(same_names(names), "name")
        known = dict(zip(map(name_key, names.array()), ratings.array(), strict=True))
        listed = terms.name.relabel(lambda name: known.get(name_key(name), ""))
        findings.for_rows(terms.places).warn(
            ~own.equals("") & ~listed.equals("") & (own.array() != listed.array()),
            "rating",
            lambda row: f"is used in place of the {listed[row]} in --ratings.",
        )
        own = own.replace(own.equals(""), listed)
    return by_name(terms, own, "rating", findings)

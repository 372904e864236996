"""The factor of each row on an index: its own, or else the market's, or else 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels
from cdscalc.conventions.indices import is_index
from cdscalc.days import iso
from cdscalc.engine.traded_factors import SAME_FACTOR
from cdscalc.findings import RowChecks
from cdscalc.models.record_columns import TradeColumns
from cdscalc.spelling.indices import index_name
from cdscalc.valuation.index_factors import IndexFactors, Versions


class Factors(NamedTuple):
    values: Floats
    from_market: Bools


def resolve_factors(
    rows: TradeColumns, maturity: Ints, date: Ints, market: IndexFactors | None, checks: RowChecks
) -> Factors:
    names, stated = rows.name.values, rows.factor
    known = Versions(np.full(len(rows), np.nan), np.zeros(len(rows), np.int64))
    if market:
        known = market.on(names, maturity, date)
    is_live = maturity > date
    from_market = ~stated.given & ~np.isnan(known.factor)
    factor = np.where(from_market, known.factor, stated.values)
    checks.warn(
        stated.given & is_live & (np.abs(factor - known.factor) > SAME_FACTOR),
        "factor",
        lambda row: (
            f"{factor[row]:g} is used, although the market's factor of {names[row]} is"
            f" {known.factor[row]:g} on {iso(date[row])}. To use that, leave it blank."
        ),
    )
    version = names.map(lambda name: getattr(index_name(name), "version", 0), np.int64)
    checks.warn(
        is_live & (version > 0) & (known.version > 0) & (version != known.version),
        "name",
        lambda row: (
            f"is version {version[row]}, but is priced on version {known.version[row]}, the"
            f" latest in the curves by {iso(date[row])}. Check the version and the factor."
        ),
    )
    is_assumed = is_index(names) & ~stated.given & ~from_market
    if market:
        is_assumed &= is_live  # The tape drops a contract that has matured.
    _warn_of_assumed(is_assumed, np.maximum(version, known.version), stated.in_file, checks)
    if from_market.any():
        shown = Labels.shown(np.where(from_market, factor, -1), _in_words)
        checks.assume("factor", ~stated.given, shown, factor)
    return Factors(factor, from_market)


def _in_words(factor: float) -> str:
    return "1" if factor < 0 else f"{factor:g}, the market's"


def _warn_of_assumed(is_assumed: Bools, version: Ints, in_file: bool, checks: RowChecks) -> None:
    """A check of files speaks only of blank cells, and of a factor that must be wrong."""
    checks.warn(
        is_assumed & (version > 1),
        "factor",
        lambda row: (
            f"is not given, so 1 is assumed, although version {version[row]} of an index has had"
            " a default. Give the factor."
        ),
        "assumed-value",
    )
    if in_file or not checks.findings.each_row:
        message = "is not given, so 1 is assumed: no member of the index has defaulted."
        checks.warn(is_assumed & (version <= 1), "factor", message, "assumed-value")

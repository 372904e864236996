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
    known = Versions.unknown(len(rows))
    if market:
        known = market.on(names, maturity, date)
    is_live = maturity > date
    from_market = ~stated.given & ~np.isnan(known.factor)
    factor = np.where(from_market, known.factor, stated.values)
    checks.warn(
        stated.given & is_live & (np.abs(factor - known.factor) > SAME_FACTOR),
        "factor",
        lambda row: (
            f"is {factor[row]:g}, but the market's factor of {names[row]} is {known.factor[row]:g}"
            f" on {iso(date[row])}. To take the market's, leave it blank."
        ),
    )
    checks.warn(
        is_live & ~np.isnan(known.on_tape),
        "factor",
        lambda row: (
            f"the curves give {known.factor[row]:g} for {names[row]} on {iso(date[row])}, which is"
            f" used, but the tape gives {known.on_tape[row]:g}. If a member has defaulted, correct"
            " the curves' factor."
        ),
    )
    version = names.map(lambda name: getattr(index_name(name), "version", 0), np.int64)
    _warn_of_other_versions(np.where(is_live, version, 0), known, date, checks)
    is_assumed = is_index(names) & ~stated.given & ~from_market
    if market:
        is_assumed &= is_live  # The tape drops a contract that has matured.
    _warn_of_assumed(is_assumed, np.maximum(version, known.version), stated.in_file, checks)
    if from_market.any():
        shown = Labels.shown(np.where(from_market, factor, -1), _in_words)
        checks.assume("factor", ~stated.given, shown, factor)
    return Factors(factor, from_market)


def _warn_of_other_versions(version: Ints, known: Versions, date: Ints, checks: RowChecks) -> None:
    """`version` is that of each row's name. The tape gives none, but only the first is whole."""
    by_number = (known.version > 0) & (version != known.version)
    by_factor = (known.version == 0) & np.where(version == 1, known.factor < 1, known.factor == 1)

    def message(row: int) -> str:
        market = f"version {known.version[row]}"
        if not known.version[row]:
            market = f"the one with a factor of {known.factor[row]:g}"
        return (
            f"is version {version[row]}, but is priced on {market}, the market's on"
            f" {iso(date[row])}. Check the version and the factor."
        )

    checks.warn((version > 0) & (by_number | by_factor), "name", message)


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

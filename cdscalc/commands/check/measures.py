"""The figures of each trade that a limit may cap. They are NaN where it could not be valued."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.commands.check.audit import Audit
from cdscalc.days import NO_DATE, term_label
from cdscalc.models.results.shared import Risk
from cdscalc.valuation.book import Market
from cdscalc.valuation.buckets import bucket_dv01s, pillar_terms
from cdscalc.valuation.risk import risk_of
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Valued

ANY_TENOR = ""  # stands for every pillar, where there are no curves to name them


def measures_of(
    terms: Terms, valued: Valued | None, wanted: set[str], audit: Audit
) -> dict[str, Floats]:
    exposure = terms.exposure * terms.is_live
    measures = {name: _unvalued(terms) for name in wanted}
    if valued is not None:
        figures = {"clean_mtm": valued.clean, "mtm": valued.mtm}
        if wanted & Risk.fields().keys():
            figures.update(valued.with_matured(risk_of(valued.book, audit)).table)
        for name in wanted & figures.keys():
            measures[name][valued.rows] = figures[name]
    return measures | {"notional": exposure, "gross_notional": np.abs(exposure)}


def dv01s_by_tenor(
    terms: Terms, valued: Valued | None, market: Market, audit: Audit
) -> dict[str, Floats]:
    no_risk = _unvalued(terms)
    if valued is None:
        return {ANY_TENOR: no_risk}
    book = valued.book
    rows = valued.rows[valued.live]
    no_risk[rows] = 0
    tenors = pillar_terms(book, market)[book.positions.curve]
    dv01s: dict[str, Floats] = {}
    for pillar, per_unit in enumerate(bucket_dv01s(book, audit)):
        dv01 = book.terms.exposure * per_unit
        for tenor in sorted(set(tenors[:, pillar].tolist()) - {NO_DATE}):
            has_tenor = tenors[:, pillar] == tenor
            column = dv01s.setdefault(term_label(tenor), no_risk.copy())
            column[rows[has_tenor]] += dv01[has_tenor]
    return dv01s


def _unvalued(terms: Terms) -> Floats:
    """A trade with nothing outstanding needs no market to be worth nothing."""
    return np.where(terms.is_live & (terms.exposure != 0), np.nan, 0)

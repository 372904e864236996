"""Exposure today, its profile through time, and the regulator's figure."""

from __future__ import annotations

from functools import partial

import numpy as np

from cdscalc.arrays import Labels
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.exposure import ExposureOptions
from cdscalc.commands.exposure.simulation import model_of, profile_of
from cdscalc.commands.exposure.trades import NettedTrades, net_trades
from cdscalc.commands.exposure.view import charts, show
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.ratings import load_ratings, stated_ratings
from cdscalc.commands.shared.trades import ignore_inception, load_trades
from cdscalc.conventions.indices import is_index
from cdscalc.conventions.ratings import INDEX_GRADES
from cdscalc.conventions.saccr import supervisory_factor
from cdscalc.engine.exposure import Model, Profile
from cdscalc.engine.netting_sets import gross_exposure
from cdscalc.engine.saccr import CreditDerivatives, regulatory_exposure
from cdscalc.findings import Findings
from cdscalc.models.results.exposure import ExposureResult, Output, ProfilePoint, Regulatory
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.mark_checks import warn_of_odd_marks
from cdscalc.valuation.trades import value_trades


def calculate(
    file: TableLike | None, options: ExposureOptions, reader: Reader, findings: Findings
) -> Calculation:
    market = load_market(options, reader, findings)
    trades = load_trades(file, options, reader, findings, market)
    findings.for_rows(trades.terms.places).reject(
        trades.label("counterparty").equals(""),
        "counterparty",
        "is needed on every trade. Add the column, or pass --counterparty.",
    )
    ignore_inception(findings, "what a trade cost is not owed")
    valued = value_trades(trades, market, findings)
    findings.checkpoint()
    warn_of_odd_marks(valued, findings)
    netted = net_trades(valued, options, reader, findings)
    stated = stated_ratings(netted.trades, findings)
    rating = load_ratings(netted.trades.terms, stated, options, reader, findings)
    findings.checkpoint()

    model = model_of(options)
    profile = profile_of(netted, model, market, findings)
    regulatory = _regulatory(netted, rating, options.margin_days, findings)

    row, month = np.nonzero(profile.dates < netted.last_maturity[:, None])
    points = ProfilePoint(
        group=netted.described.take(row),
        date=profile.dates[month],
        expected_exposure=profile.expected_exposure[row, month],
        pfe=profile.pfe[row, month],
    )
    tables = Output(results=_results(netted, model, profile, regulatory), profile=points)
    return Calculation(tables, show, partial(charts, row))


def _regulatory(
    netted: NettedTrades, rating: Labels, margin_days: int, findings: Findings
) -> Regulatory | None:
    """SA-CCR, if any trade has a rating. It takes a trade's own mark before the model's value."""
    is_unrated = rating.equals("")
    if is_unrated.all():
        return None
    terms = netted.trades.terms
    checks = findings.for_rows(terms.places)
    checks.warn(is_unrated, "rating", "is not given, so its counterparty has no ead.")
    has_index_grade = rating.equals(*INDEX_GRADES)
    message = "must be IG or SG for an index."
    checks.reject(is_index(terms.name) & ~has_index_grade & ~is_unrated, "rating", message)
    mark = netted.trades.amount("mark")
    derivatives = CreditDerivatives(
        contracts=netted.book.positions.contracts,
        notional=terms.exposure,
        value=np.where(np.isnan(mark), netted.mtm, mark),
        supervisory_factor=rating.map(supervisory_factor),
        is_index=has_index_grade,
    )
    exposure = regulatory_exposure(derivatives, netted.sets, margin_days)
    return Regulatory(add_on=exposure.add_on, ead=exposure.ead)


def _results(
    netted: NettedTrades, model: Model, profile: Profile, regulatory: Regulatory | None
) -> ExposureResult:
    return ExposureResult(
        group=netted.described,
        mtm=netted.counterparties.sum(netted.mtm),
        current_exposure=netted.sets.current_exposure(netted.mtm),
        gross_exposure=gross_exposure(netted.mtm, netted.counterparties),
        epe=profile.epe,
        peak_pfe=profile.peak_pfe,
        peak_date=profile.peak_date,
        cva=profile.cva,
        standard_error=profile.cva_error,
        regulatory=regulatory,
        date=netted.book.terms.date[0],
        volatility=model.volatility,
        correlation=model.correlation,
        confidence=model.confidence,
        margin_days=model.margin_days,
        paths=model.paths,
        seed=model.seed,
    )

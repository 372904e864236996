"""Bonds beside their CDS curves."""

from __future__ import annotations

from functools import partial

import numpy as np

from cdscalc.arrays import Labels, bp, pct, take
from cdscalc.commands.basis import BasisOptions
from cdscalc.commands.basis.cautions import warn_of_doubts
from cdscalc.commands.basis.charts import charts
from cdscalc.commands.basis.measures import Measures, measure
from cdscalc.commands.basis.swaps import swap_values
from cdscalc.commands.basis.view import show
from cdscalc.commands.calculation import Calculation
from cdscalc.commands.shared.market import load_market
from cdscalc.days import NO_DATE
from cdscalc.engine.basis_trades import package_carry, package_default_pnl
from cdscalc.engine.bond_spreads import BondSpreads
from cdscalc.engine.returns import Returns
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.bond_columns import BondColumns
from cdscalc.models.quantities import PER_BP
from cdscalc.models.results.basis import (
    BasisResult,
    BondKey,
    BondPricing,
    BondTerms,
    CallMeasures,
    CdsComparison,
    FloaterMargins,
    Outcome,
    Output,
    Package,
)
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.valuation.bonds import Holdings, resolve_bonds
from cdscalc.valuation.book import Book, in_curves_currency, price_book
from cdscalc.valuation.terms import Terms

_MOST_CALLABLE = 1_000  # each needs a lattice, many times over


def calculate(
    file: TableLike | None, options: BasisOptions, reader: Reader, findings: Findings
) -> Calculation:
    market = load_market(options, reader, findings)
    rows = in_curves_currency(reader.main(BondColumns, file, findings), market, findings)
    holdings = resolve_bonds(rows, findings)
    _refuse_too_many_calls(holdings)
    book = price_book(holdings.hedge, holdings.hedge_quotes, market, findings)
    findings.checkpoint()
    holdings = take(holdings, book.rows)
    view = partial(show, hedge=options.hedge)
    if not book.terms.size:
        return Calculation(Output(results=BondTerms(terms=holdings)), view)

    measures, returns = measure(holdings, book, options)
    warn_of_doubts(holdings, measures, book.recovery, findings.for_rows(book.terms.places))
    results = BasisResult(
        bond=BondTerms(terms=holdings),
        pricing=_pricing(measures.spreads),
        comparison=_comparison(measures),
        package=_package(measures, book, options),
        curve_recovery=book.recovery,
        rates=book.rate_label,
        market=book.source,
        margins=_margins(holdings, measures),
        calls=_call_measures(holdings, measures),
        trs_mtm=swap_values(rows.at(book.terms.places), holdings, book, measures, findings),
    )
    tables = Output(results=results, returns=_outcomes(book.terms, returns))
    return Calculation(tables, view, partial(charts, book))


def _refuse_too_many_calls(holdings: Holdings) -> None:
    count = np.count_nonzero(holdings.calls.is_callable)
    if count > _MOST_CALLABLE:
        raise refuse(
            f"there are {count:,} callable bonds; the limit is {_MOST_CALLABLE:,}. Split the file."
        )


def _pricing(spreads: BondSpreads) -> BondPricing:
    return BondPricing(
        bond_price=pct(spreads.clean),
        bond_accrued=pct(spreads.accrued),
        dirty_price=pct(spreads.dirty),
        yield_pct=pct(spreads.bond_yield),
        i_spread_bp=bp(spreads.i_spread),
        z_spread_bp=bp(spreads.z_spread),
        asw_spread_bp=bp(spreads.asw_spread),
        market_asw_spread_bp=bp(spreads.market_asw_spread),
    )


def _comparison(measures: Measures) -> CdsComparison:
    spreads, on_curve = measures.spreads, measures.on_curve
    return CdsComparison(
        par_equivalent_spread_bp=bp(on_curve.par_equivalent_spread),
        cds_spread_bp=bp(on_curve.cds_spread),
        z_basis_bp=bp(on_curve.basis(spreads.z_spread)),
        asw_basis_bp=bp(on_curve.basis(spreads.asw_spread)),
        par_equivalent_basis_bp=bp(on_curve.basis(on_curve.par_equivalent_spread)),
        cds_implied_price=pct(on_curve.implied_price),
    )


def _package(measures: Measures, book: Book, options: BasisOptions) -> Package:
    spreads, ratio, face = measures.spreads, measures.hedge_ratio, book.terms.notional
    funding_spread = options.funding_spread / PER_BP
    default_pnl = package_default_pnl(
        spreads, ratio, book.recovery, book.upfront, keep_accrued=options.keep_accrued
    )
    return Package(
        hedge_ratio=ratio,
        hedge_notional=ratio * face,
        hedge_spread_bp=bp(book.par_spread),
        hedge_upfront_pct=pct(book.upfront),
        carry_bp=bp(package_carry(spreads.asw_spread, ratio, book.par_spread, funding_spread)),
        default_pnl=default_pnl * face,
    )


def _margins(holdings: Holdings, measures: Measures) -> FloaterMargins | None:
    if np.isnan(holdings.margin).all():
        return None
    return FloaterMargins(
        margin_bp=bp(holdings.margin), discount_margin_bp=bp(measures.spreads.discount_margin)
    )


def _call_measures(holdings: Holdings, measures: Measures) -> CallMeasures | None:
    if not holdings.calls.is_callable.any():
        return None
    on_curve = measures.on_curve
    return CallMeasures(
        call_value=pct(on_curve.call_value), yield_to_worst_pct=pct(on_curve.worst_yield)
    )


def _outcomes(terms: Terms, returns: Returns) -> Outcome:
    return Outcome(
        bond=BondKey(row=np.arange(1, terms.size + 1), terms=terms).take(returns.bond),
        outcome=Labels(["default", "redemption"], returns.redeemed.astype(np.int64)),
        default_date=np.where(returns.redeemed, NO_DATE, returns.date),
        probability=returns.probability,
        pnl=returns.pnl * terms.notional[returns.bond],
        excess_return_bp=bp(returns.excess_return),
    )

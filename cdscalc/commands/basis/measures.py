"""Hands the bonds to the engine in batches, with the conventions that the options choose."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels, stack, take
from cdscalc.commands.basis import BasisOptions
from cdscalc.conventions.bonds import COMPOUNDINGS_A_YEAR, bond_market
from cdscalc.engine.basis_trades import OnCdsCurve, hedge_ratios, on_cds_curve
from cdscalc.engine.bond_spreads import BondQuotes, BondSpreads, FloatingLegs, bond_spreads
from cdscalc.engine.bonds import Bonds, flows_of
from cdscalc.engine.calls import Calls
from cdscalc.engine.discount import Discount
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.returns import Hedges, Returns, returns_by_default_time
from cdscalc.valuation.bonds import Holdings
from cdscalc.valuation.book import Book
from cdscalc.valuation.risk import parallel_dv01

_CELLS_AT_ONCE = 1_500_000
_DAYS_IN_A_QUARTER = 91
_SPARE_QUARTERS = 4


class Measures(NamedTuple):
    """A row per bond."""

    spreads: BondSpreads
    on_curve: OnCdsCurve
    hedge_ratio: Floats


class Measured(NamedTuple):
    measures: Measures
    returns: Returns  # a row per bond and outcome


class _Packages(NamedTuple):
    """All that the engine needs to know of some bonds and their hedges."""

    bonds: Bonds
    quotes: BondQuotes
    calls: Calls
    asset_swaps: FloatingLegs
    hedges: Hedges
    hedge_dv01: Floats


def measure(holdings: Holdings, book: Book, options: BasisOptions) -> Measured:
    positions, terms = book.positions, book.terms
    packages = _Packages(
        bonds=holdings.bonds(positions.contracts.rates),
        quotes=holdings.quotes,
        calls=holdings.calls,
        asset_swaps=_floating_legs(terms.currency, options.float_frequency),
        hedges=Hedges(
            contracts=positions.contracts,
            hazards=book.hazards,
            coupon=positions.coupon,
            recovery=book.recovery,
            upfront=book.upfront,
        ),
        # It takes a second fit of every curve, and only one kind of hedge needs it.
        hedge_dv01=parallel_dv01(book) if options.hedge == "spread" else np.ones(terms.size),
    )

    def work(rows: Ints) -> Measured:
        measures, returns = _measure_batch(take(packages, rows), book.rates.curves, options)
        return Measured(measures, returns._replace(bond=rows[returns.bond]))

    batches = _batches(np.maximum(packages.bonds.maturity, terms.maturity) - terms.date)
    measures, returns = stack(in_parallel(work, batches))
    return Measured(
        measures=take(measures, np.argsort(np.concatenate(batches))),
        returns=take(returns, np.argsort(returns.bond, kind="stable")),
    )


def _floating_legs(currency: Labels, frequency: int | None) -> FloatingLegs:
    frequencies = currency.map(lambda code: frequency or bond_market(code).float_frequency, int)
    year = currency.map(lambda code: bond_market(code).float_year)
    return FloatingLegs(months=12 // frequencies, year=year)


def _batches(life: Ints) -> list[Ints]:
    """Rows of similar life go together, which bounds the memory and the padding."""
    quarters = life // _DAYS_IN_A_QUARTER + _SPARE_QUARTERS
    order = np.argsort(quarters, kind="stable")
    # A bond has an outcome for each quarter, and each outcome has a flow for each quarter.
    batch = np.cumsum(quarters[order] ** 2) // _CELLS_AT_ONCE
    return np.split(order, np.flatnonzero(np.diff(batch)) + 1)


def _measure_batch(packages: _Packages, discount: Discount, options: BasisOptions) -> Measured:
    bonds, hedges = packages.bonds, packages.hedges
    flows = flows_of(bonds, discount)
    compounding = COMPOUNDINGS_A_YEAR[options.compounding]
    spreads = bond_spreads(
        bonds, flows, packages.quotes, packages.asset_swaps, discount, compounding
    )
    on_curve = on_cds_curve(bonds, flows, packages.calls, spreads, hedges, discount)
    if isinstance(options.hedge, str):
        ratio = getattr(hedge_ratios(spreads, hedges.recovery, packages.hedge_dv01), options.hedge)
    else:
        ratio = np.full_like(spreads.dirty, options.hedge)
    returns = returns_by_default_time(
        bonds, flows, spreads.dirty, hedges, ratio, discount, keep=options.keep_accrued
    )
    return Measured(Measures(spreads, on_curve, ratio), returns)

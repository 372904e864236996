"""Curves in a second currency, whose worth may jump on default and move with the hazard rate."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from cdscalc.arrays import Floats, Ints, bp, take
from cdscalc.commands.bootstrap import BootstrapOptions
from cdscalc.engine.discount import Discount
from cdscalc.engine.lattice import Lattice
from cdscalc.engine.legs import legs_of_survival, price_legs
from cdscalc.engine.schedule import Contracts
from cdscalc.engine.solver import find_root
from cdscalc.engine.timeline import timeline
from cdscalc.errors import flag_of, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.quantities import PER_BP
from cdscalc.progress import track
from cdscalc.report import Table
from cdscalc.valuation.credit import Credit, Fitted
from cdscalc.valuation.rates import RateCurves, attach_rates

_DYNAMICS = ("volatility", "fx_volatility", "correlation")


def quanto(
    fitted: Fitted, table: Table, rates: RateCurves, options: BootstrapOptions, findings: Findings
) -> tuple[Table, Table]:
    """The fields that are added to `table`, and the curves for mtm."""
    options.at_most_one("fx_jump", "quanto_spread")
    if 0 < len(given := options.model_fields_set & {*_DYNAMICS}) < 3:
        missing = next(name for name in _DYNAMICS if name not in given)
        raise refuse(
            "is missing. Give --volatility, --fx-volatility and --correlation, or none.",
            column=flag_of(missing),
        )
    if options.to_flat_rate is not None:
        rates = RateCurves(flat=options.to_flat_rate)
    elif rates.flat is not None:
        findings.warn("is not given, so both currencies have the same rate.", "--to-flat-rate")
    terms, credit, own = fitted.rated.terms, fitted.credit, findings.for_supporting_file()
    second = terms._replace(currency=uniform(options.to_currency, terms.size)).on(terms.date)
    rated = attach_rates(second, rates, own)
    own.checkpoint()
    curve, column = np.nonzero(credit.pillars >= 0)
    contracts = take(rated.contracts, curve).standard(credit.quotes.maturity[curve, column])
    spread, jump = np.zeros(len(curve)), np.full(terms.size, options.fx_jump or 0.0)
    for rows in track(np.array_split(np.arange(terms.size), terms.size // 16 + 1), "Converting"):
        pillars = np.flatnonzero(np.isin(curve, rows))
        owner = curve[pillars] - rows[0] if len(rows) else rows
        priced = _pricer(
            take(contracts, pillars), rated.rates.curves, take(credit, rows), owner, options
        )
        if options.quanto_spread is not None:
            last = np.flatnonzero(np.diff(owner, append=-1))
            jump[rows] = _implied(priced, last, options.quanto_spread / PER_BP)
        spread[pillars] = priced(np.nan_to_num(jump[rows]))
    own.for_rows(terms.places).reject(
        np.isnan(jump), "--quanto-spread", "no jump gives this spread."
    )
    own.checkpoint()
    added = {
        "quanto_spread_bp": bp(spread),
        "quanto_basis_bp": bp(spread) - table["par_spread_bp"],
        "fx_jump": jump[curve],
    }
    names = ("name", "date", "currency", "seniority", "clause", "tenor", "maturity", "recovery")
    curves = {
        name: table[name]
        for name in names
        if name in table and (name != "name" or any(table[name]))
    }
    return added, curves | {
        "currency": second.currency.take(curve).array(),
        "par_spread_bp": bp(spread),
    }


def _pricer(
    contracts: Contracts, discount: Discount, credit: Credit, owner: Ints, options: BootstrapOptions
) -> Callable[[Floats], Floats]:
    """From each curve's jump to the par spread of each contract."""
    recovery, hazards = credit.quotes.recovery[owner], credit.hazards

    def scaled(jump: Floats) -> Floats:
        curves = hazards._replace(rates=hazards.rates * (1 + jump[:, None]))
        return price_legs(contracts, discount, take(curves, owner)).par_spread(recovery)

    if not options.volatility or not len(owner):
        return scaled
    days = np.arange((contracts.maturity - contracts.date).max() + 1)
    lattice = Lattice.fit(
        hazards.survival(days[:, None]), np.full(len(hazards.rates), options.volatility)
    )
    up = (1 + (options.correlation or 0) * (options.fx_volatility or 0) / math.sqrt(365)) / 2
    line = timeline(contracts, discount, np.tile(days, (len(owner), 1)))

    def on_lattice(jump: Floats) -> Floats:
        survival = lattice.survival(1 + jump, up)[line.pieces.days.astype(np.int64), owner]
        return legs_of_survival(
            line.pieces, line.accrued, np.log(np.maximum(survival, 1e-300))
        ).par_spread(recovery)

    return on_lattice


def _implied(priced: Callable[[Floats], Floats], last: Ints, target: float) -> Floats:
    trial = np.zeros(len(last))
    base = np.maximum(priced(trial)[last], 1e-9)

    def excess(jump: Floats, rows: Ints) -> Floats:
        trial[rows] = jump
        return priced(trial)[last[rows]] - target

    return find_root(excess, target / base - 1, base, -1 + 1e-9, 10.0)

"""Curves from the prices of bonds, and the recovery that several of them imply."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, group, same_names, take
from cdscalc.commands.bootstrap import BootstrapOptions
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.basis import RiskyBonds, risky_bonds
from cdscalc.engine.bonds import flows_of, value_at
from cdscalc.engine.discount import FAR, Discount
from cdscalc.engine.legs import Hazards
from cdscalc.engine.solver import find_root
from cdscalc.findings import Findings, RowChecks
from cdscalc.formats.sheet import Sheet, from_mapping
from cdscalc.models.bonds import Bond
from cdscalc.models.columns import uniform
from cdscalc.models.record_columns import BondColumns
from cdscalc.progress import track
from cdscalc.reading.reader import Reader
from cdscalc.report import Table, take_rows
from cdscalc.valuation.bonds import resolve_bonds
from cdscalc.valuation.quotes import span
from cdscalc.valuation.rates import RateCurves, attach_rates

_TOLERANCE = 0.0025  # of the price, for the range of recoveries
_HIGHEST_RECOVERY = 0.99
_LOG_HAZARDS = np.linspace(math.log(1e-6), math.log(10), 161)


def curves_of_bonds(
    options: BootstrapOptions, rates: RateCurves, reader: Reader, findings: Findings
) -> tuple[Sheet, dict[str, Table]]:
    """A sheet of hazard rates, with a pillar at each bond's maturity."""
    own, fills = (
        findings.for_supporting_file(),
        {k: v for k, v in reader.fills.items() if k != "coupon"},
    )
    findings.unused_option("coupon", "the curves come from bonds")
    held = resolve_bonds(
        reader.rows(BondColumns, reader.open(options.bonds, Bond), own, fills), own
    )
    rated, checks = attach_rates(held.hedge, rates, own), own.for_rows(held.hedge.places)
    checks.reject(
        held.calls.dates[:, 0] < FAR, "calls", "a callable bond gives no curve. Remove it."
    )
    checks.warn(held.market.given, "market_spread", "is not used: the curve comes from the bonds.")
    terms = held.hedge
    curves = same_names(
        terms.name, terms.seniority, terms.currency, terms.clause, terms.date
    ).in_row_order()
    checks.reject_repeats(group(curves.of, held.maturity), "bond_maturity")
    checks.reject(
        terms.recovery != terms.recovery[curves.leader],
        "recovery",
        "differs from that of the issuer's other bonds.",
    )
    own.checkpoint()
    discount, bonds = rated.rates.curves, held.bonds(rated.contracts.rates)
    flows = flows_of(bonds, discount)
    by_yield = value_at(
        flows.amounts,
        flows.accrual_years,
        0 * flows.years + held.bond_yield[:, None],
        12 / held.months,
    )
    dirty = np.where(np.isnan(held.price), by_yield, held.price + flows.accrued)
    risky = risky_bonds(
        rated.contracts, discount, Hazards.flat(0 * dirty), terms.recovery, flows, held.settlement
    )
    tables = {}
    if options.imply_recovery:
        message = "is the issuer's only bond of this seniority, and a recovery needs two."
        checks.reject(np.bincount(curves.of)[curves.of] < 2, "bond_price", message)
        checks.warn(terms.own_recovery, "recovery", "is not used: it is implied.")
        own.checkpoint()
        found = np.array(
            [
                _implied(take(risky, curves.of == c), discount, dirty[curves.of == c])
                for c in track(range(len(curves.first)), "Implying")
            ]
        ).T
        names = ("recovery", "lowest_recovery", "highest_recovery", "price_error")
        tables["recovery"] = take_rows(terms.table("name seniority?"), curves.first) | dict(
            zip(names, found, strict=True)
        )
        risky = risky._replace(recovery=found[0][curves.of])
        findings.input_log.assume(terms.places.files[0], "recovery", uniform("", 0))
    hazard = _hazards(risky, curves, discount, dirty, flows.accrued, checks)
    own.checkpoint()
    columns = terms.table("name? date currency seniority? clause? calendar?")
    columns |= {
        "maturity": as_dates(held.maturity),
        "hazard_rate_decimal": hazard,
        "recovery": risky.recovery,
    }
    sheet = from_mapping(terms.places.files[0], columns)
    sheet.lines = terms.places.lines
    return sheet, tables


def _hazards(
    risky: RiskyBonds,
    curves: Groups,
    discount: Discount,
    dirty: Floats,
    accrued: Floats,
    checks: RowChecks,
) -> Floats:
    """Of the segment that ends with each bond, solved from the shortest."""
    life, sizes = risky.days[:, -1], np.bincount(curves.of)
    order, place = np.lexsort((life, curves.of)), np.empty(len(life), np.int64)
    place[order] = np.arange(len(life)) - (np.cumsum(sizes) - sizes).repeat(sizes)
    knots, rates = (
        np.zeros((len(sizes), sizes.max()), np.int64),
        np.zeros((len(sizes), sizes.max())),
    )
    knots[curves.of, place] = life

    def price(column: int, rows: Ints, hazard: Floats) -> Floats:
        own = curves.of[rows]
        hazards = Hazards(knots[own, :column], np.column_stack([rates[own, :column], hazard]))
        return take(risky, rows)._replace(hazards=hazards).priced(discount, 0 * hazard)[0]

    def shortfall(column: int, rows: Ints, hazard: Floats, open_: Ints) -> Floats:
        return dirty[rows[open_]] - price(column, rows[open_], hazard)

    low, high = np.zeros((2, len(life)))
    failed = np.zeros(len(life), bool)
    for column in range(sizes.max()):
        rows = np.flatnonzero((place == column) & ~np.isnan(rates[curves.of].sum(1)))
        found = find_root(
            partial(shortfall, column, rows), np.full(len(rows), 0.01), 1.0, 0.0, 50.0
        )
        rates[curves.of[rows], column], bad = found, rows[np.isnan(found)]
        high[bad], low[bad] = (
            100 * (price(column, bad, np.full(len(bad), h)) - accrued[bad]) for h in (0.0, 50.0)
        )
        failed[bad] = True
    checks.reject(
        failed,
        "bond_price",
        lambda row: (
            (
                "implies a negative hazard rate"
                if 100 * (dirty - accrued)[row] > high[row]
                else "is below what any hazard rate gives"
            )
            + f". Prices {span(float(low[row]), float(high[row]), 3)} would fit."
        ),
    )
    return np.asarray(rates[curves.of, place])


def _implied(risky: RiskyBonds, discount: Discount, dirty: Floats) -> tuple[float, ...]:
    """The best recovery on a flat hazard, the range of those nearly as good, and its error
    in points."""
    from scipy.interpolate import CubicSpline
    from scipy.optimize import minimize_scalar

    def parts(logs: Floats) -> Floats:
        """The price is the first plus the recovery times the second: a row per hazard rate."""
        many = take(risky, np.tile(np.arange(len(dirty)), len(logs)))
        price, legs = many._replace(recovery=0 * many.recovery).priced(
            discount, np.exp(logs).repeat(len(dirty))
        )
        return np.reshape([price, legs.default_leg * many.to_settlement], (2, len(logs), -1))

    def best(promised: Floats, paid: Floats) -> tuple[Floats, Floats, Floats]:
        """The recovery, the mean squared error, and the recovery without its bounds."""
        free = ((dirty - promised) * paid).sum(1) / (paid**2).sum(1)
        recovery = np.clip(free, 0, _HIGHEST_RECOVERY)
        return recovery, ((promised + recovery[:, None] * paid - dirty) ** 2).mean(1), free

    fine = np.linspace(_LOG_HAZARDS[0], _LOG_HAZARDS[-1], 30_001)
    promised, paid = CubicSpline(_LOG_HAZARDS, parts(_LOG_HAZARDS), axis=1)(fine)
    _, errors, free = best(promised, paid)
    start = float(fine[errors.argmin()])
    exact = minimize_scalar(
        lambda x: float(best(*parts(np.array([start + x])))[1][0]),
        bounds=(-0.01, 0.01),
        method="bounded",
        options={"xatol": 1e-12},
    )
    (recovery,), (error,), _ = best(*parts(np.array([start + exact.x])))
    allowed = (math.sqrt(error) + _TOLERANCE) ** 2
    least = ((promised + free[:, None] * paid - dirty) ** 2).mean(1)
    near, reach = errors <= allowed, np.sqrt(np.maximum(allowed - least, 0) / (paid**2).mean(1))
    lowest, highest = (
        (free - reach)[near].min(initial=recovery),
        (free + reach)[near].max(initial=recovery),
    )
    return recovery, max(lowest, 0), min(highest, _HIGHEST_RECOVERY), 100 * math.sqrt(error)

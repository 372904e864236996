"""Bonds beside their CDS curves."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Floats, bp, pct, scatter, take, texts
from cdscalc.commands.basis import BasisOptions
from cdscalc.commands.basis.charts import charts
from cdscalc.commands.basis.measures import Measures, measure
from cdscalc.commands.basis.view import show
from cdscalc.commands.shared.market import load_market
from cdscalc.conventions.dates import add_term, as_dates
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.engine.calls import financing_annuity
from cdscalc.engine.discount import FAR
from cdscalc.engine.returns import Returns
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.errors import refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.quantities import PER_BP
from cdscalc.models.record_columns import BondColumns
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, take_rows
from cdscalc.valuation.bonds import Holdings, resolve_bonds
from cdscalc.valuation.book import Book, in_curves_currency, price_book
from cdscalc.valuation.terms import Terms

_MOST_CALLABLE = 1_000


def calculate(file: Any, options: BasisOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    rows = in_curves_currency(reader.main(BondColumns, file, findings), market, findings)
    held = resolve_bonds(rows, findings)
    if (called := int((held.calls.dates[:, 0] < FAR).sum())) > _MOST_CALLABLE:
        raise refuse(
            f"there are {called:,} callable bonds; the limit is {_MOST_CALLABLE:,}. Split the file."
        )
    book = price_book(held.hedge, held.market, market, findings)
    findings.checkpoint()
    held, terms = take(held, book.rows), book.terms
    if not terms.size:
        return Result({"results": held.table()}, lambda screen: screen.say("There are no bonds."))
    found, returns = measure(held, book, options)
    _explain_gaps(held, found, book.recovery, findings.for_rows(terms.places))

    recovery, ratio, keep = book.recovery, found.ratio, options.keep_accrued
    on_default = (
        recovery + keep * found.accrued - found.dirty + ratio * (1 - recovery - book.upfront)
    )
    funding = (options.funding_spread or 0) / PER_BP
    results = {
        **held.table(),
        "bond_price": pct(found.dirty - found.accrued),
        "bond_accrued": pct(found.accrued),
        "dirty_price": pct(found.dirty),
        "yield_pct": pct(found.bond_yield),
        "i_spread_bp": bp(found.i_spread),
        "z_spread_bp": bp(found.z_spread),
        "asw_spread_bp": bp(found.asw_spread),
        "market_asw_spread_bp": bp(found.asw_spread / found.dirty),
        "par_equivalent_spread_bp": bp(found.par_equivalent),
        "cds_spread_bp": bp(found.cds_spread),
        "z_basis_bp": bp(found.cds_spread - found.z_spread),
        "asw_basis_bp": bp(found.cds_spread - found.asw_spread),
        "par_equivalent_basis_bp": bp(found.cds_spread - found.par_equivalent),
        "cds_implied_price": pct(found.implied - found.accrued),
        "hedge_ratio": ratio,
        "hedge_notional": ratio * terms.notional,
        "hedge_spread_bp": bp(book.par_spread),
        "hedge_upfront_pct": pct(book.upfront),
        "carry_bp": bp(found.asw_spread - ratio * book.par_spread - funding),
        "default_pnl": on_default * terms.notional,
        "curve_recovery": recovery,
        "rates": book.rate_label.array(),
        "market": book.source.array(),
    }
    if not np.isnan(held.margin).all():
        results |= {"margin_bp": bp(held.margin), "discount_margin_bp": bp(found.discount_margin)}
    if (has_call := held.calls.dates[:, 0] < FAR).any():
        results |= {
            "call_value": pct(found.call_value),
            "yield_to_worst_pct": pct(found.worst_yield),
        }
        message = "takes rates as fixed, so it is too small: much too small for a good credit."
        findings.for_rows(terms.places).warn(has_call, "call_value", message)
    results |= _total_return_swaps(rows.at(terms.places), held, book, found.dirty, findings)
    tables = {"results": results, "returns": _returns_table(terms, returns)}
    return Result(
        tables,
        partial(show, tables=tables, hedge=options.hedge),
        partial(charts, book, held.maturity, tables),
    )


def _total_return_swaps(
    field: BondColumns, held: Holdings, book: Book, dirty: Floats, findings: Findings
) -> Table:
    terms, checks = book.terms, findings.for_rows(book.terms.places)
    running = field.trs_start, field.trs_price, field.trs_rate
    swapped = np.any([c.given for c in (field.trs_end, field.trs_spread, *running)], 0)
    if not swapped.any():
        findings.unused_option("repo_spread", "there is no total return swap")
        return {}
    for column in (field.trs_end, field.trs_spread):
        checks.reject(swapped & ~column.given, column.name, "is needed for a total return swap.")
    begun = np.any([column.given for column in running], 0)
    for column in running:
        checks.reject(
            begun & ~column.given,
            column.name,
            "is needed: a running swap has a start, a price and a rate.",
        )
    end, start = (
        add_term(terms.date, field.trs_end.values),
        np.where(field.trs_start.given, field.trs_start.values, terms.date),
    )
    checks.reject(
        field.trs_end.given & ((end <= terms.date) | (end > held.maturity)),
        "trs_end",
        "must lie between the date and the bond's maturity.",
    )
    checks.reject(
        start > terms.date, "trs_start", "is in the future. For a new swap, leave it out."
    )
    checks.assume("repo_spread", swapped & ~field.repo_spread.given, "0")
    findings.checkpoint()
    good = swapped & checks.good
    annuity = financing_annuity(
        take(book.positions.contracts, good), book.rates.curves, take(book.hazards, good), end[good]
    )
    excess = field.trs_spread.values - np.nan_to_num(field.repo_spread.values)
    owed = (
        1
        + np.nan_to_num(field.trs_rate.values) * (terms.date - start) / 360
        + excess * scatter(annuity, good)
    )
    return {
        "trs_mtm": terms.notional * (dirty - np.where(begun, field.trs_price.values, dirty) * owed)
    }


def _explain_gaps(held: Holdings, found: Measures, recovery: Floats, checks: RowChecks) -> None:
    field, missing = "par_equivalent_spread_bp", np.isnan(found.par_equivalent)
    above = found.dirty > found.riskless
    price, riskless = (100 * (v - found.accrued) for v in (found.dirty, found.riskless))
    checks.warn(
        missing & above,
        field,
        lambda row: (
            f"has no figure: the price of {price[row]:,.2f} is above the risk-free price,"
            f" {riskless[row]:,.2f}, and no default risk raises a price so far."
        ),
    )
    checks.warn(
        missing & ~above,
        field,
        lambda row: (
            f"has no figure: the price of {price[row]:,.2f} is below what any hazard rate gives at"
            f" a recovery of {recovery[row] * 100:g}%. Try a lower --recovery."
        ),
    )
    checks.warn(
        ~np.isnan(found.other_solution),
        field,
        lambda row: (
            f"has two solutions this near to recovery: {found.par_equivalent[row] * 1e4:,.1f}bp and"
            f" {found.other_solution[row] * 1e4:,.1f}bp. The one nearer the CDS curve is given."
        ),
    )
    checks.warn(np.isnan(found.bond_yield), "yield_pct", "has no figure: no rate gives this price.")
    checks.warn(
        np.abs(held.bond_yield - found.bond_yield) > BASIS_POINT,
        "bond_yield",
        lambda row: f"is not used: the price gives {found.bond_yield[row]:.3%}. Check the terms.",
    )
    checks.warn(found.ratio < 0, "hedge_ratio", "is negative, since the price is below recovery.")
    unhedged = (held.maturity - held.hedge.maturity) / 365
    checks.warn(
        unhedged > 0,
        "maturity",
        lambda row: (
            f"the CDS ends on {iso(held.hedge.maturity[row])}, and leaves the bond's last"
            f" {unhedged[row]:.2f} years unhedged."
        ),
    )


def _returns_table(terms: Terms, returns: Returns) -> Table:
    keys = {"row": np.arange(1, terms.size + 1), **terms.table("id currency")}
    return take_rows(keys, returns.bond) | {
        "outcome": texts(("default", "redemption"))[returns.redeemed.astype(int)],
        "default_date": as_dates(np.where(returns.redeemed, NO_DATE, returns.date)),
        "probability": returns.probability,
        "pnl": returns.pnl * terms.notional[returns.bond],
        "excess_return_bp": bp(returns.excess_return),
    }

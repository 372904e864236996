"""The basket at each correlation that is given or implied."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Floats, bp, pct, ratio
from cdscalc.charts import Chart, Series
from cdscalc.commands.ftd import FtdOptions
from cdscalc.commands.ftd.columns import BasketNameColumns
from cdscalc.commands.ftd.hedging import hedging, mean_correlation
from cdscalc.commands.ftd.matrix import read_matrix
from cdscalc.commands.ftd.model import Pricer, averaged, ranks_of, simulation_of
from cdscalc.commands.ftd.view import show
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.pools import read_names
from cdscalc.engine.baskets import Basket
from cdscalc.engine.copula import SCAN, implied_correlations
from cdscalc.engine.sampling import standard_error
from cdscalc.engine.schedule import accrual
from cdscalc.engine.simulation import as_matrix
from cdscalc.errors import flag_of, listed, refuse
from cdscalc.findings import Findings
from cdscalc.models.quantities import PER_BP
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, take_rows
from cdscalc.spelling.text import name_key
from cdscalc.valuation.pools import deal_fields, price_names, resolve_names, signed_notional
from cdscalc.valuation.quotes import span
from cdscalc.valuation.risk import warn_unfit
from cdscalc.valuation.tables import joined, one_row

MOST_NAMES = 50
_NOISY_DELTA = 0.02


def calculate(file: Any, options: FtdOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    rows = read_names(BasketNameColumns, file, options, reader, market, findings, MOST_NAMES)
    gone = rows.defaulted.values.equals("yes")
    message = "a name that has defaulted is no longer in a basket. Remove it, and lower --rank."
    findings.for_rows(rows.places).reject(gone, "defaulted", message)
    book, loading = price_names(resolve_names(rows, findings), market, findings), rows.loading
    # One order for any order of the input, so that a simulation gives each name the same draws.
    names = np.array([name_key(name) for name in book.terms.name.array()])
    order = np.lexsort((names, loading.values, book.recovery, np.round(book.par_spread, 10)))
    ranks = ranks_of(str(options.rank), book.terms.size)
    model = Pricer(book.take(order), ranks, simulation_of(options, book.terms.size, findings))
    correlations = _correlations(model, loading.values[order], options, reader, findings)
    parts = [_price(model, correlation, options, findings) for correlation in correlations]
    for part in parts:
        part["names"] = take_rows(part["names"], np.argsort(order))
        if len(parts) > 1:
            for table in (part["names"], part["defaults"]):
                table["correlation"] = part["results"]["correlation"].repeat(row_count(table))
        part["names"]["market"] = book.source.array()
    tables = {name: joined([part[name] for part in parts]) for name in parts[0]}
    if options.sweep:
        tables["sweep"] = _sweep(model)
    return Result(tables, partial(show, tables=tables), partial(_charts, model, tables))


def _correlations(
    model: Pricer, loading: Floats, options: FtdOptions, reader: Reader, findings: Findings
) -> list[Floats | float]:
    terms, loaded = model.book.terms, ~np.isnan(loading)
    source = options.at_most_one("correlation", "correlation_matrix", "quote")
    if source and loaded.any() and (loaded.all() or source != "correlation"):
        cure = "Give one, or pass --column loading=ignore."
        raise refuse(f"cannot be used with the names' loadings. {cure}", column=flag_of(source))
    if options.correlation_matrix is not None:
        names = terms.name.array().tolist()
        return [read_matrix(reader, options.correlation_matrix, names, findings)]
    if options.quote is not None:
        return [*_implied(model, options.quote / PER_BP, findings).tolist()]
    if source is None and not loaded.any() and terms.size > 1:
        raise refuse(
            "there is no correlation. Give --correlation, --correlation-matrix or --quote."
        )
    if source is None and loaded.any():
        message = "is blank. Fill it in, or pass --correlation."
        findings.for_rows(terms.places).reject(~loaded, "loading", message)
        findings.checkpoint()
    flat = options.correlation or 0.0
    return [np.where(loaded, loading, np.sqrt(flat)) if loaded.any() else flat]


def _implied(model: Pricer, quote: float, findings: Findings) -> Floats:
    flag = "--quote"
    tolerance = 10 / model.simulation.paths * 0.05 if model.simulation else 1e-10
    found = implied_correlations(
        lambda x: float(model.par_spreads(np.array([x]))[0]),
        quote,
        tolerance,
        model.par_spreads(SCAN),
    )
    if found.highest - found.lowest < 1e-8:
        message = f"implies nothing: the spread is {found.lowest * 1e4:,.2f}bp at any correlation."
        raise refuse(message, column=flag)
    if not len(found.correlations):
        possible = span(found.lowest * 1e4, found.highest * 1e4, 2)
        message = f"no correlation gives {quote * 1e4:,.10g}bp. Quotes {possible}bp are possible."
        raise refuse(message, column=flag)
    if len(found.correlations) > 1:
        each = listed((f"{value:.2%}" for value in found.correlations), "and")
        findings.warn(f"correlations of {each} all fit. Each has a row.", flag)
    return found.correlations


def _price(
    model: Pricer, correlation: Floats | float, options: FtdOptions, findings: Findings
) -> dict[str, Table]:
    book, basket, ranks = model.book, model.basket(correlation), model.ranks
    terms, spreads, size = book.terms, book.par_spread, signed_notional(book.terms)
    estimates = [found for (found,) in model.estimates([basket], by_name=True)]
    found = averaged(estimates)
    legs = found.legs(model.clock, basket.recovery)
    par = float(legs.par_spread(0)[0])
    coupon = par if np.isnan(terms.coupon[0]) else terms.coupon[0]
    upfront = float((par - coupon) * legs.risky_pv01[0])
    accrued = -size * len(ranks) * coupon * accrual(book.positions.contracts).days[0] / 360
    funding = (options.funding_spread or 0) / PER_BP
    note = funding + found.legs(model.funded_clock(funding), basket.recovery).par_spread(0)
    each = [estimate.legs(model.clock, basket.recovery).par_spread(0) for estimate in estimates]
    if isinstance(correlation, np.ndarray):
        correlation = mean_correlation(as_matrix(correlation))
    results = deal_fields(terms) | one_row(
        names=terms.size,
        rank=f"{ranks[0]}-{ranks[-1]}" if len(ranks) > 1 else str(ranks[0]),
        copula=f"t, {model.simulation.dof:g} dof"
        if model.simulation and model.simulation.dof
        else "gaussian",
        correlation=correlation,
        coupon_bp=bp(coupon),
        par_spread_bp=bp(par),
        sum_of_spreads_bp=bp(spreads.sum()),
        pct_of_sum=pct(ratio(par, spreads.sum())),
        widest_spread_bp=bp(spreads.max()),
        upfront_pct=pct(upfront),
        clean_mtm=size * upfront,
        accrued=accrued,
        mtm=size * upfront + accrued,
        risky_pv01=legs.risky_pv01,
        trigger_probability=1 - found.survival[-1, 0],
        note_spread_bp=bp(note),
        standard_error_bp=bp(standard_error(np.array(each).T)),
        paths=model.simulation.paths if model.simulation else 0,
    )
    names = {
        "name": terms.name.array(),
        "spread_bp": bp(spreads),
        "recovery": basket.recovery,
        "trigger_probability": found.by_name.sum(0),
    }
    if options.risk:
        totals, each_name = _risk(model, basket, coupon, findings)
        results, names = results | totals, names | each_name
    defaults = {"count": np.arange(terms.size + 1), "probability": model.default_counts(basket)}
    return {
        "results": results | one_row(rates=book.rate_label[0]),
        "names": names,
        "defaults": defaults,
    }


def _risk(model: Pricer, basket: Basket, coupon: float, findings: Findings) -> tuple[Table, Table]:
    """Of the basket, and of each name."""
    terms, risk = model.book.terms, hedging(model, basket, coupon)
    size, hedge_carry = signed_notional(terms), risk.delta @ model.book.par_spread
    warn_unfit(terms, "delta", risk.delta, findings)
    results: Table = {}
    names = {"delta": risk.delta, "hedge_notional": risk.delta * abs(size)}
    if model.simulation:
        names["delta_standard_error"] = risk.delta_error
        if (error := np.nan_to_num(risk.delta_error).max()) > _NOISY_DELTA:
            findings.warn(f"has a standard error of up to {error:.2f}. Add --paths.", "delta")
    for name in ("spread_dv01", "gamma", "hedged_gamma"):
        values = size * getattr(risk, name)
        names[name], results[name] = values[:-1], values[-1:]
    names["default_exposure"] = size * (risk.on_default - risk.delta * (1 - basket.recovery))
    names["unhedged_default_exposure"] = size * risk.on_default
    results |= one_row(
        correlation_risk=size * risk.correlation_risk,
        hedge_carry_bp=bp(hedge_carry),
        net_carry_bp=bp(terms.sign[0] * (hedge_carry - coupon * len(model.ranks))),
    )
    return results, names


def _sweep(model: Pricer) -> Table:
    correlations = np.arange(21) / 20
    return {"correlation": correlations, "par_spread_bp": bp(model.par_spreads(correlations))}


def _charts(model: Pricer, tables: dict[str, Table]) -> list[Chart]:
    sweep, results = tables.get("sweep") or _sweep(model), tables["results"]
    ends = np.array([0, 100])
    series = [
        Series(f"Rank {results['rank'][0]}", sweep["correlation"] * 100, sweep["par_spread_bp"]),
        Series("This basket", results["correlation"] * 100, results["par_spread_bp"], "points"),
    ]
    if model.ranks == range(1, 2):
        series += [
            Series("Sum of spreads", ends, results["sum_of_spreads_bp"][[0, 0]], "dashed"),
            Series("Widest name", ends, results["widest_spread_bp"][[0, 0]], "dashed"),
        ]
    return [Chart("Basket spread against correlation", "Correlation (%)", "bp", series)]

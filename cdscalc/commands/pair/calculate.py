"""Two legs, sized and valued in each form."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Floats, bp, pct, ratio, same_names, take, texts
from cdscalc.commands.pair import PairOptions
from cdscalc.commands.pair.legs import read_legs
from cdscalc.commands.pair.view import charts, show
from cdscalc.commands.shared.market import load_market
from cdscalc.conventions.contracts import SUBORDINATED
from cdscalc.conventions.dates import add_term, as_dates
from cdscalc.conventions.days import MONTHS
from cdscalc.engine.decay import at_horizon, rolled, time_decay
from cdscalc.engine.legs import Legs
from cdscalc.engine.risk import BASIS_POINT, position_legs, revalue, widened
from cdscalc.engine.schedule import accrual
from cdscalc.engine.solver import find_root
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, take_rows
from cdscalc.valuation.book import Book, price_book
from cdscalc.valuation.risk import decay_of, horizon_from, risk_of
from cdscalc.valuation.tables import joined, one_row

_NEUTRAL = {"dv01": "spread_dv01", "carry": "carry", "default": "default_exposure"}
_SUMMED = "principal accrued cash_amount spread_dv01 carry pull_to_par roll_down funding time_decay"
_TERMS = """id? name side notional currency coupon maturity effective_date? frequency? seniority
    clause? fixed_recovery? factor?"""
_BOUGHT, _SOLD = 0, 1


class Horizon(NamedTuple):
    term: int
    funding_rate: float | None


def calculate(file: Any, options: PairOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    legs = read_legs(file, options, reader, market, findings)
    notional, hedge = legs.terms.notional, options.hedge
    if hedge is None:
        hedge = "notional" if file is None else notional[_SOLD] / notional[_BOUGHT]
    over = Horizon(horizon_from(encoded(options.horizon), legs.terms.date), options.funding_rate)
    standard = price_book(legs.terms, legs.market, market, findings)
    findings.checkpoint()
    books = {
        form: _sized(standard, coupon, hedge, over)
        for form, coupon in {"standard": legs.terms.coupon, "par": standard.par_spread}.items()
    }
    parts = [_tables(form, book, over, findings) for form, book in books.items()]
    tables = {name: joined([part[name] for part in parts]) for name in parts[0]}
    implied = _implied(standard, findings)
    tables["results"] |= {name: column.repeat(2) for name, column in implied.items()}
    view = partial(show, tables=tables, hedge=hedge)
    return Result(tables, view, partial(charts, books, tables["profile"]))


def _measures(book: Book, over: Horizon, findings: Findings) -> Table:
    """What mtm gives for each leg."""
    terms, upfront = book.terms, book.upfront
    principal = terms.exposure * upfront
    accrued = terms.accrued(accrual(book.positions.contracts).days)
    return {
        "par_spread_bp": bp(book.par_spread),
        "upfront_pct": pct(upfront),
        "principal": principal,
        "accrued": accrued,
        "cash_amount": principal + accrued,
        **risk_of(book, findings).table,
        **decay_of(book, *over, findings).table,
    }


def _sized(book: Book, coupon: Floats, hedge: str | float, over: Horizon) -> Book:
    def in_ratio(size: float) -> Book:
        notional = book.terms.notional[_BOUGHT] * np.array([1, size])
        return book._replace(terms=book.terms._replace(notional=notional)).with_coupon(coupon)

    size = 1.0 if isinstance(hedge, str) else hedge
    if isinstance(hedge, str) and hedge in _NEUTRAL:
        bought, sold = _measures(in_ratio(1), over, Findings())[_NEUTRAL[hedge]]
        size = float(ratio(-bought, sold))
        if not size >= 0:
            message = f"no ratio makes the {_NEUTRAL[hedge]} of these legs zero. Choose another."
            raise refuse(message, column="--hedge")
    return in_ratio(size)


def _tables(form: str, book: Book, over: Horizon, findings: Findings) -> dict[str, Table]:
    terms, legs, horizon = book.terms, _measures(book, over, findings), over.term
    sums = {name: legs[name].sum() for name in _SUMMED.split()}
    results = one_row(
        format=form,
        ratio=terms.notional[_SOLD] / terms.notional[_BOUGHT],
        **sums,
        breakeven_bp=bp(_breakeven(book, horizon, sums["time_decay"], findings)),
        horizon=as_dates(add_term(terms.date[:1], np.array([horizon]))),
        **take_rows(terms.table("date currency"), slice(1)),
        rates=book.rate_label[0],
    )
    same_name = len(same_names(terms.name).first) == 1
    names = slice(1 if same_name else 2)
    exposures = legs["default_exposure"]
    defaults = {
        "name": terms.name.array()[names],
        "recovery": book.recovery.max(keepdims=True) if same_name else book.recovery,
        "format": texts([form] * 2)[names],
        "pnl": exposures.sum(keepdims=True) if same_name else exposures,
    }
    legs = {"format": texts([form] * 2), **terms.table(_TERMS), **legs}
    legs["market"] = book.source.array()
    return {
        "results": results,
        "legs": legs,
        "profile": _profile(form, book, over.funding_rate),
        "defaults": defaults,
    }


def _breakeven(book: Book, horizon: int, decay: float, findings: Findings) -> Floats:
    """The shift of the sold leg's curve, by the horizon, that cancels the time decay."""
    later = at_horizon(take(book.positions, slice(_SOLD, None)), np.array([horizon]))
    size = -book.terms.exposure[_SOLD]
    found = np.array([np.nan])
    if later.contracts.date < later.contracts.maturity and size > 0:
        quotes = rolled(book.quotes, np.full(len(book.quotes.recovery), horizon))

        def value(shift: float) -> Floats:
            return next(revalue(later, book.rates, [widened(quotes, shift)]))

        unmoved = value(0)
        target, slope = unmoved + decay / size, (value(BASIS_POINT) - unmoved) / BASIS_POINT
        floor = -np.nanmin(quotes.spread[later.curve])
        found = find_root(lambda x, _: value(x[0]) - target, np.zeros(1), slope, floor, 10, 1e-12)
    if np.isnan(found[0]):
        findings.warn("has no figure: no move of the sold leg cancels the decay.", "breakeven_bp")
    return found


def _profile(form: str, book: Book, funding_rate: float | None) -> Table:
    """The time decay to each quarter, until both legs have matured."""
    terms = book.terms
    quarters = MONTHS + 3 * np.arange((terms.maturity - terms.date).max() // 91 + 2)
    dates = add_term(terms.date[:1], quarters)
    count = int(np.searchsorted(dates, terms.maturity.max())) + 1
    leg = np.tile([_BOUGHT, _SOLD], count)
    positions = take(book.positions, leg)
    decay = time_decay(
        positions._replace(curve=np.arange(len(leg))),
        take(book.quotes, positions.curve),
        book.rates,
        book.upfront[leg],
        quarters[:count].repeat(2),
        funding_rate,
    )
    pnl = np.sum(decay, 0).reshape(count, 2) @ terms.exposure
    return {"date": as_dates(dates[:count]), "format": texts([form] * count), "pnl": pnl}


def _implied(book: Book, findings: Findings) -> Table:
    terms, curve, forward, sub_recovery = book.terms, book.positions.curve, np.nan, np.nan
    if curve[_BOUGHT] == curve[_SOLD] and np.ptp(terms.maturity):
        forward = float(Legs(*np.diff(book.legs)).par_spread(book.recovery[_BOUGHT])[0])
    is_sub = terms.seniority.equals(*SUBORDINATED)
    if is_sub.sum() == 1 and len(same_names(terms.name).first) == 1:
        sub = int(is_sub.argmax())
        senior = take(book.positions, slice(sub, sub + 1))._replace(curve=curve[~is_sub])
        legs = position_legs(senior, book.rates.curves, book.credit.hazards)
        # On the senior hazards, the spread per unit of loss is the same for both.
        sub_recovery = 1 - float(ratio(book.par_spread[sub], legs.par_spread(0))[0])
        if sub_recovery < 0:
            message = "is negative: the subordinated spread is too wide for one hazard curve."
            findings.warn(message, "implied_sub_recovery")
    return one_row(forward_spread_bp=bp(forward), implied_sub_recovery=sub_recovery)

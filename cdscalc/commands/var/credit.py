"""Defaults and rating moves over a horizon, under a one-factor Gaussian copula."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import ndtr, ndtri

from cdscalc.arrays import Floats, Ints, Labels, group, kept, same_names, scatter, stack, take
from cdscalc.commands.shared.ratings import by_name, load_ratings, own_column
from cdscalc.commands.var import VarOptions
from cdscalc.commands.var.losses import Holdings, Outcomes
from cdscalc.conventions.dates import add_months
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.indices import is_index
from cdscalc.conventions.ratings import INDEX_GRADES, rating_of
from cdscalc.engine.legs import Hazards
from cdscalc.engine.risk import Positions, position_legs
from cdscalc.engine.sampling import MOST_DIMENSIONS, power_of_two, sobol_points
from cdscalc.engine.transitions import rating_hazards
from cdscalc.errors import Problem, listed, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.curves import CurvePoint
from cdscalc.models.quantities import LOADING
from cdscalc.models.ratings import RatingUnit
from cdscalc.models.record_columns import MembershipColumns
from cdscalc.models.units import encoded
from cdscalc.reading.curves import read_pillars
from cdscalc.reading.reader import Reader
from cdscalc.reading.transitions import Transitions, read_transitions
from cdscalc.valuation.book import Book, Market, default_chances, price_name
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.horizons import horizon_matrix, whole_months
from cdscalc.valuation.pools import resolve_memberships
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades, Valued

_MOST_DRAWS = 1_000_000_000
_DRAWS_AT_ONCE = 1_000_000


def split_indices(
    trades: Trades, options: VarOptions, reader: Reader, findings: Findings
) -> Trades:
    """A trade on an index becomes one on each member."""
    terms, parts = trades.terms, []
    whole, checks = np.ones(terms.size, bool), findings.for_rows(terms.places)
    if options.members is not None:
        members = resolve_memberships(
            reader.file(MembershipColumns, options.members, findings), findings
        )
        for index in members.indices.present():
            own, listed = (
                terms.name.named(index) & whole,
                np.flatnonzero(members.indices.named(index)),
            )
            rows, member = np.flatnonzero(own).repeat(len(listed)), np.tile(listed, own.sum())
            weight, part = members.weight[listed].sum(), take(trades, rows)
            message = (
                f"is not the sum of its members' weights, {weight:g}. List those that are left."
            )
            checks.reject(own & (np.abs(terms.factor - weight) > 1e-3), "factor", message)
            blank, none = uniform("", len(rows)), np.full(len(rows), np.nan)
            named = part.terms._replace(
                name=members.name.take(member),
                factor=members.weight[member],
                red_code=blank,
                own_recovery=np.zeros(len(rows), bool),
            )
            parts.append(part._replace(terms=named, market=Quotes(none, none, none)))
            whole &= ~own
        if whole.all():
            findings.unused_option("members", "no trade is on an index in it")
    message = "is an index, which cannot default. Give its members with --members."
    checks.reject(whole & is_index(terms.name) & terms.is_live, "name", message)
    findings.checkpoint()
    return stack([kept(trades, whole), *parts])


def credit(
    valued: Valued,
    size: Floats,
    cells: Holdings,
    options: VarOptions,
    reader: Reader,
    market: Market,
    findings: Findings,
) -> Outcomes:
    book, trades = valued.book, kept(valued.trades, valued.live)
    terms, names, count = book.terms, same_names(book.terms.name), len(cells.name)
    findings.for_rows(terms.places).reject(
        terms.name.equals(""), "name", "is needed, to tell who defaults."
    )
    months, date = whole_months(encoded(options.horizon)), terms.date[:1]
    days = int((add_months(date, months) - date)[0])
    loading, aged = _loadings(trades, options, findings)[names.first], _aged(book, months)
    payout = size * (1 - book.recovery)

    def value(hazards: Hazards, curve: Ints) -> Floats:
        live = aged.contracts.maturity > aged.contracts.date
        legs = position_legs(kept(aged._replace(curve=curve), live), book.rates.curves, hazards)
        upfront = scatter(legs.upfront(terms.coupon[live], book.recovery[live]), live, 0)
        return np.bincount(cells.of, size * upfront, count).astype(float)

    # A column for each state, from default through the worst rating to the best.
    loss = value(book.credit.hazards, book.positions.curve)[:, None]
    if options.transitions is None:
        findings.unused_option("ratings", "there are no --transitions")
        chance = default_chances(book, names, np.array([days]))[0][:, None]
        chances, loss = np.hstack([chance, 1 - chance]), np.hstack([loss, 0 * loss])
    else:
        matrix = read_transitions(reader, options.transitions, findings)
        rating = _ratings(trades, matrix, options, reader, findings)[names.first]
        hazards, curves = _rating_curves(book, matrix, options, reader, market, findings)
        worth = np.column_stack([value(hazards, curve) for curve in curves])
        now = worth[np.arange(count), rating[cells.name]][:, None]
        chances = horizon_matrix(matrix.matrix, encoded(options.horizon))[rating, ::-1]
        loss = np.hstack([loss, (now - worth)[:, ::-1]])
    edges, paths = np.cumsum(chances, 1)[:, :-1], power_of_two(options.paths or 0)
    if paths * max(count, len(loading)) > _MOST_DRAWS or len(loading) >= MOST_DIMENSIONS:
        raise refuse(f"{paths:,} paths of {count:,} names and groups are too many. Reduce --paths.")
    cover = _cover(terms, cells, payout, days)

    def blocks() -> Iterator[Floats]:
        for points in sobol_points(
            len(loading) + 1, paths, int(options.seed or 0), _DRAWS_AT_ONCE // count + 1
        ):
            normal = ndtri(points.T)
            draw = ndtr(loading * normal[:, :1] + np.sqrt(1 - loading**2) * normal[:, 1:])
            state = np.sum([draw >= edge for edge in edges.T], 0)[:, cells.name]
            block, (path, cell) = loss[np.arange(count), state], np.nonzero(state == 0)
            day = np.ceil(draw[path, cells.name[cell]] / edges[cells.name[cell], 0] * days)
            block[path, cell] -= cover(cell, day.astype(np.int64))
            yield block

    return Outcomes(paths, blocks)


def _cover(
    terms: Terms, cells: Holdings, payout: Floats, days: int
) -> Callable[[Ints, Ints], Floats]:
    """What cells are paid for defaults on some days of the horizon."""
    first = np.clip(np.maximum(terms.effective_date, terms.date) - terms.date, 0, days + 1)
    last = np.minimum(terms.maturity - terms.date, days)
    keys = np.r_[first, last + 1] + np.tile(cells.of, 2) * (days + 2)
    order = np.argsort(keys)
    running: Floats = np.r_[0, np.cumsum(np.r_[payout, -payout][order])]
    keys = keys[order]
    return lambda cell, day: np.asarray(
        running[keys.searchsorted(cell * (days + 2) + day, "right")]
    )


def _aged(book: Book, months: int) -> Positions:
    contracts = book.positions.contracts
    future = contracts.effective > contracts.date
    start = add_months(np.where(future, contracts.effective, contracts.date), -months)
    contracts = contracts._replace(
        maturity=add_months(contracts.maturity, -months),
        effective=np.where(future, start, contracts.effective),
        first_payment=np.full(len(future), NO_DATE),
    )
    return book.positions._replace(contracts=contracts)


def _loadings(trades: Trades, options: VarOptions, findings: Findings) -> Floats:
    own = by_name(
        trades.terms, own_column(trades, "loading", LOADING, findings), "loading", findings
    )
    if options.correlation is None and own.equals("").all():
        raise findings.stop(Problem("is needed, or else a column loading.", column="--correlation"))
    if not own.equals("").any():
        findings.unused_option("correlation", "every name has its own loading")
    usual = np.nan if options.correlation is None else math.sqrt(options.correlation)
    loading = own.map(lambda text: float(text or usual))
    findings.for_rows(trades.terms.places).reject(
        np.isnan(loading), "loading", "is blank. Fill it in."
    )
    findings.checkpoint()
    return loading


def _ratings(
    trades: Trades, matrix: Transitions, options: VarOptions, reader: Reader, findings: Findings
) -> Ints:
    own = own_column(trades, "rating", RatingUnit(), findings)
    own = own.relabel(lambda rating: rating * (rating not in INDEX_GRADES))
    rating = load_ratings(trades.terms, own, options, reader, findings)
    position = rating.map(matrix.position, np.int64)
    findings.for_rows(trades.terms.places).reject(
        (position < 0) & ~same_names(trades.terms.name).repeated,
        "rating",
        lambda row: (
            f"{rating[row]} is not in the matrix, which has {listed(matrix.ratings, 'and')}."
            if rating[row]
            else f"{trades.terms.name[row]} has none. Give a column rating, or --ratings."
        ),
    )
    findings.checkpoint()
    return position


def _rating_curves(
    book: Book,
    matrix: Transitions,
    options: VarOptions,
    reader: Reader,
    market: Market,
    findings: Findings,
) -> tuple[Hazards, list[Ints]]:
    """And for each rating, the curve that each trade would then have."""
    count, longest = len(matrix.ratings), book.terms.maturity.max()
    if options.rating_curves is None:
        findings.warn(
            "is not given, so the matrix's history stands for spreads, which it understates.",
            "--rating-curves",
        )
        hazards = rating_hazards(matrix.matrix, int(longest - book.terms.date[0]) // 365 + 1)
        return hazards, [np.full(book.terms.size, at) for at in range(count)]
    held, quiet = findings.for_supporting_file(), Findings(keep_going=True)
    pillars = read_pillars(reader, reader.open(options.rating_curves, CurvePoint), held)
    name = pillars.rows.name
    rows = pillars.rows.having(
        name._replace(values=name.values.relabel(lambda n: rating_of(n) or n))
    )
    markets = group(book.terms.currency.codes)
    like = take(book.terms, markets.first.repeat(count))
    like = like._replace(maturity=np.full(like.size, longest))
    curves = market._replace(curves=CreditCurves(pillars._replace(rows=rows), held))
    found = price_name(like, Labels.of(matrix.ratings * len(markets.first)), curves, quiet)
    if quiet.problems:
        raise refuse(quiet.problems[0].message, column="--rating-curves")
    return found.credit.hazards, [
        found.positions.curve[markets.of * count + at] for at in range(count)
    ]

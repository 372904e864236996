"""tranche: the prices and risks of a pool's tranches, and the correlations of their quotes."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Floats, ratio, take
from cdscalc.calculators.common import bp, pct
from cdscalc.calculators.market import Book, Market
from cdscalc.calculators.measures import warn_unfit
from cdscalc.calculators.pools import deal_fields, price_names, signed_notional, widened_hazards
from cdscalc.calculators.tranche.fitting import (
    compound_correlations,
    fit_base_correlations,
    unattainable,
)
from cdscalc.engine.copula import Clock
from cdscalc.engine.losses import loss_distribution
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.risk import BASIS_POINT, POINT, position_legs
from cdscalc.engine.schedule import accrual
from cdscalc.engine.tranches import Pool, Slices
from cdscalc.errors import listed, refuse
from cdscalc.inputs.pools import read_weighted_pool
from cdscalc.inputs.rows import Rows
from cdscalc.inputs.run import Run
from cdscalc.inputs.strikes import label, read_base_correlations, read_quotes, read_tranches
from cdscalc.interface import options, portfolios
from cdscalc.report import Chart, Report, Series, Table

_STEPS = 14


class Tranches(NamedTuple):
    """The first two have attachments in a first row, and detachments in a second."""

    strikes: Floats
    correlations: Floats
    base_correlation: Floats  # NaN where a tranche is priced at a compound correlation
    coupon: Floats


def calculate(run: Run, file: Any) -> Report:
    source = run.at_most_one(portfolios.CORRELATION, portfolios.BASE_CORRELATION, portfolios.QUOTES)
    strikes = read_tranches(run)
    if source is None:
        raise refuse("there is no correlation. Give --correlation, --base-correlation or --quotes.")
    book, pool = _pool(run, file)
    tables: dict[str, Table] = {}
    coupon = book.rows["coupon"][0]
    if source is portfolios.QUOTES:
        curve, tranches, tables["compound"] = _from_quotes(
            pool, read_quotes(run), strikes, book.rows
        )
    else:
        flat = source is portfolios.CORRELATION
        curve = (np.ones(1), np.array([run.get(source)])) if flat else read_base_correlations(run)
        if strikes is None and flat:
            raise refuse("is missing. Give strikes, like 0-3,3-7.", column=portfolios.TRANCHES.flag)
        if strikes is None:
            strikes = np.array([np.append(0, curve[0][:-1]), curve[0]])
        tranches = _on_curve(strikes, curve, np.full(strikes.shape[1], coupon))
    priced, risk = _priced(book, pool, tranches)
    _warn_of_oddities(run, tranches, priced)
    if run.flag(portfolios.COMPOUND) and not tables:
        found = compound_correlations(
            pool, tranches.strikes, priced.par_spread, 0 * tranches.coupon
        )
        tables["compound"] = _compound_table(tranches.strikes, [roots for roots, _ in found])

    factor = priced.outstanding / np.diff(tranches.strikes, axis=0)[0]
    size, upfront = signed_notional(book.rows) * factor, priced.upfront(tranches.coupon)
    days = accrual(book.positions.contracts).days[0]
    results = {
        "attach_pct": pct(tranches.strikes[0]),
        "detach_pct": pct(tranches.strikes[1]),
        **deal_fields(book.rows, len(factor)),
        "factor": np.round(factor, 12),
        "coupon_bp": bp(tranches.coupon),
        "par_spread_bp": bp(priced.par_spread),
        "upfront_pct": pct(upfront),
        "cash_amount": size * (np.nan_to_num(upfront) - tranches.coupon * days / 360),
        "risky_pv01": priced.per_unit(priced.risky_pv01),
        "expected_loss": priced.per_unit(priced.expected_loss),
        "base_correlation": tranches.base_correlation,
        **{
            name: values if name == "delta" else np.where(factor > 0, size * values, 0)
            for name, values in risk.items()
        },
        "rates": book.rows["rates"][:1].repeat(len(factor)),
    }
    charts = partial(_charts, pool, tranches, curve)
    return run.report({"results": results, **tables}, charts, names=len(book.rows))


def _pool(run: Run, file: Any) -> tuple[Book, Pool]:
    market = Market(run)
    rows, alive = read_weighted_pool(run, file, market.curves)
    rows.warn(
        ~alive & ~rows.given("recovery"),
        "recovery",
        lambda row: (
            f"is not given for a defaulted member, so {rows['recovery'][row] * 100:g}% is taken."
        ),
    )
    book, gone = price_names(rows.take(alive), market), rows["weight"] * ~alive
    clock = Clock.of(
        take(book.positions.contracts, slice(1)), book.rates.curves, book.hazards, _STEPS
    )
    settled = float(gone @ (1 - rows["recovery"])), float(gone @ rows["recovery"])
    probability = clock.default_probability(book.hazards)
    return book, Pool(clock, probability, book.rows["weight"], book.recovery, *settled)


def _on_curve(strikes: Floats, curve: tuple[Floats, Floats], coupon: Floats) -> Tranches:
    """Linear between the curve's strikes, and flat beyond them."""
    correlations = np.interp(strikes, *curve)
    return Tranches(strikes, correlations, correlations[1].copy(), coupon)


def _from_quotes(
    pool: Pool, quotes: Rows, wanted: Floats | None, deal: Rows
) -> tuple[tuple[Floats, Floats], Tranches, Table]:
    quoted = np.array([quotes["attach"], quotes["detach"]])
    fitted = fit_base_correlations(pool, quotes)
    known = ~np.isnan(fitted)
    curve = quoted[1, known], fitted[known]
    compound = compound_correlations(pool, quoted, quotes["running"], quotes["points"])
    rootless = np.array([bool(seen) and not len(roots) for roots, seen in compound])
    # Above a gap in the quotes, a tranche has only its compound correlation.
    alone = ~known & (quoted[0] > max([pool.lost, *curve[0]]) + 1e-9)
    for row in np.flatnonzero(alone & rootless):
        raise unattainable(quotes, int(row), "correlation", compound[row][1])
    quotes.warn(rootless, "", "has no compound correlation: no single one gives this quote.")
    quotes.warn(alone, "", "has no base correlation, which needs quotes from 0% up without a gap.")
    unused = "reaches the top of the pool, where correlation has no effect, so it is not fitted."
    quotes.warn(~known & ~alone & (quoted[1] > pool.lost), "", unused)
    table = _compound_table(quoted, [roots for roots, _ in compound])
    if wanted is not None and known.any():
        same = np.abs(wanted[:, :, None] - quoted[:, None]).max(0) < 1e-12
        own_coupon = same.any(1) & ~deal.given("coupon")[0]
        coupon = np.where(own_coupon, quotes["coupon"][same.argmax(1)], deal["coupon"][0])
        return curve, _on_curve(wanted, curve, coupon), table
    if wanted is not None and not np.array_equal(wanted, quoted):
        message = "other strikes need base correlations, and so quotes from 0% up."
        raise refuse(message, column=portfolios.TRANCHES.flag)
    tranches = _on_curve(
        quoted, curve if known.any() else (np.ones(1), np.zeros(1)), quotes["coupon"]
    )
    tranches.base_correlation[~known] = np.nan
    for row in np.flatnonzero(alone):
        tranches.correlations[:, row] = next(iter(compound[row][0]), 0)
    return curve, tranches, table


def _compound_table(strikes: Floats, roots: list[Floats]) -> Table:
    attach, detach = pct(strikes).repeat([len(found) for found in roots], 1)
    return {"attach_pct": attach, "detach_pct": detach, "correlation": np.concatenate(roots)}


def _priced(book: Book, pool: Pool, tranches: Tranches) -> tuple[Slices, Table]:
    """The tranches, and unless --no-risk their risks per unit."""
    run, strikes, correlations = book.rows.run, tranches.strikes, tranches.correlations
    if not run.flag(options.RISK):
        return pool.tranches(strikes, correlations), {}
    (wider,) = widened_hazards(book, [BASIS_POINT])
    fits = wider.fitted
    warn_unfit(book.rows, "delta", wider.rates[:, -1])
    probability = np.where(fits, pool.clock.default_probability(wider), pool.probability)
    shift = np.where(correlations.max(0) > 1 - POINT, -POINT, POINT)
    cases = [
        (pool, correlations),
        (pool._replace(probability=probability), correlations),
        (pool, np.clip(correlations + shift, 0, 1)),
    ]
    priced, *moved = in_parallel(lambda case: case[0].tranches(strikes, case[1]), cases)
    dv01, recorrelated = (
        m.upfront(tranches.coupon) - priced.upfront(tranches.coupon) for m in moved
    )

    coupon = run.get(portfolios.INDEX_COUPON)
    coupon = book.rows["coupon"][0] if coupon is None else coupon
    names = book.positions._replace(curve=np.arange(len(fits)))
    after = position_legs(names, book.rates.curves, wider).upfront(coupon, book.recovery)
    index_dv01 = np.average(after - book.legs.upfront(coupon, book.recovery), weights=pool.weight)
    return priced, {
        "delta": ratio(dv01, index_dv01),
        "spread_dv01": dv01 if fits.all() else np.nan * dv01,
        "correlation_risk": recorrelated * np.sign(shift),
    }


def _warn_of_oddities(run: Run, tranches: Tranches, priced: Slices) -> None:
    negative = priced.per_unit(np.minimum(priced.expected_loss, priced.protection)) < -1e-7
    oddities = {
        "a negative expected loss, so these base correlations allow an arbitrage.": negative,
        "no notional left, after the defaults so far.": priced.outstanding < 1e-14,
    }
    for message, where in oddities.items():
        if where.any():
            run.warn(message, listed((label(*pair) for pair in tranches.strikes.T[where]), "and"))


def _charts(pool: Pool, tranches: Tranches, curve: tuple[Floats, Floats]) -> list[Chart]:
    correlation, each = tranches.correlations[1, 0], pool.weight * (1 - pool.recovery)
    losses, chances = loss_distribution(pool.probability[-1], each, correlation)
    # One bar per average default, up to where the tail no longer shows.
    by_bar = np.bincount(np.round(losses / each.mean()).astype(np.int64), chances)
    shown = by_bar[: np.searchsorted(np.cumsum(by_bar), 0.999) + 2]
    loss = Series(
        "", (pool.lost + each.mean() * np.arange(len(shown))) * 100, shown * 100, "marked"
    )
    title = f"Pool loss at maturity, at a correlation of {correlation:.0%}"
    charts = [Chart(title, "Loss (%)", "Probability (%)", [loss])]
    if len(curve[0]):
        inner = tranches.strikes[1][tranches.strikes[1] < pool.most_loss]
        strikes = np.sort(np.concatenate([inner, curve[0][curve[0] < 1]]))
        line = Series("", strikes * 100, np.interp(strikes, *curve) * 100, "marked")
        charts.append(Chart("Base correlation", "Detachment (%)", "%", [line]))
    return charts

"""A pool, its tranches at their correlations, and their risk."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Floats, bp, pct, ratio, take, texts
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.pools import load_members
from cdscalc.commands.tranche import TrancheOptions
from cdscalc.commands.tranche.binomial import binomial
from cdscalc.commands.tranche.fitting import (
    compound_correlations,
    fit_base_correlations,
    unattainable,
)
from cdscalc.commands.tranche.names import by_name_table, losses_table
from cdscalc.commands.tranche.strikes import (
    Quoted,
    base_correlations,
    read_quotes,
    span_label,
    typed_tranches,
)
from cdscalc.commands.tranche.view import charts, show
from cdscalc.engine.copula import Clock
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.risk import BASIS_POINT, POINT, position_legs
from cdscalc.engine.schedule import accrual
from cdscalc.engine.tranches import Pool, Slices
from cdscalc.errors import listed, refuse
from cdscalc.findings import Findings
from cdscalc.models.quantities import PER_BP
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.pools import (
    Members,
    deal_fields,
    price_names,
    signed_notional,
    widened_hazards,
)
from cdscalc.valuation.risk import warn_unfit
from cdscalc.valuation.terms import Terms

_STEPS = 14


class Tranches(NamedTuple):
    """The first two have attachments in a first row, and detachments in a second."""

    strikes: Floats
    correlations: Floats
    base_correlation: Floats  # NaN where a tranche is priced at a compound correlation
    coupon: Floats


def calculate(file: Any, options: TrancheOptions, reader: Reader, findings: Findings) -> Result:
    if options.binomial:
        return binomial(file, options, reader, findings)
    source = options.at_most_one("correlation", "base_correlation", "quotes")
    strikes = typed_tranches(options.tranches) if options.tranches else None
    if source is None:
        raise refuse("there is no correlation. Give --correlation, --base-correlation or --quotes.")
    market = load_market(options, reader, findings)
    book, pool = _pool(load_members(file, options, reader, market, findings), market, findings)
    tables: dict[str, Table] = {}
    coupon = book.terms.coupon[0]
    if options.quotes is not None:
        quotes = read_quotes(reader, options.quotes, book.terms, findings)
        curve, tranches, tables["compound"] = _from_quotes(
            pool, quotes, strikes, book.terms, findings
        )
    else:
        flat = options.correlation is not None
        curve = (
            (np.ones(1), np.array([options.correlation]))
            if flat
            else base_correlations(options.base_correlation)
        )
        if strikes is None and flat:
            raise refuse("is missing. Give strikes, like 0-3,3-7.", column="--tranches")
        if strikes is None:
            strikes = np.array([np.append(0, curve[0][:-1]), curve[0]])
        tranches = _on_curve(strikes, curve, np.full(strikes.shape[1], coupon))
    if options.risk:
        hedge = coupon if options.index_coupon is None else options.index_coupon / PER_BP
        priced, risk = _with_risk(book, pool, tranches, hedge, findings)
    else:
        priced, risk = pool.tranches(tranches.strikes, tranches.correlations), {}
    _warn_of_oddities(tranches, priced, findings)
    if tables:
        findings.unused_option("compound", "--quotes gives the compound correlations anyway")
    if options.compound and not tables:
        found = compound_correlations(
            pool, tranches.strikes, priced.par_spread, 0 * tranches.coupon
        )
        tables["compound"] = _compound_table(tranches.strikes, [roots for roots, _ in found])

    factor = priced.outstanding / np.diff(tranches.strikes, axis=0)[0]
    size, upfront = signed_notional(book.terms) * factor, priced.upfront(tranches.coupon)
    days = accrual(book.positions.contracts).days[0]
    results = {
        "attach_pct": pct(tranches.strikes[0]),
        "detach_pct": pct(tranches.strikes[1]),
        **deal_fields(book.terms, len(factor)),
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
        "rates": texts([book.rate_label[0]]).repeat(len(factor)),
    }
    tables = {"results": results, **tables}
    if options.by_name:
        tables["names"] = by_name_table(
            book, pool, tranches.strikes, tranches.correlations, tranches.coupon, findings
        )
    if options.by_name or options.table == "losses":
        tables["losses"] = losses_table(pool, float(tranches.correlations[1, 0]))
    view = partial(show, tables=tables, names=book.terms.size)
    return Result(
        tables, view, partial(charts, pool, tranches.strikes, tranches.correlations, curve)
    )


def _pool(members: Members, market: Market, findings: Findings) -> tuple[Book, Pool]:
    terms, alive = members.names.terms, members.alive
    findings.for_rows(terms.places).warn(
        ~alive & ~terms.own_recovery,
        "recovery",
        lambda row: (
            f"is not given for a defaulted member, so {terms.recovery[row] * 100:g}% is taken."
        ),
    )
    book, gone = price_names(take(members.names, alive), market, findings), members.weight * ~alive
    clock = Clock.of(
        take(book.positions.contracts, slice(1)), book.rates.curves, book.hazards, _STEPS
    )
    settled = float(gone @ (1 - terms.recovery)), float(gone @ terms.recovery)
    probability = clock.default_probability(book.hazards)
    return book, Pool(clock, probability, members.weight[alive], book.recovery, *settled)


def _on_curve(strikes: Floats, curve: tuple[Floats, Floats], coupon: Floats) -> Tranches:
    """Linear between the curve's strikes, and flat beyond them."""
    correlations = np.interp(strikes, *curve)
    return Tranches(strikes, correlations, correlations[1].copy(), coupon)


def _from_quotes(
    pool: Pool, quotes: Quoted, wanted: Floats | None, deal: Terms, findings: Findings
) -> tuple[tuple[Floats, Floats], Tranches, Table]:
    quoted = np.array([quotes.attach, quotes.detach])
    fitted = fit_base_correlations(pool, quotes)
    known = ~np.isnan(fitted)
    curve = quoted[1, known], fitted[known]
    compound = compound_correlations(pool, quoted, quotes.running, quotes.points)
    rootless = np.array([bool(seen) and not len(roots) for roots, seen in compound])
    # Above a gap in the quotes, a tranche has only its compound correlation.
    alone = ~known & (quoted[0] > max([pool.lost, *curve[0]]) + 1e-9)
    for row in np.flatnonzero(alone & rootless):
        raise unattainable(quotes, int(row), "correlation", compound[row][1])
    checks = findings.for_rows(quotes.places)
    checks.warn(rootless, "", "has no compound correlation: no single one gives this quote.")
    checks.warn(alone, "", "has no base correlation, which needs quotes from 0% up without a gap.")
    unused = "reaches the top of the pool, where correlation has no effect, so it is not fitted."
    checks.warn(~known & ~alone & (quoted[1] > pool.lost), "", unused)
    table = _compound_table(quoted, [roots for roots, _ in compound])
    if wanted is not None and known.any():
        same = np.abs(wanted[:, :, None] - quoted[:, None]).max(0) < 1e-12
        own_coupon = same.any(1) & ("coupon" not in deal.present)
        coupon = np.where(own_coupon, quotes.coupon[same.argmax(1)], deal.coupon[0])
        return curve, _on_curve(wanted, curve, coupon), table
    if wanted is not None and not np.array_equal(wanted, quoted):
        message = "other strikes need base correlations, and so quotes from 0% up."
        raise refuse(message, column="--tranches")
    tranches = _on_curve(quoted, curve if known.any() else (np.ones(1), np.zeros(1)), quotes.coupon)
    tranches.base_correlation[~known] = np.nan
    for row in np.flatnonzero(alone):
        tranches.correlations[:, row] = next(iter(compound[row][0]), 0)
    return curve, tranches, table


def _compound_table(strikes: Floats, roots: list[Floats]) -> Table:
    attach, detach = pct(strikes).repeat([len(found) for found in roots], 1)
    return {"attach_pct": attach, "detach_pct": detach, "correlation": np.concatenate(roots)}


def _with_risk(
    book: Book, pool: Pool, tranches: Tranches, coupon: float, findings: Findings
) -> tuple[Slices, Table]:
    """The tranches, and their risks per unit. `coupon` is that of the hedge."""
    strikes, correlations = tranches.strikes, tranches.correlations
    (wider,) = widened_hazards(book, [BASIS_POINT])
    fits = wider.fitted
    warn_unfit(book.terms, "delta", wider.rates[:, -1], findings)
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

    names = book.positions._replace(curve=np.arange(len(fits)))
    after = position_legs(names, book.rates.curves, wider).upfront(coupon, book.recovery)
    index_dv01 = np.average(after - book.legs.upfront(coupon, book.recovery), weights=pool.weight)
    return priced, {
        "delta": ratio(dv01, index_dv01),
        "spread_dv01": dv01 if fits.all() else np.nan * dv01,
        "correlation_risk": recorrelated * np.sign(shift),
    }


def _warn_of_oddities(tranches: Tranches, priced: Slices, findings: Findings) -> None:
    negative = priced.per_unit(np.minimum(priced.expected_loss, priced.protection)) < -1e-7
    oddities = {
        "a negative expected loss, so these base correlations allow an arbitrage.": negative,
        "no notional left, after the defaults so far.": priced.outstanding < 1e-14,
    }
    for message, where in oddities.items():
        if where.any():
            findings.warn(
                message, listed((span_label(*pair) for pair in tranches.strikes.T[where]), "and")
            )

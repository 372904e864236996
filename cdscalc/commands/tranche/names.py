"""Each name's hedge of each tranche, and the distribution of the pool's loss."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats, group, pct
from cdscalc.engine.losses import loss_distribution
from cdscalc.engine.parallel import in_parallel
from cdscalc.engine.risk import BASIS_POINT, position_legs
from cdscalc.engine.tranches import Pool, Slices
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.report import Table
from cdscalc.valuation.book import Book
from cdscalc.valuation.pools import signed_notional, widened_hazards
from cdscalc.valuation.risk import warn_unfit

_MOST_WORK = 70_000  # distinct names times names


def by_name_table(
    book: Book,
    pool: Pool,
    strikes: Floats,
    correlations: Floats,
    coupon: Floats,
    findings: Findings,
) -> Table:
    """At fixed base correlations. Names that are alike are worked out once."""
    count, size = book.terms.size, signed_notional(book.terms) / np.diff(strikes, axis=0)[0]
    (wider,) = widened_hazards(book, [BASIS_POINT])
    warn_unfit(book.terms, "delta", wider.rates[:, -1], findings)
    moved = np.where(wider.fitted, pool.clock.default_probability(wider), pool.probability)
    alike = group(pool.weight, pool.recovery, *pool.probability, moved[-1])
    if len(alike.first) * count > _MOST_WORK:
        raise refuse(
            f"takes at most about 260 different names, and there are {len(alike.first):,}.",
            column="--by-name",
        )

    def value(slices: Slices) -> Floats:
        return slices.protection - coupon * slices.risky_pv01

    def changes(name: int) -> Floats:
        own, weight, recovery = np.arange(count) == name, pool.weight[name], pool.recovery[name]
        bumped = pool._replace(probability=np.where(own, moved, pool.probability))
        lost, recovered = pool.lost + weight * (1 - recovery), pool.recovered + weight * recovery
        rest = Pool(
            pool.clock,
            pool.probability[:, ~own],
            pool.weight[~own],
            pool.recovery[~own],
            lost,
            recovered,
        )
        payout = np.clip(lost, *strikes) - np.clip(pool.lost, *strikes)
        after = value(rest.tranches(strikes, correlations)) if count > 1 else 0
        return np.array([value(bumped.tranches(strikes, correlations)), payout + after]) - value(
            base
        )

    base = pool.tranches(strikes, correlations)
    widening, on_default = np.array(in_parallel(changes, alike.first.tolist()))[alike.of].transpose(
        1, 2, 0
    )
    names = book.positions._replace(curve=np.arange(count))
    cds_dv01 = position_legs(names, book.rates.curves, wider).upfront(
        book.par_spread, book.recovery
    )
    hedge = size[:, None] * widening / cds_dv01
    unhedged = size[:, None] * on_default
    return {
        "attach_pct": pct(strikes[0]).repeat(count),
        "detach_pct": pct(strikes[1]).repeat(count),
        "name": np.tile(book.terms.name.array(), len(size)),
        "delta": base.per_unit((widening / cds_dv01).T).T.ravel(),
        "hedge_notional": book.terms.sign[0] * hedge.ravel(),
        "default_exposure": (unhedged - hedge * (1 - book.recovery)).ravel(),
        "unhedged_default_exposure": unhedged.ravel(),
    }


def losses_table(pool: Pool, correlation: float) -> Table:
    losses, chances = loss_distribution(
        pool.probability[-1], pool.weight * (1 - pool.recovery), correlation
    )
    seen = np.abs(chances) > 1e-15
    return {
        "loss": pool.lost + losses[seen],
        "probability": chances[seen],
        "correlation": np.full(seen.sum(), correlation),
    }

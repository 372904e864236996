"""Moody's binomial expansion: a pool as so many equal, independent names."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from cdscalc.arrays import pct, same_names
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.pools import MOST_MEMBERS, read_names, with_index_roll
from cdscalc.commands.shared.undeclared_views import assumed
from cdscalc.commands.tranche import TrancheOptions
from cdscalc.commands.tranche.strikes import typed_tranches
from cdscalc.conventions.ratings import NOTCHES, rating_of
from cdscalc.errors import flag_of, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.record_columns import MemberColumns
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, take_rows
from cdscalc.valuation.book import Market
from cdscalc.valuation.pools import resolve_members
from cdscalc.valuation.rates import RateCurves
from cdscalc.valuation.tables import one_row

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_FACTORS = (
    1,
    10,
    20,
    40,
    70,
    120,
    180,
    260,
    360,
    610,
    940,
    1350,
    1766,
    2220,
    2720,
    3490,
    4770,
    6500,
    8070,
    10_000,
    10_000,
)
_UNITS, _SCORES = (0, 1, 3, 6, 10, 20), (0, 1, 2, 3, 4, 5)
_UNUSED = (
    "correlation base_correlation quotes compound index_coupon by_name risk curves curve"
    " rates flat_rate spread coupon side notional"
)


def binomial(file: Any, options: TrancheOptions, reader: Reader, findings: Findings) -> Result:
    for option in _UNUSED.split():
        findings.unused_option(option, "the binomial expansion prices nothing")
    if not options.tranches:
        raise refuse("is missing. Give strikes, like 0-5,5-15.", column="--tranches")
    if file is None and not options.names and not options.spreads:
        rows = reader.main(MemberColumns, None, findings)
    else:
        rows = read_names(
            MemberColumns, file, options, reader, Market(RateCurves(), None), findings, MOST_MEMBERS
        )
    rows = with_index_roll(rows)
    (terms, _), weight, alive = resolve_members(rows, findings)
    field, checks = rows, findings.for_rows(rows.places)
    checks.reject(
        ~alive, "defaulted", "the binomial expansion takes only names that are alive. Remove it."
    )
    factors = dict(zip(NOTCHES, _FACTORS, strict=True))
    factor = field.rating.values.map(lambda text: factors.get(rating_of(text) or "", np.nan))
    checks.reject(
        field.rating.given & np.isnan(factor),
        "rating",
        lambda row: (
            f"{quoted(field.rating.values[row])} is on neither scale. Write it like BBB- or Baa3."
        ),
    )
    for column, option in ((field.rating, "default_probability"), (field.industry, "diversity")):
        message = f"is needed for every member, or else {flag_of(option)}."
        checks.reject(~column.given & (getattr(options, option) is None), column.name, message)
    findings.checkpoint()

    units = same_names(field.industry.values).sum(np.minimum(weight / weight.mean(), 1))
    score = np.interp(np.floor(units * 10 + 0.5 + 1e-9) / 10, _UNITS, _SCORES).sum()
    score = score if options.diversity is None else options.diversity
    warf, years = weight @ factor, (terms.maturity[0] - terms.date[0]) / 365
    chance = (
        1 - max(1 - warf / 10_000, 0) ** (years / 10)
        if options.default_probability is None
        else options.default_probability
    )
    chance, names = min(chance * (options.stress or 0), 1), max(math.floor(score + 1e-9), 1)
    count, recovery = np.arange(names + 1), weight @ terms.recovery
    ways = gammaln(names + 1) - gammaln(count + 1) - gammaln(names - count + 1)
    chances = np.exp(ways + xlogy(count, chance) + xlog1py(names - count, -chance))
    attach, detach = typed_tranches(options.tranches)
    lost = np.clip(((1 - recovery) * count[:, None] / names - attach) / (detach - attach), 0, 1)
    shared = one_row(
        warf=warf,
        diversity_score=float(score),
        default_probability=float(chance),
        recovery=recovery,
    )
    shared |= take_rows(terms.table("date maturity"), slice(1))
    results = {
        "attach_pct": pct(attach),
        "detach_pct": pct(detach),
        "expected_loss": chances @ lost,
        "loss_probability": chances @ (lost > 1e-12),
        **{name: value.repeat(len(attach)) for name, value in shared.items()},
    }
    chart = Chart(
        f"Defaults among {names} names",
        "Defaults",
        "%",
        [Series("", count, 100 * chances, "marked")],
    )
    tables = {"results": results, "defaults": {"count": count, "probability": chances}}
    return Result(tables, partial(_show, results=results), lambda: [chart])


def _show(screen: Screen, results: Table) -> None:
    screen.table("Binomial expansion", results, list(results)[:4])
    assumed(screen, results, *list(results)[4:])

"""Both methods for each spread."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import bp, pct, ratio, texts
from cdscalc.commands.clause import ClauseOptions
from cdscalc.commands.clause.columns import ClauseQuoteColumns
from cdscalc.commands.shared.market import load_rates
from cdscalc.commands.shared.undeclared_views import assumed, key_fields, titled
from cdscalc.engine.quotes import flat_hazard
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.models.fields import CLAUSES
from cdscalc.output.wording import counted
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, row_of, take_rows
from cdscalc.valuation.rates import attach_rates
from cdscalc.valuation.terms import resolve_terms, unmatured

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def calculate(file: Any, options: ClauseOptions, reader: Reader, findings: Findings) -> Result:
    to, method = str(options.to), str(options.method)
    rows = reader.main(ClauseQuoteColumns, file, findings)
    terms = unmatured(resolve_terms(rows, findings), findings)
    _, terms, contracts, label, rates = attach_rates(
        terms, load_rates(options, reader, findings), findings
    )
    field, checks = rows.at(terms.places), findings.for_rows(terms.places)
    spread, discount, nothing = field.spread.values, rates.curves, np.zeros(terms.size)
    plain, restructured = terms.recovery, field.restructuring_recovery.values
    count = field.restructuring_ratio.values
    clause = terms.clause.relabel(lambda name: name.removesuffix("14"))
    already = clause.equals("XR") if to == "xr" else clause.equals("MR", "MMR", "R")
    back = "r" if to == "xr" else "xr"
    checks.reject(
        already,
        "clause",
        lambda row: f"is {clause[row]} already. Pass --to {back}, or remove the row.",
    )
    checks.compare_with_unused(
        "clause",
        checks.good,
        *(
            uniform(name, terms.size)
            for name in CLAUSES.choices
            if name.startswith("XR") == (to == "r")
        ),
    )
    blended = (plain + count * restructured) / (1 + count)
    share = count * (1 - restructured) / ((1 + count) * (1 - blended))

    scale, old, new = (
        (1 - share, blended, plain) if to == "xr" else (1 / (1 - share), plain, blended)
    )
    protection = flat_hazard(contracts, discount, spread, nothing, old).legs.upfront(0, old)
    merrill = flat_hazard(contracts, discount, nothing, protection * scale, new).legs.par_spread(
        new
    )
    converted = merrill if method == "merrill" else spread * scale
    message = (
        "has no equivalent by Merrill Lynch's method: the protection would exceed certain default."
    )
    checks.reject(np.isnan(converted), "spread", message)
    checks.warn(np.isnan(merrill), "spread", message)
    results = {
        **terms.table("id? name? date maturity currency recovery"),
        "restructuring_recovery": restructured,
        "restructuring_ratio": count,
        "spread_bp": bp(spread),
        "to": texts([to.upper()]).repeat(terms.size),
        "method": texts([method]).repeat(terms.size),
        "converted_spread_bp": bp(converted),
        "difference_pct": pct(ratio(converted, spread) - 1),
        "restructuring_share": share,
        "blended_recovery": blended,
        "loss_share_spread_bp": bp(spread * scale),
        "merrill_spread_bp": bp(merrill),
        "rates": label.array(),
        **terms.table("clause?"),
    }
    results = take_rows(results, checks.good)
    return Result({"results": results}, partial(show, results=results))


def show(screen: Screen, results: Table) -> None:
    spreads = "loss_share_spread_bp merrill_spread_bp"
    if row_count(results) != 1:
        shown = f"{key_fields(results)} spread_bp {spreads} restructuring_share"
        screen.table(counted(row_count(results), "spread"), results, shown)
        assumed(screen, results, "to", "date", "rates")
        return
    row = row_of(results)
    sections = {
        "Assumed": "date maturity recovery restructuring_recovery restructuring_ratio rates",
        "Result": f"spread_bp {spreads} blended_recovery restructuring_share",
    }
    screen.panel(titled("Restructuring clause", row), row, sections)
    old, new = ("with", "without")[:: 1 if row["to"] == "XR" else -1]
    screen.say(
        f"{row['spread_bp']:,.2f}bp {old} restructuring is {row['converted_spread_bp']:,.2f}bp"
        f" {new}, by the {row['method']} method"
    )

"""clause: a spread with restructuring as one without, and back."""

from __future__ import annotations

from typing import Any

import numpy as np

from cdscalc.arrays import ratio, texts
from cdscalc.calculators.common import attach_rates, bp, contracts_of, fields_of, pct
from cdscalc.engine.quotes import flat_hazard
from cdscalc.inputs.rates import RateBook
from cdscalc.inputs.reading import read_main
from cdscalc.inputs.run import Run
from cdscalc.inputs.terms import reject_matured, resolve_terms
from cdscalc.interface import strategies
from cdscalc.report import Report, take_rows

_TERMS = (
    "id? name? date maturity currency recovery restructuring_recovery restructuring_ratio spread"
)


def calculate(run: Run, file: Any) -> Report:
    to, method = run.get(strategies.TO_CLAUSE), run.get(strategies.METHOD)
    rows = read_main(run, file)
    resolve_terms(rows)
    reject_matured(rows)
    discount = attach_rates(rows, RateBook(run)).curves
    contracts, spread, nothing = contracts_of(rows), rows["spread"], np.zeros(len(rows))
    plain, restructured, count = (
        rows["recovery"],
        rows["restructuring_recovery"],
        rows["restructuring_ratio"],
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
    rows.reject(np.isnan(converted), "spread", message)
    rows.warn(np.isnan(merrill), "spread", message)
    results = {
        **fields_of(rows, *_TERMS.split()),
        "to": texts([to.upper()]).repeat(len(rows)),
        "method": texts([method]).repeat(len(rows)),
        "converted_spread_bp": bp(converted),
        "difference_pct": pct(ratio(converted, spread) - 1),
        "restructuring_share": share,
        "blended_recovery": blended,
        "loss_share_spread_bp": bp(spread * scale),
        "merrill_spread_bp": bp(merrill),
        "rates": rows["rates"],
    }
    return run.report({"results": take_rows(results, ~rows.bad)})

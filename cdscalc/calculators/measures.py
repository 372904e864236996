"""CDSW's four risk measures as money, for rows of quotes or trades."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.calculators.common import exposure
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.discount import Rates
from cdscalc.engine.risk import Positions, default_exposure, risk
from cdscalc.inputs.rows import Rows
from cdscalc.interface.options import RISK
from cdscalc.report import Table


def risk_fields(
    rows: Rows, positions: Positions, quotes: CreditQuotes, rates: Rates, upfront: Floats
) -> Table:
    """Nothing under --no-risk."""
    if not rows.run.flag(RISK):
        return {}
    measures = risk(positions, quotes, rates, upfront)._asdict()
    for name, values in measures.items():
        warn_unfit(rows, name, values)
    measures["default_exposure"] = default_exposure(positions, quotes, upfront)
    size = exposure(rows)
    return {name: size * values for name, values in measures.items()}


def warn_unfit(rows: Rows, name: str, values: Floats) -> None:
    rows.warn(np.isnan(values), name, "has no figure: the curve no longer fits once it is moved.")

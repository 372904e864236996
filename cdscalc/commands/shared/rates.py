"""The interest rates that the options name."""

from __future__ import annotations

import os
from collections.abc import Sequence

from cdscalc.conventions.rates import RateCurve
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.options import Discounting
from cdscalc.reading.reader import Reader
from cdscalc.valuation.rates import RateCurves


def load_rates(
    options: Discounting,
    reader: Reader,
    findings: Findings,
    more: Sequence[RateCurve] = (),
    of_tape: Sequence[RateCurve] = (),
) -> RateCurves:
    """Those of the options or CDSCALC_RATES, and `more` from other files, outrank the tape's."""
    sources = options.rates
    if (sources or more) and options.flat_rate is not None:
        raise refuse("cannot be used with rate files. Give one.", column="--flat-rate")
    if not sources and not more and options.flat_rate is None:
        sources = tuple(filter(None, os.environ.get("CDSCALC_RATES", "").split(os.pathsep)))
    if not sources:
        return RateCurves(more, options.flat_rate, of_tape)
    from cdscalc.reading.rates import read_rates  # one quote on a flat rate needs no reader

    curves = [curve for source in sources for curve in read_rates(reader, source, findings)]
    return RateCurves([*curves, *more], options.flat_rate, of_tape)

"""The credit events of --defaults, matched to the trades."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, same_names
from cdscalc.commands.pnl import PnlOptions
from cdscalc.commands.pnl.columns import CreditEventColumns
from cdscalc.days import NO_DATE
from cdscalc.errors import quoted, suggestion
from cdscalc.findings import Findings
from cdscalc.reading.reader import Reader
from cdscalc.valuation.rewriting import warn_of_near_names
from cdscalc.valuation.terms import Terms


class Events(NamedTuple):
    """A row for each trade, with NO_DATE and NaN if its name has not defaulted."""

    date: Ints
    final_price: Floats


def read_events(terms: Terms, options: PnlOptions, reader: Reader, findings: Findings) -> Events:
    events = Events(date=np.full(terms.size, NO_DATE), final_price=np.full(terms.size, np.nan))
    if options.defaults is None:
        return events
    rows = _past_events(
        reader.file(CreditEventColumns, options.defaults, findings), terms, findings
    )
    names, seniorities = rows.name.values, rows.seniority.values
    # A row for any seniority is blank there, so it sorts first and a row for one overwrites it.
    for row in sorted(range(len(rows)), key=lambda row: seniorities[row]):
        is_hit = terms.name.named(names[row])
        if seniorities[row]:
            is_hit = is_hit & terms.seniority.equals(seniorities[row])
        events.date[is_hit] = rows.event_date.values[row]
        events.final_price[is_hit] = rows.final_price.values[row]
        warn_of_near_names(names[row], terms, findings)
    findings.for_rows(terms.places).reject(
        terms.name.named(*names.present()) & (events.date == NO_DATE) & terms.is_live,
        "seniority",
        "has no final price in --defaults, although its name has defaulted. Add one.",
    )
    return events


def _past_events(rows: CreditEventColumns, terms: Terms, findings: Findings) -> CreditEventColumns:
    """Check the file, and keep the events up to the valuation date."""
    checks, names = findings.for_rows(rows.places), rows.name.values
    checks.reject_repeats(same_names(names, rows.seniority.values), "name")
    is_future = rows.event_date.values > terms.date[0]
    checks.warn(is_future, "event_date", "is after the valuation date, and is not used.")
    checks.warn(
        ~names.named(*terms.name.present()),
        "name",
        lambda row: (
            f"no trade is on {quoted(names[row])}.{suggestion(names[row], terms.name.values)}"
            " For a member of an index, use settle."
        ),
    )
    return rows.take(~is_future)

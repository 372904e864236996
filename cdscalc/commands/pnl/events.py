"""The credit events of --defaults, matched to the trades."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Ints, same_names
from cdscalc.commands.pnl import PnlOptions
from cdscalc.commands.pnl.columns import CreditEventColumns
from cdscalc.conventions.indices import is_index
from cdscalc.days import NO_DATE
from cdscalc.errors import quoted, suggestion
from cdscalc.findings import Findings, RowChecks
from cdscalc.reading.reader import Reader
from cdscalc.spelling.indices import index_name
from cdscalc.valuation.rewriting import warn_of_near_names
from cdscalc.valuation.terms import Terms


class Events(NamedTuple):
    """The first two have a row for each trade, with NO_DATE and NaN unless its name defaulted."""

    date: Ints
    final_price: Floats
    of_members: CreditEventColumns | None = None  # the rows that name an index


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
    return events._replace(of_members=rows.take(rows.index.given))


def _past_events(rows: CreditEventColumns, terms: Terms, findings: Findings) -> CreditEventColumns:
    """Check the file, and keep the events up to the valuation date."""
    checks, names = findings.for_rows(rows.places), rows.name.values
    checks.reject_repeats(same_names(names, rows.seniority.values, rows.index.values), "name")
    _check_members(rows, checks)
    findings.checkpoint()
    is_future = rows.event_date.values > terms.date[0]
    checks.warn(is_future, "event_date", "is after the valuation date, and is not used.")
    checks.warn(
        ~names.named(*terms.name.present()) & ~rows.index.given,
        "name",
        lambda row: (
            f"no trade is on {quoted(names[row])}.{suggestion(names[row], terms.name.values)}"
            " For a member of an index, name that in a column index."
        ),
    )
    return rows.take(~is_future)


def _check_members(rows: CreditEventColumns, checks: RowChecks) -> None:
    names, indices = rows.name.values, rows.index.values
    checks.reject(
        is_index(names),
        "name",
        "is an index, which cannot default whole. Name the member, and put this in a column index.",
    )
    has_series = indices.map(lambda index: getattr(index_name(index), "series", 0), bool)
    checks.reject(
        rows.index.given & ~has_series,
        "index",
        lambda row: f"{quoted(indices[row])} is not a series of an index. Write it like CDX HY 45.",
    )
    checks.reject(
        rows.auction_date.given & (rows.auction_date.values < rows.event_date.values),
        "auction_date",
        "is before the event_date. Check both.",
    )
    first = same_names(names, rows.seniority.values).leader
    for column in (rows.event_date, rows.final_price):
        checks.reject(
            (column.values != column.values[first]) & checks.good,
            column.name,
            lambda row: f"differs from that on line {rows.places.lines[first[row]]}. Correct one.",
        )

"""Which rows of DTCC's reports are new trades that stand, and which row last restated each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Ints, Labels, first_that_holds
from cdscalc.formats.dtcc import Reports

_AMENDMENTS = ("CORR", "MODI", "EROR", "REVI")  # corrected, modified, cancelled and revived
_CORRECTING_EVENTS = ("", "TRAD")  # A MODI for any other event reports what befell a trade later.
_LONGEST_CHAIN = 100  # of amendments; a longer one is a loop


class Live(NamedTuple):
    first: Ints  # the row that reported each live new trade
    last: Ints  # the row that last restated it
    reasons: Labels  # for every row, why it is not one of `first`


def live_trades(reports: Reports) -> Live:
    """The new trades that still stand once every amendment is applied, in the order reported."""
    action, event = reports.text("action"), reports.text("event")
    is_unreadable = (reports.id == b"") | action.equals("")
    is_first, parent = _links(reports, ~is_unreadable)
    is_amendment = is_first & action.equals(*_AMENDMENTS)
    is_trade = is_first & action.equals("NEWT") & event.equals("TRAD")

    rows = np.flatnonzero(is_amendment)
    # Reports of the same moment go by their ids, which are numbers of any length.
    ids = reports.id[rows]
    rows = rows[np.lexsort((ids, np.strings.str_len(ids), reports.reported[rows]))]
    origin = _origins(rows, parent, action.equals("NEWT"))
    is_applied = is_trade[origin]
    fates = _apply(reports, rows[is_applied], origin[is_applied])
    is_orphan = np.zeros(len(is_trade), bool)
    is_orphan[rows[~is_applied]] = True

    reasons = first_that_holds(
        {
            "unreadable row": is_unreadable,
            "repeated row": ~is_first,
            "amends no new trade in these files": is_orphan,
            "cancellation": action.equals("EROR"),
            "later event in the life of a trade": fates.is_later_event,
            "amendment, applied to its trade": is_amendment,
            "cancelled trade": fates.is_cancelled,
            "exercise": event.equals("EXER"),
            "novation": event.equals("NOVA"),
            "termination": event.equals("ETRM") | action.equals("TERM"),
            "other event": ~is_trade,
        }
    )
    first = np.flatnonzero(reasons.equals(""))
    return Live(first=first, last=fates.latest[first], reasons=reasons)


def _links(reports: Reports, is_readable: Bools) -> tuple[Bools, Ints]:
    """Which rows are the first with their id, and the row that each one names, or else itself."""
    readable = np.flatnonzero(is_readable)
    ids, first = np.unique(reports.id[readable], return_index=True)
    is_first = np.zeros(len(is_readable), bool)
    is_first[readable[first]] = True
    parent = np.arange(len(is_readable))
    if len(ids):
        naming = np.flatnonzero(reports.original != b"")
        position = np.searchsorted(ids, reports.original[naming]).clip(max=len(ids) - 1)
        is_found = ids[position] == reports.original[naming]
        parent[naming[is_found]] = readable[first[position[is_found]]]
    return is_first, parent


def _origins(rows: Ints, parent: Ints, is_new: Bools) -> Ints:
    """An amendment may name another amendment, rather than the trade."""
    for _ in range(_LONGEST_CHAIN):
        earlier = np.where(is_new[rows], rows, parent[rows])
        if (earlier == rows).all():
            break
        rows = earlier
    return rows


class _Fates(NamedTuple):
    """A row for each of the reports'."""

    latest: Ints  # the row that last restated it
    is_cancelled: Bools
    is_later_event: Bools


def _apply(reports: Reports, amendments: Ints, trades: Ints) -> _Fates:
    """Once a novation or a credit event has altered a trade, no later row is of it as dealt."""
    count = len(reports.id)
    fates = _Fates(np.arange(count), np.zeros(count, bool), np.zeros(count, bool))
    actions = reports.text("action").take(amendments).array().tolist()
    corrects = reports.text("event").take(amendments).equals(*_CORRECTING_EVENTS).tolist()
    altered: set[int] = set()
    rows = zip(amendments.tolist(), trades.tolist(), actions, corrects, strict=True)
    for row, trade, action, is_correction in rows:
        if action in ("EROR", "REVI"):
            fates.is_cancelled[trade] = action == "EROR"
        if action == "MODI" and not is_correction:
            altered.add(trade)
        if trade in altered:
            fates.is_later_event[row] = True
        elif action != "EROR":
            fates.latest[trade] = row
    return fates

"""What is in doubt about a level from the tape, for the trades that it prices."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools, Ints, Labels
from cdscalc.days import iso
from cdscalc.engine.reported_cash import FIRM_TRADES
from cdscalc.engine.traded_levels import NEVER, Family
from cdscalc.traded.families import FamilyGrid
from cdscalc.traded.judging import FAR_FROM_OTHERS, Judged

# A factor so low, or a fall so large, needs more reports than others do.
_LOW_FACTOR = 0.8
_LARGE_FALL = 0.05
_MANY_REPORTS = 10


def cautions(grid: FamilyGrid, family: Family, judged: Judged, traded_on: Ints) -> Labels:
    """For each day and contract, row after row. Of several, the gravest is given."""
    texts = np.full(grid.shape, "", object)
    days = np.arange(grid.shape[0])

    doubted = grid.medians(np.where(judged.flag.equals(FAR_FROM_OTHERS), judged.spread, np.nan))
    for contract in np.flatnonzero(~np.isnan(doubted[-1]) & (traded_on[-1] < days[-1])):
        texts[-1, contract] = (
            f"the day's few trades, at {doubted[-1, contract] * 1e4:,.2f}bp, are far from other"
            " days and maturities, and are not used. If they are right, give that quote."
        )

    for day, contract in np.argwhere(_has_weak_factor(grid, family)):
        count = grid.agreeing_reports[day, contract]
        texts[day, contract] = (
            f"its factor of {grid.factor[day, contract]:g} rests on {count} of the reports, and is"
            f" not what other reports of {grid.name} suggest. Check it, or fetch more days."
        )

    last_default = np.maximum.accumulate(np.where(family.has_new_version.any(1), days, NEVER))
    trades = np.cumsum(family.trades, axis=0)
    trades_before = (trades - family.trades)[last_default]
    trades_since = trades - trades_before
    was_there = (last_default != NEVER)[:, None] & (trades_before > 0)
    is_in_doubt = (trades_since == 0) | ((trades_since < FIRM_TRADES) & (grid.factor == 1))
    for day, contract in np.argwhere(was_there & is_in_doubt):
        doubt = "this one has not traded since. It keeps its old factor and level until it does."
        if trades_since[day, contract]:
            doubt = "only one or two reports since say that this one did not. Check its factor."
        default_day = iso(grid.dates[last_default[day]])
        texts[day, contract] = (
            f"a series of {grid.name} had lost a member on {default_day}, and {doubt}"
        )
    return Labels.of(texts.ravel().tolist())


def _has_weak_factor(grid: FamilyGrid, family: Family) -> Bools:
    """Few reports give it, and something speaks against it."""
    has_lost_members = grid.factor < 1
    others_have = has_lost_members.sum(1, keepdims=True) > has_lost_members
    is_older = np.arange(grid.shape[1]) < family.on_the_run[:, None]
    is_unlike_others = np.where(has_lost_members, ~others_have, others_have & is_older)
    is_disputed = is_unlike_others | (grid.dissenting_reports > 0)
    highest = np.fmax.reduce(grid.factor, axis=0)
    is_extreme = (grid.factor < _LOW_FACTOR) | (highest - grid.factor > _LARGE_FALL)
    needed = np.select([is_extreme, is_disputed], [_MANY_REPORTS, FIRM_TRADES], 0)
    return np.asarray(~np.isnan(grid.factor) & (grid.agreeing_reports < needed))

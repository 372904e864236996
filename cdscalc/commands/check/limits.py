"""Limits on the net position in each currency: by name, tenor, or any column of the trades."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Groups, Labels, same_names
from cdscalc.commands.check.audit import Audit
from cdscalc.commands.check.columns import RiskLimitColumns
from cdscalc.commands.check.loading import Loaded
from cdscalc.commands.check.measures import ANY_TENOR, dv01s_by_tenor, measures_of
from cdscalc.conventions.indices import is_index
from cdscalc.engine.mismatches import excess_over
from cdscalc.errors import listed, quoted, suggestion
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import squeeze
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades, Valued

_RULE = "limit-breach"
_EACH = "*"
_LIMITED_TERMS = ("seniority", "clause", "contract", "side")


class Key(NamedTuple):
    """A column that both the limits and the trades have."""

    of_limits: Labels
    of_trades: Labels


class Positions(NamedTuple):
    """The trades, netted by currency and some keys. The labels have a row for each position."""

    groups: Groups
    currency: Labels
    keys: Mapping[str, Labels]


def check_limits(
    limits: RiskLimitColumns | None,
    trades: Trades,
    valued: Valued | None,
    loaded: Loaded,
    audit: Audit,
) -> None:
    if limits is None:
        audit.skip(_RULE, "There are no --limits.")
        return
    if loaded.why_unvalued:
        valued = None
    keys = _shared_keys(limits, trades, loaded.trades_by_file, audit)
    _reject_unclear_limits(limits, keys, audit)
    measures = measures_of(trades.terms, valued, set(limits.measure.values.present()), audit)
    dv01s = {}
    if limits.tenor.given.any():
        dv01s = dv01s_by_tenor(trades.terms, valued, loaded.market, audit)
    with_series = keys["name"]._replace(of_trades=_with_series(trades.terms, limits.name.values))
    as_named = cache(partial(_netted, trades.terms.currency, keys))
    by_series = cache(partial(_netted, trades.terms.currency, keys | {"name": with_series}))

    for row in range(len(limits)):
        headers = tuple(header for header, key in keys.items() if key.of_limits[row])
        index = index_name(limits.name.values[row])
        positions = (as_named if index and not index.series else by_series)(headers)
        is_limited = _limited_positions(limits, row, keys, positions, audit)
        if limits.tenor.values[row]:
            figures = _limited_tenors(limits, row, dv01s, audit)
        else:
            figures = {ANY_TENOR: measures[limits.measure.values[row]]}
        for tenor, figure in figures.items():
            total = np.where(is_limited, positions.groups.sum(figure), 0)
            if np.isnan(total).any():
                reason = loaded.why_unvalued or "Some limited names cannot be valued."
                audit.skip(_RULE, reason, warn=True)
            _report_breaches(limits, row, tenor, positions, total, audit)


def _shared_keys(
    limits: RiskLimitColumns, trades: Trades, trades_by_file: Sequence[Trades], audit: Audit
) -> dict[str, Key]:
    """By their headers in the file of limits."""
    keys = {"name": Key(of_limits=limits.name.values, of_trades=trades.terms.name)}
    for header, read_cells in limits.unused.items():
        column = _users_column(trades_by_file, header, audit) or _text_field(trades, header)
        if column is not None:
            keys[header] = Key(of_limits=read_cells(), of_trades=column)
            audit.input_log.use(header)
    return keys


def _with_series(terms: Terms, limited: Labels) -> Labels:
    """A trade that names no series joins its maturity's, if a trade or a limit names that."""
    names = terms.name
    if not is_index(names).any():
        return names
    contracts = terms.indices
    for name in (*names.present(), *limited.present()):
        index = index_name(name)
        if index and index.series:
            joins = contracts.are_of(index) & ~names.named(name)
            names = names.replace(joins, Labels.filled(name, terms.size))
    return names


def _users_column(trades_by_file: Sequence[Trades], header: str, audit: Audit) -> Labels | None:
    """Whatever its case and spacing. It is blank for the trades of a file that lacks it."""
    columns = []
    is_in_some_file = False
    for trades in trades_by_file:
        column = Labels.filled("", trades.terms.size)
        for spelling in trades.others:
            if squeeze(spelling) == squeeze(header):
                column = trades.other(spelling)
                is_in_some_file = True
                audit.input_log.use(spelling)
        columns.append(column)
    return Labels.joined(columns) if is_in_some_file else None


def _text_field(trades: Trades, header: str) -> Labels | None:
    values = trades.by_name()
    for name in (*_LIMITED_TERMS, *trades.details):
        column = values[name]
        if squeeze(name) == squeeze(header) and isinstance(column, Labels):
            return column
    return None


def _reject_unclear_limits(limits: RiskLimitColumns, keys: Mapping[str, Key], audit: Audit) -> None:
    findings = audit.for_supporting_file()
    checks = findings.for_rows(limits.places)
    has_no_key = np.all([key.of_limits.equals("") for key in keys.values()], axis=0)
    checks.reject(
        has_no_key & ~limits.tenor.given,
        "name",
        "is blank. Give a name or *, a tenor, or a column that the trades have.",
    )
    is_dv01 = limits.measure.values.equals("spread_dv01")
    checks.reject(limits.tenor.given & ~is_dv01, "tenor", "limits only spread_dv01.")
    findings.checkpoint()


def _netted(currency: Labels, keys: Mapping[str, Key], headers: tuple[str, ...]) -> Positions:
    columns = {header: keys[header].of_trades for header in headers}
    groups = same_names(*columns.values(), currency)
    return Positions(
        groups=groups,
        currency=currency.take(groups.first),
        keys={header: column.take(groups.first) for header, column in columns.items()},
    )


def _limited_positions(
    limits: RiskLimitColumns, row: int, keys: Mapping[str, Key], positions: Positions, audit: Audit
) -> Bools:
    """Those to which one row of the limits applies."""
    is_limited = np.ones(len(positions.groups.first), bool)
    if currency := limits.currency.values[row]:
        is_limited &= positions.currency.equals(currency)
    for header, column in positions.keys.items():
        wanted = keys[header].of_limits[row]
        if wanted == _EACH:
            continue
        matches = column.named(wanted)
        if not matches.any():
            message = f"no trade is on {quoted(wanted)}.{suggestion(wanted, column.values)}"
            audit.warnings.append(limits.places.problem(row, header, message, rule=""))
        is_limited &= matches
    return is_limited


def _limited_tenors(
    limits: RiskLimitColumns, row: int, dv01s: Mapping[str, Floats], audit: Audit
) -> Mapping[str, Floats]:
    wanted = limits.tenor.values[row]
    if wanted == _EACH:
        limited = dv01s
    else:
        spellings = (wanted, wanted.upper(), ANY_TENOR)
        limited = {tenor: dv01 for tenor, dv01 in dv01s.items() if tenor in spellings}
    if not limited:
        message = f"no curve has a pillar {quoted(wanted)}, only {listed(dv01s, 'and')}."
        audit.warnings.append(limits.places.problem(row, "tenor", message, rule=""))
    return limited


def _report_breaches(
    limits: RiskLimitColumns,
    row: int,
    tenor: str,
    positions: Positions,
    total: Floats,
    audit: Audit,
) -> None:
    limit = limits.limit.values[row]
    excess = excess_over(total, limit)
    for position in np.flatnonzero(excess).tolist():
        message = (
            f"{limits.measure.values[row]} is {total[position]:z,.2f}"
            f" {positions.currency[position]}, beyond the limit of {limit:,.2f} by"
            f" {excess[position]:,.2f}."
        )
        labels = [*(column[position] for column in positions.keys.values()), tenor]
        holder = " ".join(label for label in labels if label)
        audit.problems.append(limits.places.problem(row, holder, message, _RULE))

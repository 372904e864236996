"""Sums over trades, by currency and by any other columns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Array, Groups, Ints, Labels, group
from cdscalc.errors import quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.report import Table
from cdscalc.spelling.text import name_key, squeeze
from cdscalc.valuation.trades import Trades

_ALWAYS = ("seniority", "clause", "contract", "book", "counterparty")


class Grouping(NamedTuple):
    groups: Groups
    keys: Table  # a row per group

    def totals(self, results: Table, summed: Iterable[str], findings: Findings) -> Table:
        groups = self.groups
        totals = self.keys | {"trades": np.bincount(groups.of, minlength=len(groups.first))}
        for name in (name for name in summed if name in results):
            known = ~np.isnan(results[name])
            totals[name] = groups.sum(np.where(known, results[name], 0))
            if not known.all():
                totals[name][groups.sum(known) == 0] = np.nan
                if known.any():
                    count = (~known).sum()
                    findings.warn(
                        f"the total of {name} leaves out {count:,} trades that have none."
                    )
        return totals


def group_trades(
    trades: Trades, results: Table, names: Sequence[str], findings: Findings
) -> Grouping:
    """`names` are those of --group-by: fields of the results, or the user's own columns."""
    columns = dict(trade_column(trades, results, name, "--group-by") for name in names)
    for header in columns:
        findings.input_log.use(header)
        if header in _ALWAYS and header not in trades.terms.present and not any(columns[header]):
            raise refuse(f"no trade has a {header}. Add that column.", column="--group-by")
    columns.pop("currency", None)
    groups = group(trades.terms.currency.codes, *map(_codes, columns.values()))
    keys = {"currency": trades.terms.currency.take(groups.first).array()}
    return Grouping(groups, keys | {name: values[groups.first] for name, values in columns.items()})


def trade_column(trades: Trades, results: Table, name: str, flag: str) -> tuple[str, Array]:
    """The header and the values of the column that a user means."""
    choices = {squeeze(header): header for header in (*trades.others, *results, *_ALWAYS)}
    header = choices.get(squeeze(name)) or choices.get(squeeze(name) + "bp")
    if header is None:
        message = f"there is no column {quoted(name)}.{suggestion(name, choices.values())}"
        raise refuse(message, column=flag)
    if header in results:
        return header, results[header]
    return header, (trades.by_name()[header] if header in _ALWAYS else trades.other(header)).array()


def _codes(values: Array) -> Ints:
    if values.dtype.kind == "O":
        return Labels.of(values.tolist()).relabel(name_key).codes
    return group(values.view(np.int64) if values.dtype.kind == "M" else values).of

"""Each counterparty's netting and collateral terms."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, same_names, take
from cdscalc.commands.exposure import ExposureOptions
from cdscalc.commands.exposure.columns import AgreementColumns
from cdscalc.engine.netting_sets import Security
from cdscalc.errors import quoted, suggestion
from cdscalc.findings import Findings, RowChecks
from cdscalc.reading.reader import Reader
from cdscalc.spelling.text import name_key
from cdscalc.valuation.trades import Trades


class Agreements(NamedTuple):
    nets: Bools
    security: Security
    spread: Floats  # the counterparty's own; like its recovery, NaN if it is not given
    recovery: Floats


def read_agreements(
    first_trades: Trades, options: ExposureOptions, reader: Reader, findings: Findings
) -> Agreements:
    """One for each row of the results, which is given by its first trade."""
    names = first_trades.label("counterparty")
    checks = findings.for_rows(first_trades.terms.places)
    threshold = np.inf if options.threshold is None else options.threshold
    if options.counterparties is None:
        agreements = _usual(first_trades.terms.size, threshold)
    else:
        rows = reader.file(AgreementColumns, options.counterparties, findings)
        stated = _stated(rows, threshold, findings)
        agreements = take(stated, _matched(names, rows.counterparty.values, checks))

    # An amount is in one currency, and cannot be shared among several rows of results.
    security = agreements.security
    has_amounts = _holds_any(security) | (security.has_margin_calls & (security.threshold != 0))
    message = (
        "has amounts held or a threshold, but trades in several currencies or groups."
        " Pass --fx, and no --group-by."
    )
    checks.reject(same_names(names).repeated & has_amounts, "counterparty", message)
    findings.checkpoint()
    return agreements


def _usual(count: int, threshold: float) -> Agreements:
    nothing, unknown = np.zeros(count), np.full(count, np.nan)
    security = Security(
        np.full(count, float(threshold)), collateral=nothing, initial_margin=nothing
    )
    return Agreements(
        nets=np.ones(count, bool), security=security, spread=unknown, recovery=unknown
    )


def _stated(rows: AgreementColumns, usual_threshold: float, findings: Findings) -> Agreements:
    checks = findings.for_rows(rows.places)
    checks.reject_repeats(same_names(rows.counterparty.values), "counterparty")
    nets = rows.netting.values.equals("yes")
    security = Security(
        threshold=np.where(rows.threshold.given, rows.threshold.values, usual_threshold),
        collateral=rows.collateral.values,
        initial_margin=rows.initial_margin.values,
    )
    message = "is no, so there can be no threshold, collateral or initial margin."
    checks.reject(~nets & (security.has_margin_calls | _holds_any(security)), "netting", message)
    return Agreements(nets, security, spread=rows.spread.values, recovery=rows.recovery.values)


def _holds_any(security: Security) -> Bools:
    return np.asarray((security.collateral != 0) | (security.initial_margin != 0))


def _matched(names: Labels, listed: Labels, checks: RowChecks) -> Ints:
    """The row of --counterparties for each name. One that has none is rejected."""
    row_of = {name_key(name): row for row, name in enumerate(listed.array())}
    rows = names.map(lambda name: row_of.get(name_key(name), -1), np.int64)

    def fault(row: int) -> str:
        cure = suggestion(names[row], listed.values) or " Add it."
        return f"{quoted(names[row])} is not in --counterparties.{cure}"

    checks.reject(rows < 0, "counterparty", fault)
    return rows

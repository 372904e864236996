"""Every rule on every file."""

from __future__ import annotations

from functools import partial
from typing import Any

from cdscalc.arrays import texts
from cdscalc.commands.check import CheckOptions
from cdscalc.commands.check.amounts import check_marks, check_upfronts
from cdscalc.commands.check.audit import Audit
from cdscalc.commands.check.columns import RiskLimitColumns
from cdscalc.commands.check.limits import check_limits
from cdscalc.commands.check.loading import load
from cdscalc.commands.check.market_data import check_curves, value_what_can_be
from cdscalc.commands.check.rules import ERROR, RULES
from cdscalc.commands.check.terms import check_terms
from cdscalc.commands.check.view import show, show_rules
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.options import Saving
from cdscalc.models.record import declared
from cdscalc.reading.reader import Reader
from cdscalc.report import Result
from cdscalc.spelling.text import one_or_several


def calculate(file: Any, options: CheckOptions, reader: Reader, findings: Findings) -> Result:
    if options.list_rules:
        for option in options.model_fields_set - {"list_rules", *declared(Saving), "config"}:
            findings.unused_option(option, "--list-rules checks nothing")
        levels, descriptions = map(texts, zip(*RULES.values(), strict=True))
        rules = {"rule": texts(RULES), "severity": levels, "description": descriptions}
        return Result({"results": rules}, partial(show_rules, rules=rules))
    sources = one_or_several(file)
    if file is None or not sources:
        raise refuse("there is nothing to check. Give one or more files.")
    limits = (
        None if options.limits is None else reader.file(RiskLimitColumns, options.limits, findings)
    )
    audit = Audit(options.ignore, options.tolerance or 0, findings.input_log)
    loaded = load(sources, options, reader, audit)
    check_curves(loaded, audit)
    if loaded.trades is None:
        audit.skip_trade_rules()
        for option in {*reader.fills, "limits"} - {"date"}:
            findings.unused_option(option, "there are no trades")
    else:
        check_terms(loaded.trades, audit)
        valued = value_what_can_be(loaded, loaded.trades, audit)
        check_upfronts(loaded.trades, valued, loaded.market.rates, audit)
        check_marks(loaded.trades, valued, loaded.why_unvalued, audit)
        check_limits(limits, loaded.trades, valued, loaded.market, loaded.why_unvalued, audit)
    audit.settle_columns()
    findings.warnings += [warning for warning in audit.warnings if warning.rule not in RULES]
    tables = audit.tables(reader.inputs)
    severities = set(tables["results"]["severity"])
    failed = bool(severities) if options.strict else ERROR in severities
    return Result(
        tables,
        partial(show, tables=tables, seen=loaded.seen, others=len(set(findings.warnings))),
        ok=not failed,
    )

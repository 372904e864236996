"""One run of any command: calculate, gather the findings, and write the files asked for."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import texts
from cdscalc.commands import find
from cdscalc.commands.config import Config
from cdscalc.errors import InputError, Problem
from cdscalc.findings import Findings, in_order
from cdscalc.input_log import InputLog
from cdscalc.models.options import KeepGoing, Options, Plotting
from cdscalc.models.record import declared
from cdscalc.reading.reader import Reader
from cdscalc.report import Report, Result, Table, row_count

# These only label a row, unless something has a use for them.
_LABELS = ("id", "name", "book", "counterparty", "red_code", "clause", "trade_date")


class Request(NamedTuple):
    command: str
    options: Options
    file: Any
    fills: Mapping[str, Any]  # the options that stand for columns, as they were given
    fillable: Collection[str]
    typed: Collection[str]  # the options that did not come from `config`
    config: Config
    notes: Sequence[Problem]


def run(request: Request) -> Report:
    name, options, config = request.command, request.options, request.config
    plot = options.plot if isinstance(options, Plotting) else None
    output, plot = (None if path is None else os.fspath(path) for path in (options.output, plot))
    if saves := output is not None or plot is not None:
        from cdscalc.output import saving

        saving.check_targets(output, plot, junit="junit" in find(name).formats)
    findings = Findings(keep_going=isinstance(options, KeepGoing) and options.keep_going)
    reader = Reader(options, request.fills, request.fillable, config.columns)
    result = _calculated(request, reader, findings)
    idle = _idle_options(request, result.tables, findings.input_log)
    warnings = (*request.notes, *findings.input_log.warnings(), *findings.warnings, *idle)

    # Inside, columns are read-only and may be shared. The caller gets its own.
    tables = {
        title: {field: np.require(column, requirements="W") for field, column in table.items()}
        for title, table in result.tables.items()
    }
    report = Report(name, tables, list(dict.fromkeys(map(str, warnings))))
    if config.path:
        findings.input_log.assumed["", "config"] = {config.path: row_count(report.results)}
    report.assumptions, report.config = findings.input_log.table(), config.path
    report.inputs, report.view, report.charts = reader.inputs, result.view, result.charts
    report.skipped, report.strict = in_order(findings.problems), options.strict
    report.ok = result.ok and not report.skipped and not (options.strict and report.warnings)
    if findings.keep_going:
        tables["rejected"] = _rejected(report.skipped)
    if saves:
        saving.save(report, output, plot, options.table)
    return report


def _calculated(request: Request, reader: Reader, findings: Findings) -> Result:
    """A column that was not understood may be the cause of any error, so it is named beside it."""
    room = import_module(f"cdscalc.commands.{request.command.replace('-', '_')}.calculate")
    try:
        result: Result = room.calculate(request.file, request.options, reader, findings)
        findings.checkpoint()
        reader.finish(findings)
    except InputError as error:
        whole = InputError([*findings.input_log.errors(), *error.problems])
        whole.notes = findings.input_log.warnings(always=True)
        raise whole from None
    if errors := findings.input_log.errors():
        raise InputError(errors)
    return result


def _idle_options(
    request: Request, tables: Mapping[str, Table], input_log: InputLog
) -> list[Problem]:
    """Those that were typed for this run, and had no effect on it."""
    shown = {field for table in tables.values() for field in table}
    found = []
    for name in request.typed:
        field, reason = (
            declared(type(request.options))[name],
            input_log.unused_options.get(name, ""),
        )
        if field.about.needs and not getattr(request.options, field.about.needs):
            needed = declared(type(request.options))[field.about.needs]
            reason = f"{needed.flag} is {'' if needed.default is True else 'not '}given"
        if name in _LABELS and name in request.fills and name not in {*shown, *input_log.consulted}:
            reason = reason or "nothing here depends on it"
        if reason:
            found.append(Problem(f"is not used: {reason}.", column=field.flag))
    return found


def _rejected(problems: Sequence[Problem]) -> Table:
    return {
        "file": texts(problem.source for problem in problems),
        "line": np.array([problem.line for problem in problems], np.int64),
        "id": texts(problem.id for problem in problems),
        "column": texts(problem.column for problem in problems),
        "message": texts(problem.message for problem in problems),
    }

"""Gather what the rules find, and say which rules could not run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from cdscalc.arrays import Bools, texts
from cdscalc.errors import InputError, Problem, quoted, refuse, suggestion
from cdscalc.inputs.rows import Message, Rows
from cdscalc.inputs.run import Run
from cdscalc.interface import commands
from cdscalc.interface.rules import ERROR, RULES
from cdscalc.report import Report

Result = TypeVar("Result")

_WITHOUT_TRADES = ("invalid-value", "curve-arbitrage", "stale-market-data", "assumed-value")


class Findings:
    """The run's problems, and its warnings that name a rule, become findings."""

    def __init__(self, run: Run) -> None:
        self.run = run
        run.keep_going = run.warns_of_each_row = True
        self.tolerance: float = run.get(commands.TOLERANCE)
        self.ignored = [str(rule) for rule in run.items(commands.IGNORE)]
        self.skipped: dict[str, str] = {}
        for rule in (rule for rule in self.ignored if rule not in RULES):
            cure = suggestion(rule, RULES) or " See --list-rules."
            raise refuse(f"{quoted(rule)} is not a rule.{cure}", column=commands.IGNORE.flag)

    def add(self, rule: str, rows: Rows, where: Bools, column: str, message: Message) -> None:
        if rule not in self.ignored:
            self.run.problems += rows.findings(where, column, message, rule)

    def skip(self, rule: str, reason: str, *, warn: bool = False) -> None:
        """`warn` where there was something to check."""
        self.skipped.setdefault(rule, reason)
        if warn and rule not in self.ignored:
            self.run.warn(f"{rule} is skipped. {reason}")

    def skip_trade_rules(self) -> None:
        for rule in (rule for rule in RULES if rule not in _WITHOUT_TRADES):
            self.skip(rule, "There are no trades.")

    def attempt(self, work: Callable[[], Result]) -> Result | None:
        """A fault in a file is a finding, and stops only this work. One in an option stops all."""
        try:
            return work()
        except InputError as error:
            usage = [p for p in error.problems if not p.source or p.column.startswith("--")]
            if usage := [problem for problem in usage if not problem.source.startswith("--")]:
                raise InputError(usage) from None
            self.run.problems += error.problems
            return None

    def report(self, seen: dict[str, int]) -> Report:
        run, strict = self.run, self.run.flag(commands.STRICT)
        found = _in_order(run, self.ignored)
        run.problems.clear()
        run.warnings = [warning for warning in run.warnings if warning.rule not in RULES]
        run.keep_going = False
        counts = Counter(problem.rule for problem in found)
        skipped = {rule: why for rule, why in self.skipped.items() if rule not in self.ignored}

        def status(rule: str) -> str:
            if rule in self.ignored:
                return "ignored"
            return "failed" if counts[rule] else "skipped" if rule in skipped else "passed"

        tables = {
            "results": {
                "file": texts(problem.source for problem in found),
                "line": np.array([problem.line for problem in found], np.int64),
                "id": texts(problem.id for problem in found),
                "severity": texts(RULES[problem.rule][0] for problem in found),
                "rule": texts(problem.rule for problem in found),
                "message": texts(": ".join(filter(None, (p.column, p.message))) for p in found),
            },
            "rules": {
                "rule": texts(RULES),
                "status": texts(map(status, RULES)),
                "findings": np.array([counts[rule] for rule in RULES], np.int64),
                "skipped": texts(skipped.get(rule, "") for rule in RULES),
            },
        }
        report = run.report(tables, seen=seen, strict=strict)
        report.ok = not any(strict or RULES[rule][0] == ERROR for rule in counts)
        return report


def _in_order(run: Run, ignored: list[str]) -> list[Problem]:
    """By file and line. A curve that is fitted in two ways fails only once."""
    unique = {
        (p.source, p.line, p.column, p.rule, p.rule == "curve-arbitrage" or p.message): p
        for p in (*run.problems, *run.warnings)
        if p.rule in RULES and p.rule not in ignored
    }
    order = {name: position for position, name in enumerate(run.inputs)}
    return sorted(unique.values(), key=lambda p: (order.get(p.source, -1), p.source, p.line))

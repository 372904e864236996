"""Gather what the rules find, and say which rules could not run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from cdscalc.arrays import Bools, texts
from cdscalc.commands.check.rules import RULES
from cdscalc.errors import InputError, Problem
from cdscalc.findings import Findings, Message, Places
from cdscalc.input_log import InputLog
from cdscalc.report import Table

Outcome = TypeVar("Outcome")

_WITHOUT_TRADES = ("invalid-value", "curve-arbitrage", "stale-market-data", "assumed-value")


class Audit(Findings):
    """Every problem is kept, and with each warning that names a rule becomes a finding."""

    def __init__(self, ignored: Sequence[str], tolerance: float, input_log: InputLog) -> None:
        super().__init__(keep_going=True, each_row=True)
        self.ignored, self.tolerance = ignored, tolerance
        self.input_log = input_log
        self.skipped: dict[str, str] = {}

    def add(self, rule: str, places: Places, where: Bools, column: str, message: Message) -> None:
        if rule not in self.ignored:
            self.problems += places.problems(where, column, message, rule)

    def skip(self, rule: str, reason: str, *, warn: bool = False) -> None:
        """`warn` where there was something to check."""
        self.skipped.setdefault(rule, reason)
        if warn and rule not in self.ignored:
            self.warn(f"{rule} is skipped. {reason}")

    def skip_trade_rules(self) -> None:
        for rule in (rule for rule in RULES if rule not in _WITHOUT_TRADES):
            self.skip(rule, "There are no trades.")

    def attempt(self, work: Callable[[], Outcome]) -> Outcome | None:
        """A fault in a file is a finding, and stops only this work. One in an option stops all."""
        try:
            return work()
        except InputError as error:
            usage = [p for p in error.problems if not p.source or p.column.startswith("--")]
            if usage := [problem for problem in usage if not problem.source.startswith("--")]:
                raise InputError(usage) from None
            self.problems += error.problems
            return None

    def settle_columns(self) -> None:
        """Here an unused column is a finding like any other, and stops nothing."""
        self.problems += self.input_log.errors()
        self.warnings += self.input_log.warnings(always=bool(self.problems))
        self.input_log.unused.clear()
        self.input_log.consulted |= {"id", "name", "trade_date"}

    def tables(self, files: Sequence[str]) -> dict[str, Table]:
        found = _in_order([*self.problems, *self.warnings], self.ignored, files)
        counts = Counter(problem.rule for problem in found)
        skipped = {rule: why for rule, why in self.skipped.items() if rule not in self.ignored}

        def status(rule: str) -> str:
            if rule in self.ignored:
                return "ignored"
            return "failed" if counts[rule] else "skipped" if rule in skipped else "passed"

        return {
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


def _in_order(found: list[Problem], ignored: Sequence[str], files: Sequence[str]) -> list[Problem]:
    """By file and line. A curve that is fitted in two ways fails only once."""
    unique = {
        (p.source, p.line, p.column, p.rule, p.rule == "curve-arbitrage" or p.message): p
        for p in found
        if p.rule in RULES and p.rule not in ignored
    }
    order = {name: position for position, name in enumerate(files)}
    return sorted(unique.values(), key=lambda p: (order.get(p.source, -1), p.source, p.line))

"""The findings and the rules, as tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import texts
from cdscalc.commands.check.audit import Audit
from cdscalc.commands.check.rules import RULES
from cdscalc.errors import Problem
from cdscalc.models.results.check import Finding, RuleListing, RuleOutcome


def breaches_of(audit: Audit, files: Sequence[str]) -> list[Problem]:
    """Each once, in the order of the `files` and then by line."""
    unique = {
        _identity(problem): problem
        for problem in (*audit.problems, *audit.warnings)
        if problem.rule in RULES and problem.rule not in audit.ignored
    }
    order = {name: position for position, name in enumerate(files)}
    return sorted(
        unique.values(),
        key=lambda problem: (order.get(problem.source, -1), problem.source, problem.line),
    )


def _identity(problem: Problem) -> tuple[str, int, str, str, str]:
    """A curve that is fitted in two ways fails only once, although the messages differ."""
    message = "" if problem.rule == "curve-arbitrage" else problem.message
    return problem.source, problem.line, problem.column, problem.rule, message


def finding_rows(breaches: Sequence[Problem]) -> Finding:
    return Finding(
        file=texts(breach.source for breach in breaches),
        line=np.array([breach.line for breach in breaches], np.int64),
        id=texts(breach.id for breach in breaches),
        severity=texts(RULES[breach.rule].severity for breach in breaches),
        rule=texts(breach.rule for breach in breaches),
        message=texts(map(_with_column, breaches)),
    )


def _with_column(breach: Problem) -> str:
    return f"{breach.column}: {breach.message}" if breach.column else breach.message


def rule_outcomes(breaches: Sequence[Problem], audit: Audit) -> RuleOutcome:
    counts = Counter(breach.rule for breach in breaches)
    return RuleOutcome(
        rule=texts(RULES),
        status=texts(_status(rule, counts[rule], audit) for rule in RULES),
        findings=np.array([counts[rule] for rule in RULES], np.int64),
        skipped=texts(audit.skipped.get(rule, "") for rule in RULES),
    )


def _status(rule: str, breach_count: int, audit: Audit) -> str:
    if rule in audit.ignored:
        return "ignored"
    if breach_count:
        return "failed"
    return "skipped" if rule in audit.skipped else "passed"


def rule_listing() -> RuleListing:
    return RuleListing(
        rule=texts(RULES),
        severity=texts(rule.severity for rule in RULES.values()),
        description=texts(rule.description for rule in RULES.values()),
    )

"""The output of check."""

from typing import Annotated

from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Integer, Text

RuleName = Annotated[Text, Shown("Rule", "The rule's name, as --ignore takes it.")]
Severity = Annotated[
    Text, Shown("Severity", "Either error, or warning, which fails only with --strict.")
]


class Finding(Result):
    """One breach of a rule."""

    file: Annotated[Text, Shown("File", "The file that it is in.")]
    line: Annotated[Integer, Shown("Line", "Its line there, or 0 if it has none.")]
    id: Annotated[Text, Shown("ID", "Your reference for the trade, if it is about one.")]
    severity: Severity
    rule: RuleName
    message: Annotated[Text, Shown("Message", "The column, the cause and the cure.")]


class RuleListing(Result):
    """A rule, under --list-rules."""

    rule: RuleName
    severity: Severity
    description: Annotated[Text, Shown("Description", "What breaks the rule.")]


class RuleOutcome(Result):
    """How the files fared under one rule."""

    rule: RuleName
    status: Annotated[Text, Shown("Status", "One of passed, failed, skipped and ignored.")]
    findings: Annotated[Integer, Shown("Findings", "How many breaches were found.")]
    skipped: Annotated[Text, Shown("Skipped", "What was not checked, and why.")]


class Output(Tables):
    results: Finding | RuleListing
    rules: RuleOutcome | None = None

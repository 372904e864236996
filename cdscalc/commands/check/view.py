"""The findings, or the rules."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.check.rules import ERROR, WARNING
from cdscalc.errors import listed
from cdscalc.output.wording import counted, place_of
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_STYLES = {ERROR: "bold red", WARNING: "bold yellow"}


def show_rules(screen: Screen, tables: Mapping[str, Table]) -> None:
    screen.entries(
        (f"{rule['rule']} ({rule['severity']})", _STYLES[rule["severity"]], rule["description"])
        for rule in tables["results"].rows()
    )


def show(
    screen: Screen, tables: Mapping[str, Table], checked: Mapping[str, int], other_warnings: int
) -> None:
    """`checked` counts what was read, and `other_warnings` those that belong to no rule."""
    results = tables["results"]
    screen.entries(
        (_heading(finding), _STYLES[finding["severity"]], finding["message"])
        for finding in results.rows()
    )
    _say_skipped(screen, tables["rules"])

    errors = int((results["severity"] == ERROR).sum())
    warnings = results.row_count - errors + other_warnings
    summary = f"{counted(errors, 'error')} and {counted(warnings, 'warning')}"
    if things := [counted(count, noun) for noun, count in checked.items() if count]:
        summary += f" in {listed(things, 'and')}"
    screen.say(f"{summary}.")


def _heading(finding: Row) -> str:
    heading = f"{finding['severity']}: {finding['rule']}"
    if place := place_of(finding):
        heading = f"{place}: {heading}"
    if finding["id"]:
        heading += f" ({finding['id']})"
    return heading


def _say_skipped(screen: Screen, rules: Table) -> None:
    """A sentence for each reason."""
    rules_by_reason: dict[str, list[str]] = {}
    for rule in rules.rows():
        if rule["skipped"]:
            rules_by_reason.setdefault(rule["skipped"], []).append(rule["rule"])
    for position, (reason, names) in enumerate(rules_by_reason.items()):
        screen.say(f"Skipped {listed(names, 'and')}. {reason}", "dim", apart=position == 0)

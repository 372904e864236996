"""The findings of check."""

from __future__ import annotations

from cdscalc.errors import listed
from cdscalc.output.terminal import Screen
from cdscalc.output.wording import counted, place_of
from cdscalc.report import Report, records

_STYLES = {"error": "bold red", "warning": "bold yellow"}


def check(screen: Screen, report: Report) -> None:
    findings = records(report.results)
    if "rules" not in report.tables:
        screen.entries(
            (f"{r['rule']} ({r['severity']})", _STYLES[r["severity"]], r["description"])
            for r in findings
        )
        return
    screen.entries(
        (
            f"{place_of(f)}: {f['severity']}: {f['rule']}".removeprefix(": ")
            + f" ({f['id']})" * bool(f["id"]),
            _STYLES[f["severity"]],
            f["message"],
        )
        for f in findings
    )
    reasons: dict[str, list[str]] = {}
    for rule in records(report["rules"]):
        reasons.setdefault(rule["skipped"], []).append(rule["rule"])
    reasons.pop("", None)
    for position, (why, names) in enumerate(reasons.items()):
        screen.say(f"Skipped {listed(names, 'and')}. {why}", "dim", apart=not position)
    errors = sum(finding["severity"] == "error" for finding in findings)
    seen = [counted(count, noun) for noun, count in report.facts["seen"].items() if count]
    found = f"{counted(errors, 'error')} and {counted(len(findings) - errors, 'warning')}"
    screen.say(f"{found}{' in ' + listed(seen, 'and') if seen else ''}.")

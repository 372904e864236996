"""The findings of check for CI systems: GitHub annotations and JUnit XML."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any
from xml.etree import ElementTree as Xml

from cdscalc.errors import refuse
from cdscalc.output.escaping import printable
from cdscalc.output.run_report import RunReport
from cdscalc.output.wording import place_of
from cdscalc.report import records


def _rules(report: RunReport) -> list[dict[str, Any]]:
    if "rules" not in report.tables:
        raise refuse("has no findings for CI. Use table, json or csv.", column="--list-rules")
    return records(report["rules"])


def _escaped(text: object, marks: str = "") -> str:
    """A workflow command ends at a line break, and its properties at a comma or a colon."""
    safe = printable(str(text)).replace("%", "%25").replace("##[", "## [")
    return "".join(f"%{ord(char):02X}" if char in marks else char for char in safe)


def _on_disk(name: str) -> str:
    """The archive, for a file inside one."""
    archive = next((path for path in Path(name).parents if path.is_file()), None)
    return name if archive is None else str(archive)


def github(report: RunReport) -> str:
    lines, rules = [], _rules(report)
    for finding in records(report.results):
        file = _on_disk(finding["file"])
        inside = place_of(finding) * (file != finding["file"])
        place = {"file": file, "line": not inside and finding["line"], "title": finding["rule"]}
        where = ",".join(f"{key}={_escaped(value, ':,')}" for key, value in place.items() if value)
        message = ": ".join(filter(None, (inside, finding["id"], finding["message"])))
        lines.append(f"::{finding['severity']} {where}::{_escaped(message)}\n")
    for rule in rules:
        if rule["skipped"]:
            lines.append(f"::notice title={rule['rule']}::Skipped: {_escaped(rule['skipped'])}\n")
    return "".join(lines)


def junit(report: RunReport) -> str:
    """A test case for each finding, and for each rule that passed or was skipped."""
    suite = Xml.Element("testsuite", name="cdscalc check")
    by_rule: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for finding in records(report.results):
        by_rule[finding["rule"]].append(finding)

    def case(rule: str, name: str) -> Xml.Element:
        return Xml.SubElement(suite, "testcase", classname=f"cdscalc.{rule}", name=printable(name))

    for rule in _rules(report):
        name = rule["rule"]
        for finding in by_rule[name]:
            message, place = printable(finding["message"]), place_of(finding)
            failed = case(name, f"{name} {place} {finding['id']}".strip())
            if finding["severity"] == "error" or report.strict:
                detail = Xml.SubElement(failed, "failure", type=name, message=message)
            else:
                detail = Xml.SubElement(failed, "system-out")
            detail.text = f"{printable(place)}: {finding['severity']}: {message}"
        if rule["skipped"] or rule["status"] == "ignored":
            Xml.SubElement(case(name, name), "skipped", message=rule["skipped"] or "Ignored.")
        elif not by_rule[name]:
            case(name, name)
    for warning in report.warnings if report.strict else ():
        Xml.SubElement(case("warning", warning), "failure", message=printable(warning))
    counts = {
        "tests": "testcase",
        "failures": "*/failure",
        "skipped": "*/skipped",
        "errors": "*/error",
    }
    suite.attrib |= {key: str(len(suite.findall(path))) for key, path in counts.items()}
    root = Xml.Element("testsuites", {k: v for k, v in suite.attrib.items() if k != "skipped"})
    root.append(suite)
    Xml.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{Xml.tostring(root, "unicode")}\n'

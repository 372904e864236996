"""DTCC's credit reports, from files and from folders of them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from cdscalc.arrays import Labels
from cdscalc.errors import EmptyTableError, InputError, Problem, refuse
from cdscalc.findings import Findings
from cdscalc.formats.dtcc import (
    Reports,
    has_report_headers,
    is_of_rates,
    is_report,
    is_report_column,
    joined_reports,
    report_of,
)
from cdscalc.formats.files import folder_files
from cdscalc.formats.sheet import Wanted
from cdscalc.formats.sources import is_folder, is_path, load_table
from cdscalc.progress import silenced, track
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike


class ReportFile(NamedTuple):
    source: TableLike
    in_folder: bool  # The user did not name it, so its faults must not stop the others.


class Loaded(NamedTuple):
    reports: Reports
    warnings: list[Problem]
    empty_files: list[str]  # days with no trades, by the name of the file


def account_for_files(
    warnings: Iterable[Problem], empty_files: Sequence[str], findings: Findings
) -> None:
    findings.warnings += warnings
    if empty_files:
        findings.input_log.assume("", "day without trades", Labels.of(empty_files))


def report_files(given: Sequence[TableLike]) -> list[ReportFile]:
    """The credit reports of each folder. Anything else is taken as one report."""
    if not given:
        raise refuse("there is nothing to read. Get DTCC's files with cdscalc fetch indices.")
    files = []
    for source in given:
        if folder := as_folder(source):
            files += [ReportFile(path, in_folder=True) for path in _reports_in(folder)]
        else:
            files.append(ReportFile(source, in_folder=False))
    return files


def as_folder(source: TableLike) -> str:
    """Its path if it is a folder, and otherwise nothing."""
    path = os.fspath(source) if is_path(source) else ""
    return path if is_folder(path) else ""


def _reports_in(folder: str) -> list[str]:
    paths = folder_files(folder, ".zip", ".csv", ".gz", ".xlsx")
    reports = [path for path in paths if "_CREDITS_" in Path(path).name.upper()]
    if not reports:
        raise refuse("holds no *_CREDITS_* file. Get one with cdscalc fetch indices.", folder)
    return reports


def load_reports(files: Sequence[ReportFile], reader: Reader) -> Loaded:
    reports, warnings, empty_files, faults = [], [], [], []
    for file in track(files, "Reading"):
        try:
            report, notes = _load(file.source, reader)
        except InputError as error:
            if isinstance(error, EmptyTableError) and has_report_headers(error.headers):
                empty_files.append(Path(error.problems[0].source).name)
            elif file.in_folder:
                faults += error.problems
            else:
                raise
        else:
            reports.append(report)
            warnings += notes
    if faults and not reports:
        raise InputError(faults)
    return Loaded(joined_reports(reports), [*map(as_skipped, faults), *warnings], empty_files)


def as_skipped(fault: Problem) -> Problem:
    """The fault of a file in a folder, as a warning."""
    cure = "The file is skipped. To get it again, run cdscalc fetch for its day."
    return fault._replace(message=f"{fault.message} {cure}", rule="")


def _load(source: TableLike, reader: Reader) -> tuple[Reports, list[Problem]]:
    options = reader.options
    wanted = Wanted("trades", is_report_column, sheet=options.sheet, encoding=options.encoding)
    with silenced():
        sheet = load_table(source, wanted, reader.inputs)
    if not is_report(sheet):
        message = "is not one of DTCC's reports: it has no column Dissemination Identifier."
        cure = "For your own trades, use mtm. Give what tape saved as --curves and --rates."
        raise refuse(f"{message} {cure}", sheet.source)
    if is_of_rates(sheet):
        raise refuse("holds interest rate swaps. Pass it as --rates.", sheet.source)
    reader.took |= sheet.took
    return report_of(sheet), sheet.notes

"""DTCC's credit reports, from files and from folders of them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.formats.dtcc import Reports, is_of_rates, is_report, is_report_column, reports_of
from cdscalc.formats.files import folder_files
from cdscalc.formats.sheet import Sheet, Wanted
from cdscalc.formats.sources import is_folder, is_path, load_table
from cdscalc.progress import silenced, track
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.spelling.text import one_or_several


def load_reports(
    files: TableLike | Sequence[TableLike] | None, reader: Reader, findings: Findings
) -> Reports:
    given = [] if files is None else one_or_several(files)
    if not given:
        raise refuse("there is nothing to read. Get DTCC's files with cdscalc fetch indices.")
    sources = [source for item in given for source in _reports_in(item)]
    return reports_of([_load(source, reader, findings) for source in track(sources, "Reading")])


def _reports_in(source: TableLike) -> Sequence[TableLike]:
    """The credit reports of a folder. Anything else is taken as one report."""
    folder = os.fspath(source) if is_path(source) else ""
    if not is_folder(folder):
        return [source]
    paths = folder_files(folder, ".zip", ".csv", ".gz")
    reports = [path for path in paths if "_CREDITS_" in Path(path).name.upper()]
    if not reports:
        raise refuse("holds no *_CREDITS_* file. Get one with cdscalc fetch indices.", folder)
    return reports


def _load(source: TableLike, reader: Reader, findings: Findings) -> Sheet:
    options = reader.options
    wanted = Wanted("trades", is_report_column, sheet=options.sheet, encoding=options.encoding)
    with silenced():
        sheet = load_table(source, wanted, reader.inputs)
    if not is_report(sheet):
        message = "is not one of DTCC's reports: it has no column Dissemination Identifier."
        raise refuse(f"{message} For your own trades, use mtm.", sheet.source)
    if is_of_rates(sheet):
        raise refuse("holds interest rate swaps. Pass it as --rates.", sheet.source)
    findings.warnings += sheet.notes
    reader.took |= sheet.took
    return sheet

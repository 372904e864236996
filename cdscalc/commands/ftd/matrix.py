"""A correlation matrix, matched to some names by its labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.engine.correlations import contradiction, faulty_entries, symmetrised
from cdscalc.errors import InputError, Problem, quoted, refuse, suggestion
from cdscalc.findings import Findings
from cdscalc.formats.sheet import Sheet, Wanted
from cdscalc.formats.sources import load_table
from cdscalc.models.quantities import NUMBER, PER_100
from cdscalc.reading.cells import parse, style_of
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text, name_key


def read_matrix(
    reader: Reader, source: TableLike, names: Sequence[str], findings: Findings
) -> Floats:
    """Other names in the table are left out. Entries are fractions, or all in percent."""
    keys = [name_key(name) for name in names]
    wanted = Wanted("matrix", lambda cell: name_key(cell) in keys, None, reader.options.encoding)
    sheet = load_table(_with_row_labels(source), wanted, reader.inputs)
    findings.warnings += sheet.notes
    columns = _positions(sheet, sheet.headers, names, "column")
    rows = _positions(sheet, _row_labels(sheet, columns), names, "row")
    matrix = _entries(sheet, rows, columns, names, reader.style)
    if (np.diag(matrix) == PER_100).all():
        matrix /= PER_100
    _check_entries(matrix, sheet.source, sheet.lines[rows].tolist(), names)
    _check_consistency(matrix, sheet.source)
    return symmetrised(matrix)


def _with_row_labels(source: TableLike) -> TableLike:
    """A pandas DataFrame keeps the labels of its rows in its index, unless that only counts."""
    if not hasattr(source, "reset_index"):
        return source
    frame: Any = source  # pandas is not a dependency, so its types are not known here
    labelled: TableLike = frame.reset_index(drop=frame.index.dtype.kind == "i")
    return labelled


def _row_labels(sheet: Sheet, columns: Sequence[int]) -> list[str]:
    """From the first column of names. A square table without one is in its columns' order."""
    header_keys = set(map(name_key, sheet.headers))
    for position, cells in enumerate(sheet.columns):
        if position in columns:
            continue
        labels = [as_text(cells.values[code]) for code in cells.codes.tolist()]
        if any(name_key(label) in header_keys for label in labels if label):
            return labels
    return sheet.headers if len(sheet.headers) == len(sheet.lines) else []


def _positions(sheet: Sheet, labels: list[str], names: Sequence[str], side: str) -> list[int]:
    """Where each name is among the labels of one `side`: row or column."""
    keys = [name_key(label) for label in labels]
    for name in names:
        count = keys.count(name_key(name))
        if count == 0:
            cure = suggestion(name, labels) or " Label its rows and columns with the names."
            raise refuse(f"has no {side} for {quoted(name)}.{cure}", sheet.source)
        if count > 1:
            raise refuse(f"has {count} {side}s for {quoted(name)}. Keep one.", sheet.source)
    return [keys.index(name_key(name)) for name in names]


def _entries(
    sheet: Sheet, rows: list[int], columns: list[int], names: Sequence[str], given: Style
) -> Floats:
    """The numbers where those rows and columns meet."""
    problems = [Problem(message, *place) for place, message in sheet.faults.items()]
    style = style_of([(NUMBER, sheet.columns[column]) for column in columns], given)
    entries = []
    for name, column in zip(names, columns, strict=True):
        parsed = parse(NUMBER, sheet.columns[column], style)
        values = np.asarray(parsed.values, float)[rows]
        for row in np.array(rows)[np.isnan(values)]:
            message = parsed.faults[row] or "is blank. Fill in both halves."
            problems.append(Problem(message, sheet.source, int(sheet.lines[row]), name))
        entries.append(values)
    if problems:
        raise InputError(problems)
    return np.column_stack(entries)


def _check_entries(matrix: Floats, source: str, lines: list[int], names: Sequence[str]) -> None:
    faulty = faulty_entries(matrix)
    faults = {
        "is on the diagonal, which must be 1": faulty.diagonal_not_one,
        "is outside -1 to 1": faulty.out_of_range,
        "differs from its mirror image: the matrix must be symmetric": faulty.asymmetric,
    }
    for fault, where in faults.items():
        if where.any():
            raise InputError(
                Problem(f"{matrix[row, column]:g} {fault}.", source, lines[row], names[column])
                for row, column in np.argwhere(where).tolist()
            )


def _check_consistency(matrix: Floats, source: str) -> None:
    if fault := contradiction(matrix):
        scale = math.floor(fault.scale * 1000) / 1000  # rounded down, so that it still fits
        raise refuse(
            f"has a negative eigenvalue, {fault.eigenvalue:.3g}, so its correlations contradict"
            f" each other. Scaling them all by {scale:g} would fit.",
            source,
        )

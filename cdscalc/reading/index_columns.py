"""The column beside a name that says which series of an index it is."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Labels, group
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import USUAL_YEARS, is_index
from cdscalc.days import DAYS, NO_DATE
from cdscalc.errors import quoted
from cdscalc.findings import RowChecks
from cdscalc.formats.sheet import Cells
from cdscalc.models.columns import AnyColumn
from cdscalc.reading.cells import as_labels
from cdscalc.spelling.indices import index_name, index_number
from cdscalc.spelling.text import squeeze

_SERIES_HEADER = re.compile("(index)?series(no|number)?")


def series_header(strangers: Mapping[str, Cells], columns: Mapping[str, AnyColumn]) -> str:
    """That of an unused column which gives the series of a file's indices, or nothing."""
    headers = [header for header in strangers if _SERIES_HEADER.fullmatch(squeeze(header))]
    return headers[0] if headers and is_index(columns["name"].values).any() else ""


def with_series_in_names(
    columns: Mapping[str, AnyColumn], header: str, cells: Cells, checks: RowChecks
) -> dict[str, AnyColumn]:
    """A name stays as it is where it has the series already, or where its maturity says as much."""
    names: Labels = columns["name"].values
    written = as_labels(cells)
    series = written.map(index_number, np.int64)
    is_stated = is_index(names) & cells.filled()
    checks.reject(
        is_stated & (series == 0),
        header,
        lambda row: f"{quoted(written[row])} is not a series. Write a number, such as 47.",
    )
    maturity = columns["maturity"].values
    is_date = (maturity != NO_DATE) & (maturity < DAYS)
    maturity = np.where(is_date, maturity, 0)
    contracts = IndexContracts.of(names, maturity, date=maturity)
    checks.reject(
        is_stated & checks.good & contracts.names_series & (contracts.series != series),
        header,
        lambda row: f"is {series[row]}, but the name is {quoted(names[row])}. Correct one.",
    )
    is_said = (contracts.series == series) & (contracts.years == USUAL_YEARS)
    if "notional" not in columns:  # The pillars of one curve need one name.
        is_said = np.zeros(len(series), bool)
    is_added = is_stated & checks.good & ~contracts.names_series & ~is_said
    pairs = group(names.codes, np.where(is_added, series, 0))
    joined = Labels.of(
        _with_series(names[row], int(series[row])) if is_added[row] else names[row]
        for row in pairs.first.tolist()
    )
    return {**columns, "name": columns["name"]._replace(values=joined.take(pairs.of))}


def _with_series(name: str, series: int) -> str:
    index = index_name(name)
    assert index is not None
    version = f" V{index.version}" if index.version else ""
    tenor = f" {index.years}Y" if index.years else ""
    return f"{index.family} {series}{version}{tenor}"

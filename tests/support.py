"""Helpers that many tests share."""

import csv
import os
from pathlib import Path

import pytest

import cdscalc

ROOT = Path(__file__).parent.parent
TODAY = "2026-12-21"
MARKET = {"date": TODAY, "flat_rate": "4%"}
SAMPLE_MARKET = {"date": TODAY, "curves": "samples/curves.csv", "rates": "samples/rates.csv"}
# The discount factors of Merrill Lynch's Credit Derivative Handbook (2003), from 2003-04-10.
MERRILL_RATES = {
    "tenor": [f"{year}Y" for year in range(1, 11)],
    "discount_factor": [0.975, 0.947, 0.913, 0.875, 0.837, 0.797, 0.757, 0.717, 0.679, 0.642],
}


def reference_folder():
    return Path(os.environ.get("CDSCALC_REFERENCE") or ROOT.parent / "shared" / "reference")


def rows(table):
    columns = (column.tolist() for column in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def row_count(table):
    return len(next(iter(table.values())))


def one(report):
    (row,) = rows(report.results)
    return row


def quote(**options):
    return one(cdscalc.quote_convert(**MARKET | options))


def refusal(function, *file, **options):
    """The input error that a call must raise, in the command line's words."""
    with pytest.raises(cdscalc.InputError) as caught:
        function(*file, **options)
    return str(caught.value.__context__)  # which the Python function reworded


def near(expected, tolerance):
    return pytest.approx(expected, abs=tolerance, rel=0, nan_ok=True)


def columns_of(path):
    """A CSV file as a mapping of columns."""
    lines = [line for line in Path(path).read_text().splitlines() if not line.startswith("#")]
    header, *body = csv.reader(lines)
    return dict(zip(header, map(list, zip(*body, strict=True)), strict=True))

"""Helpers that many tests share."""

import os
from pathlib import Path

import pytest

import cdscalc

ROOT = Path(__file__).parent.parent
TODAY = "2026-12-21"
MARKET = {"date": TODAY, "flat_rate": "4%"}
SAMPLE_MARKET = {"date": TODAY, "curves": "samples/curves.csv", "rates": "samples/rates.csv"}


def reference_folder():
    return Path(os.environ.get("CDSCALC_REFERENCE") or ROOT.parent / "shared" / "reference")


def rows(table):
    columns = (column.tolist() for column in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def one(report):
    (row,) = rows(report.results)
    return row


def quote(**options):
    return one(cdscalc.quote_convert(**MARKET | options))


def refusal(function, *file, **options):
    """The text of the input error that a call must raise."""
    with pytest.raises(cdscalc.InputError) as caught:
        function(*file, **options)
    return str(caught.value)


def near(expected, tolerance):
    return pytest.approx(expected, abs=tolerance, rel=0, nan_ok=True)

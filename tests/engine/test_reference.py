"""The official ISDA grids and Bloomberg's CDSW screens, read in place."""

import io

import numpy as np
import pytest

from cdscalc.conventions.calendars import tokyo
from cdscalc.days import iso
from tests import accuracy


def test_every_row_of_the_2009_grids(reference):
    errors = accuracy.isda_2009(reference)
    assert len(errors) == 704_858
    assert errors.max() < 0.01


def test_every_row_of_the_rfr_grids(reference):
    errors = accuracy.isda_rfr(reference)
    assert len(errors) == 217
    assert errors.max() < 0.01


@pytest.mark.parametrize("field", ["principal", "cash_amount"])
def test_cdsw_amounts(reference, field):
    assert accuracy.cdsw(reference, field)[0].max() < 1


@pytest.mark.parametrize("field", ["spread_dv01", "ir_dv01", "recovery_risk"])
def test_cdsw_risk(reference, field):
    errors, expected = accuracy.cdsw(reference, field)
    assert (errors <= np.maximum(0.05, 5e-5 * np.abs(expected))).all()


def test_accrual_examples(reference):
    assert accuracy.accrued(reference).max() < 0.01


def test_tokyo_rule_gives_the_published_calendar(reference):
    published = [day for day in (reference / "TYO.dat").read_text().split() if day < "2043"]
    derived = [iso(day).replace("-", "") for day in tokyo()]
    assert [day for day in derived if "2009" < day < "2043"] == published


def test_a_grid_through_the_command_line_with_a_folder_of_rates(reference, cli):
    grid = reference / "isda-2009/grids/GBP_20090512.csv.gz"
    line = (
        "quote-convert --notional 1bn --get cash_amount --column Upfront=ignore --column *=ignore"
    )
    done = cli(
        line, "--column", "Clean Price=ignore", "--rates", reference / "isda-2009/rates", grid
    )
    assert (done.status, done.err) == (0, "")
    expected = accuracy.column(accuracy.records(grid), "Upfront")
    assert np.abs(np.loadtxt(io.StringIO(done.out)) - expected).max() < 1

import datetime

import pandas as pd
import pytest

import cdscalc
from tests.formats.workbooks import column, convert
from tests.support import MARKET, refusal

SPREAD = pd.Series({"A": 100, "B": 900})
NOTIONAL = pd.Series({"B": 1e6, "A": 5e7})
DAYS = [datetime.date(2025, 1, 6), datetime.date(2025, 1, 7)]


def pairs(report):
    return list(zip(column(report, "spread_bp"), column(report, "notional"), strict=True))


@pytest.mark.parametrize(
    ("file", "keywords"),
    [
        (None, {"spread": SPREAD, "notional": NOTIONAL}),
        ({"spread": SPREAD, "notional": NOTIONAL}, {}),
        ({"spread": SPREAD}, {"notional": NOTIONAL}),
        (SPREAD.to_frame("spread"), {"notional": NOTIONAL}),
        (SPREAD.to_frame("spread").rename_axis("id"), {"notional": NOTIONAL, "side": ["b", "s"]}),
    ],
)
def test_series_are_paired_by_label(file, keywords):
    assert pairs(convert(file, **keywords)) == [(100, 5e7), (900, 1e6)]


def test_the_series_of_a_supporting_table_are_paired_too():
    curves = {
        "name": "A",
        "tenor": pd.Series({"x": "1Y", "y": "5Y"}),
        "spread": pd.Series({"y": 300, "x": 100}),
    }
    trade = {"name": "A", "coupon": 100, "maturity": "5Y"}
    report = cdscalc.mtm(curves=curves, **trade, **MARKET)
    assert column(report, "par_spread_bp") == pytest.approx([300])


def test_levels_are_paired_by_name():
    index = pd.MultiIndex.from_tuples([(1, 2), (2, 1)], names=["book", "desk"])
    notional = pd.Series([5e7, 1e6], index).swaplevel()
    report = convert(spread=pd.Series([100, 900], index), notional=notional)
    assert pairs(report) == [(100, 5e7), (900, 1e6)]


def test_identical_indexes_may_repeat_a_label():
    spread, notional = pd.Series([100, 900], ["A", "A"]), pd.Series([5e7, 1e6], ["A", "A"])
    assert pairs(convert(spread=spread, notional=notional)) == [(100, 5e7), (900, 1e6)]


@pytest.mark.parametrize(
    ("labels", "cause"), [(["A", "C"], "only one has 'B'"), (["A", "A"], "'A' is in one twice")]
)
def test_other_indexes_must_match(labels, cause):
    notional = pd.Series([5e7, 1e6], labels)
    assert cause in refusal(convert, spread=SPREAD, notional=notional)
    assert pairs(convert(spread=SPREAD, notional=notional.to_numpy())) == [(100, 5e7), (900, 1e6)]


def test_a_default_index_beside_a_filtered_frame_stays_by_position():
    frame = pd.DataFrame({"spread": [50, 100, 900]}).query("spread > 50")
    report = convert(frame, notional=pd.Series([5e7, 1e6]))
    assert pairs(report) == [(100, 5e7), (900, 1e6)]
    assert "paired by position" in report.warnings[0]


def test_a_default_index_beside_a_sorted_frame_could_mean_either():
    frame = pd.DataFrame({"spread": [900, 100]}).sort_values("spread")
    notional = pd.Series([1e6, 5e7])
    assert "by label or by position" in refusal(convert, frame, notional=notional)
    assert pairs(convert(frame.sort_index(), notional=notional)) == [(900, 1e6), (100, 5e7)]


def test_a_list_cannot_follow_two_orders():
    said = refusal(convert, spread=SPREAD, notional=NOTIONAL, side=["buy", "sell"])
    assert "different orders" in said


def test_labels_that_are_a_column_in_another_order_are_refused():
    frame = pd.DataFrame({"name": ["A", "B"], "spread": [100, 900]})
    assert "'name' holds the labels of notional" in refusal(convert, frame, notional=NOTIONAL)


@pytest.mark.parametrize(
    "index",
    [
        pd.to_datetime(DAYS),
        pd.to_datetime(DAYS).tz_localize("Asia/Tokyo"),
        pd.Index(DAYS),
        pd.Index(["2025-01-06", "2025-01-07"]),
        pd.MultiIndex.from_arrays([pd.to_datetime(DAYS), ["x", "y"]]),
    ],
)
def test_an_unnamed_index_of_dates_is_the_date(index):
    spread = pd.Series([100, 900], index)
    for report in (
        convert(spread.to_frame("spread"), date=None),
        convert({"spread": spread}, date=None),
        convert(spread=spread, date=None),
        convert(pd.DataFrame({"notional": [1e6, 2e6]}), spread=spread, date=None),
    ):
        assert column(report, "date") == DAYS
        assert sum("read as date" in warning for warning in report.warnings) == 1


def test_an_index_called_date_needs_no_warning():
    spread = pd.Series([100, 900], pd.to_datetime(DAYS).rename("date"))
    report = convert(spread=spread, date=None)
    assert (column(report, "date"), report.warnings) == (DAYS, [])


def test_a_date_that_is_given_outranks_the_index():
    spread = pd.Series([100, 900], pd.to_datetime(DAYS))
    frame = spread.to_frame("spread")
    for report in (
        convert(frame, date="2026-12-21"),
        convert(spread=spread, date="2026-12-21"),
        convert(frame.assign(**{"Valuation Date": "2026-12-21"}), date=None),
        convert({"Valuation Date": ["2026-12-21"] * 2}, spread=spread, date=None),
    ):
        assert column(report, "date") == [datetime.date(2026, 12, 21)] * 2
        assert not report.warnings


def test_several_dates_in_a_books_index_are_not_its_valuation_date():
    trade = {"side": "buy", "coupon": 100, "maturity": "5Y"}
    notional = pd.Series([1e6, 2e6], pd.to_datetime(DAYS))
    market = {"market_spread": 200, "flat_rate": "4%"}
    for report in (
        cdscalc.mtm(notional.to_frame("notional"), **trade, **market),
        cdscalc.mtm(notional=notional, **trade, **market),
    ):
        assert not set(column(report, "date")) & set(DAYS)


def test_a_history_of_curves_may_be_indexed_by_date():
    curves = pd.DataFrame({"name": "A", "5Y": [100, 300]}, pd.to_datetime(DAYS))
    trade = {"name": "A", "coupon": 100, "maturity": "5Y", "flat_rate": "4%"}
    report = cdscalc.mtm(curves=curves, date=DAYS[0], **trade)
    assert column(report, "par_spread_bp") == pytest.approx([100])

import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import cdscalc
from cdscalc.formats import workbook
from tests.formats.workbooks import column, convert, rewrite, save
from tests.support import MARKET, refusal

HEADER = ["currency", "side", "id", "spread", "notional"]
ROWS = [["EUR", "sell", "A", 250, 1e6], [None, None, "B", 300, 2e6]]
DOWN = ["A2:A3", "B2:B3"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def test_a_merged_term_holds_for_each_of_its_rows(path):
    report = convert(save(path, [HEADER, *ROWS, [None, "buy", "C", 100, 3e6]], DOWN))
    assert column(report, "currency") == ["EUR", "EUR", "USD"]
    assert column(report, "side") == ["sell", "sell", "buy"]


@pytest.mark.parametrize("reader", ["quick", "openpyxl"])
def test_both_readers_fill_a_long_sheet(path, monkeypatch, reader):
    def give_up(*_):
        raise workbook.UnusualError

    rows = [["EUR" if n < 150 else "GBP", "sell", f"T{n}", 250, 1e6] for n in range(300)]
    save(path, [HEADER, *rows], ["A2:A151", "A152:A301", "D2:D301"])
    if reader == "quick":
        monkeypatch.setattr(workbook, "UnusualError", KeyError)  # so that it cannot fall back
    else:
        monkeypatch.setattr(workbook, "plain_rows", give_up)
    report = convert(path)
    assert column(report, "currency") == ["EUR"] * 150 + ["GBP"] * 150
    assert column(report, "spread_bp") == [250] * 300


def test_only_the_merges_of_its_own_sheet_count(path):
    book = openpyxl.load_workbook(save(path, [HEADER, *ROWS]))
    book.create_sheet("notes", 0).merge_cells("A2:A3")
    book.save(path)
    assert column(convert(path), "currency") == ["EUR", "USD"]


def test_a_title_a_total_and_a_footnote_are_not_spread(path):
    rows = [["Notional"], HEADER, *ROWS, ["Total", None, None, None, 3e6], ["As of last night"]]
    report = convert(save(path, rows, ["A1:E1", "A3:A4", "B3:B4", "A5:D5", "A6:E7"]))
    assert column(report, "notional") == [1e6, 2e6]
    assert len(report.warnings) == 2
    assert all("is skipped" in warning for warning in report.warnings)


def test_a_total_does_not_take_the_terms_of_its_group(path):
    rows = [HEADER, *ROWS, [None, None, "Total", None, 3e6]]
    assert column(convert(save(path, rows, ["A2:A4", "B2:B4"])), "id") == ["A", "B"]
    rows = [HEADER, *ROWS, [None, None, "EUR Total", 275, 3e6], ["GBP", "buy", "C", 100, 1e6]]
    said = refusal(convert, save(path, rows, ["A2:A4", "B2:B4"]))
    assert "book.xlsx:4" in said
    assert "looks like a total" in said


@pytest.mark.parametrize("amount", [5e6, "5mm", "€5,000,000"])
@pytest.mark.parametrize("number_format", ["General", '"€"#,##0'])
def test_a_merged_amount_is_not_counted_twice(path, amount, number_format):
    rows = [HEADER, ["EUR", "sell", "A", 250, amount], ROWS[1]]
    said = refusal(convert, save(path, rows, [*DOWN, "E2:E3"], {"E2": number_format}))
    assert "book.xlsx:3: notional" in said
    assert "one amount merged over several cells" in said


def test_a_merged_amount_that_is_not_used_stops_nothing(path):
    rows = [[*HEADER, "Desk P&L"], [*ROWS[0], 1234.5], ROWS[1]]
    assert column(convert(save(path, rows, [*DOWN, "F2:F3"])), "id") == ["A", "B"]


def test_a_row_that_is_two_lines_high_is_one_row(path):
    report = convert(save(path, [HEADER, ROWS[0]], [f"{letter}2:{letter}3" for letter in "ABCDE"]))
    assert column(report, "notional") == [1e6]
    assert not report.warnings


def test_merged_numbers_keep_their_meaning(path):
    rows = [["id", "spread", "recovery", "maturity", "name"], ["A", 0.025, 0.25, 46740, 7], ["B"]]
    book = openpyxl.load_workbook(save(path, rows, ["B2:B3", "C2:C3", "D2:D3", "E2:E3"]))
    book.active["B2"].number_format = "0.0%"
    book.epoch = CALENDAR_MAC_1904
    book.save(path)
    report = convert(path)
    assert column(report, "spread_bp") == [250, 250]
    assert column(report, "recovery") == [0.25, 0.25]
    assert column(report, "name") == ["7", "7"]
    assert column(report, "maturity") == [datetime.date(1904, 1, 1) + datetime.timedelta(46740)] * 2


def test_a_value_that_a_merge_hides_is_refused(path):
    def merge(xml):
        merges = '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>'
        return xml.replace("</sheetData>", f"</sheetData>{merges}")

    save(path, [HEADER, ROWS[0], ["GBP", "sell", "B", 300, 2e6]])
    assert "show 'EUR' but hide 'GBP'" in refusal(convert, rewrite(path, merge))


def test_a_header_two_rows_high_keeps_its_tall_cells(path):
    rows = [["currency", "Terms"], [None, "id", "spread", "notional"], ["EUR", "A", 250, 1e6]]
    report = convert(save(path, rows, ["A1:A2", "B1:D1"]))
    assert column(report, "currency") == ["EUR"]
    assert not report.warnings


def test_a_unit_below_a_header_is_part_of_it(path):
    rows = [HEADER, [None, None, None, "(%)", "(mm)"], ["EUR", "sell", "A", 2.5, 5]]
    report = convert(save(path, rows, ["A1:A2", "B1:B2", "C1:C2"]))
    assert (column(report, "spread_bp"), column(report, "notional")) == ([250], [5e6])


def curve(file):
    return cdscalc.bootstrap(file, **MARKET)


def test_a_unit_above_the_tenors_is_part_of_each(path):
    rows = [["name", "Spread (%)"], [None, "1Y", "5Y"], ["A", 1.5, 2.5]]
    report = curve(save(path, rows, ["A1:A2", "B1:C1"]))
    assert column(report, "par_spread_bp") == pytest.approx([150, 250])


@pytest.mark.parametrize("heading", ["Upfront (%)", "Price"])
def test_another_quote_above_the_tenors_is_not_read_as_spreads(path, heading):
    rows = [["name", heading], [None, "1Y", "5Y"], ["A", 12, 30]]
    assert "read only as spreads" in refusal(curve, save(path, rows, ["A1:A2", "B1:C1"]))


def test_a_scale_above_a_known_header_is_kept(path):
    rows = [["spread", "Notional (mm)"], [None, "Ccy", "Amount"], [250, "EUR", 10]]
    report = convert(save(path, rows, ["A1:A2", "B1:C1"]))
    assert (column(report, "currency"), column(report, "notional")) == (["EUR"], [10e6])


def test_a_number_across_columns_holds_for_each(path):
    report = curve(save(path, [["name", "1Y", "3Y", "5Y"], ["A", 100, None, 200]], ["B2:C2"]))
    assert column(report, "par_spread_bp") == pytest.approx([100, 100, 200])
    assert "merged over B2:C2" in report.warnings[0]


def test_columns_that_are_merged_for_width_are_one(path):
    rows = [["name", None, "spread", "notional"], ["A", None, 250, 1e6]]
    report = convert(save(path, rows, ["A1:B1", "A2:B2", "D1:E1", "D2:E2"]))
    assert column(report, "notional") == [1e6]
    assert not report.warnings


def test_words_across_columns_stay_in_the_first(path):
    rows = [["name", "side", "spread"], ["A long name", None, 250]]
    report = convert(save(path, rows, ["A2:B2"]))
    assert column(report, "name") == ["A long name"]
    assert any("first of its headers only" in warning for warning in report.warnings)


def test_a_note_beside_the_header_swallows_no_rows(path):
    rows = [[*HEADER, "Checked by the desk"], *ROWS]
    assert column(convert(save(path, rows, [*DOWN, "F1:F3"])), "id") == ["A", "B"]

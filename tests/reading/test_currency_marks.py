"""The numbers in formats such as [$$-1009] are Windows' locale identifiers."""

import pytest

import cdscalc
from tests.formats.workbooks import column, convert, save
from tests.support import refusal


@pytest.fixture
def formatted(tmp_path):
    def run(number_format, header="notional", cell="B2", **options):
        rows = [["spread", header], [250, 5e6]]
        return convert(save(tmp_path / "book.xlsx", rows, formats={cell: number_format}), **options)

    return run


@pytest.mark.parametrize(
    ("number_format", "currency"),
    [
        ('"CA$"#,##0', "CAD"),
        ('"A$"#,##0', "AUD"),
        ('"HK$"#,##0_);\\("HK$"#,##0\\)', "HKD"),
        ('"HK $"#,##0', "HKD"),
        ("[$HK$-C04]#,##0.00", "HKD"),
        ('_-"R$"\\ * #,##0.00_-;\\-"R$"\\ * #,##0.00_-;_-"R$"\\ * "-"??_-;_-@_-', "BRL"),
        ("\\R\\$#,##0", "BRL"),
        ('"NZ$"#,##0', "NZD"),
        ('"S$"#,##0', "SGD"),
        ('"US$"#,##0', "USD"),
        ("[$$-1009]#,##0.00", "CAD"),
        ("#,##0.00\\ [$$-C0C]", "CAD"),
        ("[$$-en-AU]#,##0", "AUD"),
        ("[$$-c09]#,##0", "AUD"),
        ("[$$-409]#,##0", "USD"),
        ("[$¥-804]#,##0", "CNY"),
        ("[$¥-411]#,##0", "JPY"),
        ('"¥"#,##0', "JPY"),
        ("[$kr-414]\\ #,##0", "NOK"),
        ("#,##0\\ [$kr-41D]", "SEK"),
        ("[$kr.-406]\\ #,##0", "DKK"),
        ("[$€-x-euro2]#,##0", "EUR"),
        ('"€"#,##0,,"m"', "EUR"),
        ("£#,##0", "GBP"),
        ("[$CHF]\\ #,##0", "CHF"),
        ('"$"#,##0" CAD"', "CAD"),
        ('#,##0\\ "zł"', "PLN"),
        ("[$R-1C09]\\ #,##0", "ZAR"),
        ('_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_);_(@_)', "USD"),
        ("#,##0\\ _€", "USD"),  # a space as wide as the sign
        ('#,##0.0,,"mm";[Red]-0', "USD"),
        ("[$-409]0.00E+00", "USD"),
    ],
)
def test_a_format_gives_its_currency(formatted, number_format, currency):
    report = formatted(number_format)
    assert column(report, "currency") == [currency]
    assert column(report, "notional") == [5e6]
    assert not [warning for warning in report.warnings if "format" in warning]


@pytest.mark.parametrize(
    "number_format",
    ['"kr"\\ #,##0', '"EC$"#,##0', "[$$-2C0A]#,##0", "[$₦-468]#,##0", "[$C$-4C0A]0", "[$PEN]0"],
)
def test_a_format_that_settles_no_currency_is_reported_where_it_matters(formatted, number_format):
    (warning,) = formatted(number_format).warnings
    assert "book.xlsx:2: currency: an amount's format shows" in warning
    assert not formatted(number_format, cell="A2").warnings
    assert not formatted(number_format, header="Theirs", column="Theirs=ignore").warnings


@pytest.mark.parametrize(
    ("number_format", "stated"), [('"kr"0', "SEK"), ('"¥"0', "CNY"), ("[$PEN]0", "PEN")]
)
def test_a_stated_currency_settles_a_format(formatted, number_format, stated):
    report = formatted(number_format, currency=stated)
    assert column(report, "currency") == [stated]
    assert not [warning for warning in report.warnings if "an amount" in warning]


@pytest.mark.parametrize("stated", [{"currency": "USD"}, {"header": "Notional (USD)"}])
def test_a_stated_currency_outranks_a_format(formatted, stated):
    report = formatted("[$$-1009]#,##0", **stated)
    assert column(report, "currency") == ["USD"]
    assert "is USD, but an amount is marked CAD" in report.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "currency"),
    [
        ("notional", "CA$10m", "CAD"),
        ("notional", "HK$ 10,000,000", "HKD"),
        ("notional", "S$10m", "SGD"),
        ("notional", "US$10m", "USD"),
        ("notional", "R$10m", "BRL"),
        ("notional", "$10m CAD", "CAD"),
        ("notional", "¥10m", "JPY"),
        ("notional", "10m zł", "PLN"),
        ("Notional (HK$)", "10m", "HKD"),
        ("Notional (A$)", "10m", "AUD"),
        ("Notional (C$m)", "10", "CAD"),
        ("Notional NZ$", "10m", "NZD"),
        ("Notional in S$ mm", "10", "SGD"),
        ("Notional (CAD $)", "10m", "CAD"),
        ("Notional (CAD)", "$10m", "CAD"),
        ("Notional (CNY)", "¥10m", "CNY"),
        ("Notional ($mm)", "10", "USD"),
        ("Notional HK$mm", "10", "HKD"),
        ("Notional$", "10m", "USD"),
    ],
)
def test_text_and_headers_are_matched_by_the_whole_sign(header, cell, currency):
    report = convert({"spread": [250], header: [cell]})
    assert (column(report, "currency"), column(report, "notional")) == ([currency], [1e7])


def test_a_crown_needs_its_currency():
    assert "could be SEK, NOK, DKK or ISK" in refusal(convert, {"spread": 250, "notional": "kr 5m"})
    assert column(convert(spread=250, notional="kr 5m", currency="NOK"), "currency") == ["NOK"]
    with pytest.raises(ValueError, match="State the currency"):
        cdscalc.Trade(notional="kr 5m")


def test_marks_that_disagree_are_refused():
    assert "marked both EUR and USD" in refusal(convert, spread=250, notional="€5m USD")
    assert "marked HKD" in refusal(convert, spread=250, notional="HK$5m", currency="USD")

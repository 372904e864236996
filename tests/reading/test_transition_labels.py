import io

import pandas as pd
import pytest

import cdscalc
from cdscalc.reading.transitions import Transitions
from tests.support import MARKET, refusal

PLAIN = "from,A,CCC,CC,NR,D\nA,90,5,2,2,1\nCCC,4,80,8,2,6\nCC,0,8,70,2,20\n"


@pytest.fixture
def bootstrap(tmp_path):
    def run(text):
        (tmp_path / "m.csv").write_text(text, encoding="utf-8")
        return cdscalc.bootstrap(transitions=tmp_path / "m.csv", tenors="1Y", **MARKET)

    return run


def default_chances(report):
    return report["matrix"]["D"].tolist()[:3]


EXPECTED = pytest.approx([1 / 0.98, 6 / 0.98, 20 / 0.98])  # without the 2% that were withdrawn


@pytest.mark.parametrize(
    "header",
    [
        "From\\To,A,Caa,Ca-C,WD,Def",
        "From/To,A,CCC,CC to C,Withdrawn,Defaulted",
        ",A (%),Caa (%),Ca\N{EN DASH}C (%),WR (%),Default (%)",
        "Rating,A,CCC,CC/C,N.R.,SD/D",
    ],
)
def test_an_agencys_labels_are_read(bootstrap, header):
    report = bootstrap(header + PLAIN[PLAIN.index("\n") :])
    assert list(report["matrix"].values())[-1].tolist()[:3] == EXPECTED


@pytest.mark.parametrize(("header", "cell"), [("Total", 100), ("Row Sum", 100), ("Issuers", 1234)])
def test_a_column_that_sums_or_counts_is_passed_over(bootstrap, header, cell):
    first, *rows = PLAIN.splitlines()
    text = "\n".join([f"{first},{header}", *(f"{row},{cell}" for row in rows)])
    assert default_chances(bootstrap(text)) == EXPECTED


def test_a_total_does_not_excuse_a_row_that_falls_short(bootstrap):
    assert "sums to 90.00%" in refusal(bootstrap, "from,A,D,Total\nA,80,10,100\n")


def test_a_row_that_is_all_withdrawn_is_refused_with_its_line(bootstrap):
    assert "m.csv:2" in refusal(bootstrap, "from,A,D,WD\nA,0,0,100\n")


def test_a_frame_may_have_its_ratings_in_an_unnamed_index():
    frame = pd.read_csv(io.StringIO(PLAIN), index_col=0).rename_axis(None)
    assert default_chances(cdscalc.bootstrap(transitions=frame, **MARKET)) == EXPECTED


@pytest.mark.parametrize(("ratings", "row"), [(["A", "CCC", "CC"], 2), (["A", "CCC"], 1)])
def test_c_takes_the_lowest_row(ratings, row):
    assert Transitions(ratings, labels=[], matrix=None, total=1).position("C") == row

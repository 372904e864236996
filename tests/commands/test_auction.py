import pytest
from hypothesis import given
from hypothesis import strategies as some

import cdscalc
from tests.support import ROOT, columns_of, near, one, refusal, rows

TABLE = columns_of(ROOT / "samples/auction.csv")
SAMPLE = [dict(zip(TABLE, cells, strict=True)) for cells in zip(*TABLE.values(), strict=True)]


def run(submissions, **options):
    return cdscalc.auction(submissions, **{"quotation_amount": "2mm"} | options)


def test_hertz(reference):
    report = run(reference / "auctions/hertz.csv")
    assert list(one(report).values())[:8] == [
        10,
        25.375,
        111_525_000,
        "sell",
        26.375,
        26.375,
        26.375,
        0,
    ]
    assert report["adjustments"]["amount"].tolist() == [12_500, 12_500, 12_500, 2_500]
    (goldman,) = (r for r in rows(report["dealers"]) if r["dealer"] == "Goldman Sachs")
    assert goldman["bought"] == near(39_528_000, 1000)


def test_lehmans_first_stage(reference):
    report = run(reference / "auctions/lehman.csv", quotation_amount="5mm")
    assert (one(report)["midpoint"], one(report)["open_interest"]) == (9.75, 4_920_000_000)
    assert report["adjustments"]["amount"].tolist() == [12_500] and one(report)[
        "final_price"
    ] == near(float("nan"), 0)


def mirrored(row):
    def flip(price):
        return 70 - float(price) if price else None

    other = {"buy": "sell", "sell": "buy", "": ""}[row["direction"]]
    return row | {
        "bid": flip(row["offer"]),
        "offer": flip(row["bid"]),
        "price": flip(row["price"]),
        "direction": other,
    }


@given(size=some.integers(12_000_001, 120_000_000))
def test_fills_balance_and_mirror(size):
    submissions = [row | {"size": size} if row["size"] == "45mm" else row for row in SAMPLE]
    report, mirror = run(submissions), run([mirrored(row) for row in submissions])
    orders = report["orders"]
    assert report["dealers"]["bought"].sum() == report["dealers"]["sold"].sum()
    assert (orders["filled"] <= orders["size"]).all() and (
        mirror["orders"]["filled"] == orders["filled"]
    ).all()
    prices = one(report)["final_price"], one(mirror)["final_price"]
    assert prices == (0, 100) if size > 82e6 else sum(prices) == 70
    assert one(report)["unfilled"] == max(size - 82e6, 0)


def test_no_open_interest_ends_at_the_midpoint():
    assert one(run(SAMPLE[:5]))["final_price"] == 35  # the mean of 34.5, 35.5, 34 and 36


@pytest.mark.parametrize(
    ("at", "change", "message"),
    [
        (0, {"bid": 34.1}, "off the grid"),
        (0, {"bid": 36}, "not below its offer"),
        (0, {"bid": 30}, "wider than --max-spread"),
        (1, {"dealer": "northmere"}, "is also on line 1"),
        (8, {"direction": "offer"}, "must be to buy"),
        (5, {"size": ""}, "is needed for a request"),
    ],
)
def test_mistakes_are_named(at, change, message):
    assert message in refusal(
        run, [*SAMPLE[:at], SAMPLE[at] | change, *SAMPLE[at + 1 :]], max_spread=2
    )

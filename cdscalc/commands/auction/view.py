"""The auction's story, in order; and its book."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.charts import Chart, Series
from cdscalc.report import Table, row_count, row_of, take_rows

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: dict[str, Table]) -> None:
    row = row_of(tables["results"])
    screen.table("Markets", tables["markets"])
    screen.say(f"1. The midpoint of the pairs that are used is {row['midpoint']:g}.")
    interest = f"{row['open_interest']:,.0f} {row['currency']} of bonds to {row['direction']}"
    screen.say(f"2. The open interest is {interest if row['open_interest'] else 'zero'}.")
    if row_count(tables["adjustments"]):
        screen.table("3. Dealers whose markets crossed pay adjustments", tables["adjustments"])
    else:
        screen.say("3. No dealer pays an adjustment.")
    if np.isnan(row["final_price"]):
        screen.say(f"4. Limit orders come next. The price is capped at {row['cap_price']:g}.")
        return
    screen.table("4. Bonds traded; a positive cash amount is paid", tables["dealers"])
    remark = ", the cap" * (row["final_price"] == row["cap_price"])
    remark += f", as the book ran out with {row['unfilled']:,.0f} unfilled" * (row["unfilled"] > 0)
    cure = f"cdscalc settle --final-price {row['settlement_price']:g}%"
    screen.say(f"The final price is {row['final_price']:g}{remark}. For CDS: {cure}")


def charts(tables: dict[str, Table]) -> list[Chart]:
    row, orders = row_of(tables["results"]), tables["orders"]
    if not row["open_interest"]:
        return []
    book = take_rows(orders, orders["type"] != "request")
    order = np.argsort(book["effective_price"] * (1 if row["direction"] == "buy" else -1))
    prices, sizes = book["effective_price"][order], np.cumsum(book["size"][order]) / 1e6
    series = [
        Series("Orders", np.r_[0, sizes], np.r_[prices[0], prices], "steps"),
        Series("Open interest", np.full(2, row["open_interest"] / 1e6), prices[[0, -1]], "dashed"),
        Series("Midpoint", np.r_[0, sizes[-1]], np.full(2, row["midpoint"]), "dashed"),
    ]
    return [Chart("The book", f"Millions of {row['currency']}", "Price", series)]

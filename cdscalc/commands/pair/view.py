"""The two forms side by side, and their P&L in time and in spread."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import texts
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.undeclared_views import assumed, key_fields, with_seniority
from cdscalc.engine.risk import revalue, widened
from cdscalc.output.wording import money, written
from cdscalc.report import Table, records
from cdscalc.undeclared import guessed_field, label
from cdscalc.valuation.book import Book

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: dict[str, Table], hedge: str | float) -> None:
    legs, rows = with_seniority(tables["legs"]), records(tables["results"])
    shown = f"format {key_fields(legs)} side notional maturity coupon_bp"
    screen.table("Legs", legs, f"{shown} upfront_pct" if not key_fields(legs) else shown)
    fields = [
        "ratio",
        "principal",
        "spread_dv01",
        "carry",
        "pull_to_par",
        "roll_down",
        "funding",
        "time_decay",
        "breakeven_bp",
        "forward_spread_bp",
        "implied_sub_recovery",
    ]
    fields = [field for field in fields if not all(np.isnan(row[field]) for row in rows)]
    labels, columns = (
        [*map(label, fields)],
        [
            [written(guessed_field(f, np.asarray(row[f]).dtype.kind), row[f]) for f in fields]
            for row in rows
        ],
    )
    for outcome in records(tables["defaults"]):
        is_standard = outcome["format"] == "standard"
        labels += [f"P&L if {outcome['name'] or 'the name'} defaults"] * is_standard
        columns[not is_standard].append(money(outcome["pnl"]))
    title = f"In {rows[0]['currency']} to {rows[0]['horizon']}"
    title += f", neutral in {hedge}" if isinstance(hedge, str) else ""
    table = {
        "": texts(labels),
        "standard coupons": texts(columns[0]),
        "all running": texts(columns[1]),
    }
    screen.columns(title, table, figures=("standard coupons", "all running"))
    assumed(screen, tables["results"], "date", "rates")


def charts(books: dict[str, Book], profile: Table) -> list[Chart]:
    in_time, in_spread = [], []
    for colour, (form, book) in enumerate(books.items()):
        own = profile["format"] == form
        years = (profile["date"][own].view(np.int64) - book.terms.date[0]) / 365
        in_time.append(Series(form, years, profile["pnl"][own]))
        shifts = np.linspace(-np.nanmin(book.quotes.spread), max(book.par_spread.max(), 0.01), 41)
        values = list(
            revalue(book.positions, book.rates, [widened(book.quotes, s) for s in shifts])
        )
        change = (np.array(values) - book.upfront) * book.terms.exposure
        in_spread.append(Series(form, shifts * 1e4, change.sum(1), colour=colour))
    currency = book.terms.currency[0]
    return [
        Chart("P&L through time, with no default", "Years", currency, in_time),
        Chart("P&L now, if both legs' spreads move", "Move (bp)", currency, in_spread),
    ]

"""What the commands on many names share: the names on their curves, and the deal's terms."""

from __future__ import annotations

from collections.abc import Sequence

from cdscalc.arrays import Floats, stack, take
from cdscalc.calculators.common import fields_of
from cdscalc.calculators.market import Book, Market, price_book
from cdscalc.engine.bootstrap import fit
from cdscalc.engine.legs import Hazards
from cdscalc.engine.risk import widened
from cdscalc.errors import listed
from cdscalc.inputs.rows import Rows
from cdscalc.report import Table


def price_names(rows: Rows, market: Market) -> Book:
    """Each name on its curve, as a CDS at par to the deal's maturity."""
    book = price_book(rows, market, prefix="")
    rows.run.checkpoint()
    return book._replace(positions=book.positions._replace(coupon=book.par_spread))


def widened_hazards(book: Book, shifts: Sequence[float]) -> list[Hazards]:
    """A curve per name for each shift of all its quotes; NaN where it no longer fits."""
    quotes, count = take(book.quotes, book.positions.curve), len(book.rows)
    fitted = fit(stack([widened(quotes, shift).quotes for shift in shifts]), book.rates.curves)
    return [take(fitted.hazards, slice(at * count, (at + 1) * count)) for at in range(len(shifts))]


def signed_notional(rows: Rows) -> float:
    return float(rows["sign"][0] * rows["notional"][0])


def deal_fields(rows: Rows, count: int = 1) -> Table:
    deal = fields_of(rows, "date", "maturity", "side", "notional", "currency")
    return {name: column[:1].repeat(count) for name, column in deal.items()}


def percents(values: Floats) -> str:
    return listed((f"{value * 100:.2f}%" for value in values), "and")

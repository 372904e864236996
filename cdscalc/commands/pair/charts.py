"""The pair's P&L in each format, as time passes and as spreads move."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.charts import Chart, Series
from cdscalc.commands.pair.legs import BOUGHT
from cdscalc.engine.risk import BASIS_POINT, revalue, widened
from cdscalc.tables import Table
from cdscalc.valuation.book import Book

_POINTS = 41
_LEAST_WIDENING = 100 * BASIS_POINT


def charts(books: Mapping[str, Book], tables: Mapping[str, Table]) -> list[Chart]:
    """`books` has the two legs in each format."""
    in_time, in_spread = [], []
    for colour, (form, book) in enumerate(books.items()):
        in_time.append(_in_time(form, book, tables["profile"]))
        in_spread.append(_in_spread(form, book, colour))
    currency = tables["results"].row()["currency"]
    return [
        Chart("P&L through time, with no default", "Years", currency, in_time),
        Chart("P&L now, if both legs' spreads move", "Move (bp)", currency, in_spread),
    ]


def _in_time(form: str, book: Book, profile: Table) -> Series:
    points = profile.take(profile["format"] == form)
    days = points["date"].view(np.int64) - book.terms.date[BOUGHT]
    return Series(form, days / 365, points["pnl"])


def _in_spread(form: str, book: Book, colour: int) -> Series:
    """From where the tightest quote is zero to where the wider leg has doubled."""
    widest = max(book.par_spread.max(), _LEAST_WIDENING)
    shifts = np.linspace(-np.nanmin(book.quotes.spread), widest, _POINTS)
    moves = [widened(book.quotes, shift) for shift in shifts]
    upfronts = np.array(list(revalue(book.positions, book.rates, moves)))
    pnl = (upfronts - book.upfront) @ book.terms.exposure
    return Series(form, shifts / BASIS_POINT, pnl, colour=colour)

"""The live trades, gathered by counterparty and into netting sets."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, Labels, group, same_names, take
from cdscalc.commands.exposure import ExposureOptions
from cdscalc.commands.exposure.agreements import Agreements, read_agreements
from cdscalc.engine.netting_sets import NettingSets
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.results.blocks import Echo
from cdscalc.models.results.exposure import Counterparty
from cdscalc.models.trades import Trade
from cdscalc.reading.reader import Reader
from cdscalc.valuation.book import Book
from cdscalc.valuation.fx import in_one_currency
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.totals import group_trades
from cdscalc.valuation.trades import Trades, Valued

_GROUP_KEYS = Echo(Trade, "id name side maturity")


class NettedTrades(NamedTuple):
    """A counterparty with several currencies or groups counts as one for each."""

    book: Book
    trades: Trades  # the same rows, with their amounts in the currencies of the results
    fx_rate: Floats
    mtm: Floats
    names: Groups
    counterparties: Groups
    described: Counterparty  # this and the next have a row per counterparty
    agreements: Agreements
    sets: NettingSets

    @property
    def counterparty_names(self) -> Labels:
        return self.trades.label("counterparty").take(self.counterparties.first)

    @property
    def last_maturity(self) -> Ints:
        """Of each counterparty's trades."""
        last = np.zeros(len(self.counterparties.first), np.int64)
        np.maximum.at(last, self.counterparties.of, self.book.terms.maturity)
        return last

    def in_reported_currency(self) -> Terms:
        """A trade of each counterparty: one that --fx did not convert, if it has any."""
        counterparty = self.counterparties.of
        order = np.lexsort((self.fx_rate != 1, counterparty))
        return take(self.book.terms, order[group(counterparty[order]).first])


def net_trades(
    valued: Valued, options: ExposureOptions, reader: Reader, findings: Findings
) -> NettedTrades:
    if not valued.live.any():
        raise refuse("every trade has matured, so there is no exposure.")
    valued = valued.keeping(valued.live)
    trades, fx_rate = in_one_currency(valued.trades, options.fx, findings)
    terms = trades.terms
    group_by = ["counterparty", *options.group_by]
    grouping = group_trades(trades, _GROUP_KEYS.table(terms), group_by, findings)
    counterparties = grouping.groups
    agreements = read_agreements(take(trades, counterparties.first), options, reader, findings)
    # A trade without a name is on a company of its own.
    names = same_names(terms.name, np.where(terms.name.equals(""), np.arange(terms.size), -1))
    return NettedTrades(
        book=valued.book,
        trades=trades,
        fx_rate=fx_rate,
        mtm=valued.mtm * fx_rate,
        names=names,
        counterparties=counterparties,
        described=Counterparty(
            counterparty=grouping.keys["counterparty"],
            currency=grouping.currency,
            keys=grouping.keys.without("counterparty"),
        ),
        agreements=agreements,
        sets=NettingSets.of(counterparties, names, agreements.nets, agreements.security),
    )

"""The output of pnl."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs, SumsOf
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Date, Money, Number, Text
from cdscalc.models.trades import Trade
from cdscalc.tables import Table

PARTS_SECTION = "Parts"


def _part(label: str, meaning: str) -> Shown:
    return Shown(label, meaning, section=PARTS_SECTION)


class TradeInPeriod(Result):
    """A trade, and what became of it. --group-by may name any of these fields."""

    terms: Annotated[
        Inputs, Echo(Trade, "id name side notional currency coupon maturity seniority?")
    ]
    previous_date: Annotated[Date, Shown("Previous date", "The earlier day.")]
    date: Annotated[Date, Shown("Date", "The later day, which is the valuation date.")]
    status: Annotated[Text, Shown("Status", "One of live, new, matured and defaulted.")]


class PnlResult(Result):
    """A trade's change in value between two days, and its causes."""

    trade: TradeInPeriod
    previous_mtm: Annotated[
        Money, Shown("Previous MTM", "The value on the earlier day, with the accrued.")
    ]
    mtm: shared.Mtm
    pnl: Annotated[
        Money, Shown("P&L", "The change in clean value, with the coupon and any payout or cost.")
    ]
    carry: Annotated[Money, _part("Carry", "The coupon that accrued between the days.")]
    pull_to_par: Annotated[
        Money, _part("Pull to par", "From time alone: the earlier quotes at their own maturities.")
    ]
    roll_down: Annotated[
        Money, _part("Roll down", "From keeping those quotes at their tenors over a roll date.")
    ]
    spread_pnl: Annotated[Money, _part("Spread P&L", "From the move in spreads alone.")]
    rates_pnl: Annotated[Money, _part("Rates P&L", "From the move in interest rates alone.")]
    recovery_pnl: Annotated[
        Money, _part("Recovery P&L", "From the move in the curve's recovery alone.")
    ]
    default_pnl: Annotated[
        Money, _part("Default P&L", "The payout on a default, less the earlier clean value.")
    ]
    new_trade_pnl: Annotated[
        Money, _part("New trade P&L", "All the P&L of a trade that was dealt between the days.")
    ]
    residual: Annotated[
        Money, _part("Residual", "The cross terms, and any step whose curve does not fit.")
    ]
    dv01_pnl: Annotated[
        Money,
        Shown("Dv01 P&L", "Each tenor's earlier DV01 times its move. It is not a part of the sum."),
    ]
    trade_currency: (
        Annotated[Text, Shown("Trade currency", "The currency that --fx converted from.")] | None
    ) = None
    fx_rate: (
        Annotated[Number, Shown("Fx rate", "The price of the trade's currency in the row's.")]
        | None
    ) = None


class PnlTotal(Result):
    """The sums over the trades of one currency and group."""

    group: shared.Group
    sums: Annotated[Table, SumsOf(PnlResult)]


class Output(Tables):
    results: PnlResult
    totals: PnlTotal

"""The output of equity."""

from typing import Annotated

from cdscalc.models.results import shared
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.quote_convert import QUOTED_TERMS
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import Amount, BasisPoints, Fraction, Money, Number, Text
from cdscalc.models.trades import Trade

Carry = Annotated[Money, Shown("Carry", "The dividends less the coupons, until the horizon.")]


class MertonCredit(Result):
    """What the shares imply about the credit, in Merton's model."""

    asset_value: Annotated[Amount, Shown("Asset value", "The implied value of the firm's assets.")]
    asset_volatility: Annotated[
        Fraction, Shown("Asset volatility", "The implied yearly volatility of those assets.")
    ]
    distance_to_default: Annotated[
        Number,
        Shown("Distance to default", "The standard deviations from the assets down to the debt."),
    ]
    default_probability: Annotated[
        Fraction,
        Shown(
            "Default probability",
            "Merton's chance that the assets end below the debt.",
            heading="Default",
        ),
    ]
    debt_spread_bp: Annotated[
        BasisPoints, Shown("Debt spread (bp)", "The yield of the debt over the riskless rate.")
    ]
    implied_spread_bp: Annotated[
        BasisPoints, Shown("Implied spread (bp)", "The CDS spread at that chance of default.")
    ]
    difference_bp: Annotated[
        BasisPoints, Shown("Difference (bp)", "The quoted spread less the implied one.")
    ]


class ConvertibleHedge(Result):
    """The trades that hedge a convertible bond."""

    hedge_notional: Annotated[
        Money, Shown("Hedge notional", "The protection to buy against its credit sensitivity.")
    ]
    shares: Annotated[Number, Shown("Shares", "The number of shares to sell against its delta.")]


class WingsTrade(Result):
    """Shares that are held with protection."""

    zero_carry_ratio: Annotated[
        Number,
        Shown("Zero carry ratio", "The protection per unit of stock that the dividends pay for."),
    ]
    carry: Carry
    breakeven_recovery: Annotated[
        Fraction,
        Shown("Breakeven recovery", "The recovery at which a default at the horizon breaks even."),
    ]


class EquityResult(Result):
    """A company's CDS, with the calculations that any row has the inputs for."""

    cds: Annotated[Inputs, Echo(Trade, QUOTED_TERMS)]
    spread_bp: shared.Spread
    merton: MertonCredit | None = None
    convertible: ConvertibleHedge | None = None
    wings: WingsTrade | None = None
    rates: shared.RatesUsed


class WingsScenario(Result):
    """What one row's shares and protection have made by the horizon, in one scenario."""

    scenario: Annotated[Text, Shown("Scenario", "A default, or a scenario as it was typed.")]
    stock_pnl: Annotated[Money, Shown("Stock P&L", "The change in the value of the shares.")]
    cds_pnl: Annotated[Money, Shown("CDS P&L", "The change in the clean value of the CDS.")]
    pnl: Annotated[Money, Shown("P&L", "The P&L of the stock and of the CDS, with the carry.")]
    carry: Carry
    row: shared.RowNumber
    currency: shared.Currency


class Output(Tables):
    results: EquityResult
    scenarios: WingsScenario | None = None

"""The output of ftd."""

from typing import Annotated

from cdscalc.models.results import pools, shared
from cdscalc.models.results.result import Result, Shown, Tables
from cdscalc.models.results.units import (
    BasisPoints,
    Count,
    Fraction,
    Integer,
    Money,
    Percent,
    RoundBasisPoints,
    Text,
    TinyNumber,
    Years,
)
from cdscalc.output_fields import PERCENT

# A ratio of two spreads, which has no more places than they have.
_CoarsePercent = Annotated[Percent, PERCENT._replace(pattern="z,.2f", fine_pattern="z,.4f")]
_WhichRoot = Annotated[
    Fraction, Shown("Correlation", "The row of results that it belongs to, if there are several.")
]
_HedgedGamma = Annotated[Money, Shown("Hedged gamma", "The gamma with the hedges in place.")]


class BasketRisk(Result):
    """The risk of the whole basket, and the carry once it is hedged."""

    spread_dv01: shared.SpreadDv01
    gamma: Annotated[Money, Shown("Gamma", "The change in that DV01 for each further basis point.")]
    hedged_gamma: _HedgedGamma
    correlation_risk: pools.CorrelationRisk
    hedge_carry_bp: Annotated[
        BasisPoints, Shown("Hedge carry (bp)", "The sum of each name's delta times its spread.")
    ]
    net_carry_bp: Annotated[
        BasisPoints,
        Shown("Net carry (bp)", "The holder's yearly income from the basket and its hedges."),
    ]


class BasketResult(Result):
    """The basket at one correlation. A quote that several correlations give has a row for each."""

    deal: pools.Deal
    names: Annotated[Integer, Shown("Names", "How many names the basket has.")]
    rank: Annotated[Text, Shown("Rank", "Which default triggers it, or a range of them.")]
    copula: Annotated[Text, Shown("Copula", "Either gaussian, or t with its degrees of freedom.")]
    correlation: Annotated[
        Fraction,
        Shown("Correlation", "The correlation between two names, as a mean over all the pairs."),
    ]
    coupon_bp: Annotated[
        RoundBasisPoints,
        Shown("Coupon (bp)", "The running coupon of each rank; by default the par spread."),
    ]
    par_spread_bp: shared.ParSpread
    sum_of_spreads_bp: Annotated[
        BasisPoints, Shown("Sum of spreads (bp)", "The sum of the names' par spreads.")
    ]
    pct_of_sum: Annotated[
        _CoarsePercent,
        Shown(
            "Share of the sum (%)", "The par spread as a share of the sum of the names' spreads."
        ),
    ]
    widest_spread_bp: Annotated[
        BasisPoints, Shown("Widest spread (bp)", "The widest of the names' par spreads.")
    ]
    upfront_pct: shared.Upfront
    clean_mtm: Annotated[Money, Shown("Clean MTM", "The value to the holder, without accrued.")]
    accrued: shared.Accrued
    mtm: shared.Mtm
    risky_pv01: Annotated[
        Years,
        Shown("Risky PV01", "The clean value of one unit a year on each rank, until it is hit."),
    ]
    trigger_probability: Annotated[
        Fraction,
        Shown(
            "Trigger probability",
            "The chance that the basket's first rank is hit by maturity.",
            heading="Trigger",
        ),
    ]
    note_spread_bp: Annotated[
        BasisPoints,
        Shown("Note spread (bp)", "The margin over floating of a note at par on the basket."),
    ]
    standard_error_bp: Annotated[
        BasisPoints, Shown("Standard error (bp)", "The standard error of a simulated par spread.")
    ]
    paths: Annotated[Count, Shown("Paths", "How many paths were simulated, or 0 for none.")]
    risk: BasketRisk | None = None
    rates: shared.RatesUsed


class NameRisk(Result):
    """The basket's risk to one name, and the par CDS that hedges it."""

    delta: pools.NameDelta
    hedge_notional: pools.HedgeNotional
    delta_standard_error: (
        Annotated[
            TinyNumber, Shown("Delta standard error", "The standard error of a simulated delta.")
        ]
        | None
    ) = None
    spread_dv01: Annotated[
        Money, Shown("Spread DV01", "The change in the basket's value for +1bp on this name.")
    ]
    gamma: Annotated[Money, Shown("Gamma", "The change in that DV01 for each further basis point.")]
    hedged_gamma: _HedgedGamma
    default_exposure: pools.HedgedDefaultExposure
    unhedged_default_exposure: pools.UnhedgedDefaultExposure


class NameResult(Result):
    """A name of the basket, at one correlation."""

    name: shared.Name
    spread_bp: pools.NameSpread
    recovery: shared.Recovery
    trigger_probability: Annotated[
        Fraction,
        Shown(
            "Trigger probability",
            "The chance that its default is in one of the ranks.",
            heading="Trigger",
        ),
    ]
    risk: NameRisk | None = None
    correlation: _WhichRoot | None = None
    market: shared.MarketUsed


class Defaults(Result):
    """A number of names that may have defaulted by maturity."""

    count: pools.DefaultCount
    probability: pools.CountProbability
    correlation: _WhichRoot | None = None


class Sweep(Result):
    """The basket at another flat correlation."""

    correlation: pools.Correlation
    par_spread_bp: shared.ParSpread


class Output(Tables):
    results: BasketResult
    names: NameResult
    defaults: Defaults
    sweep: Sweep | None = None

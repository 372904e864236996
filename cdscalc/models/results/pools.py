"""The output fields that baskets, indices and tranches share."""

from typing import Annotated

from cdscalc.models.members import Member
from cdscalc.models.results.blocks import Echo, Inputs
from cdscalc.models.results.result import Shown
from cdscalc.models.results.units import BasisPoints, Count, Fraction, Money, Number

Deal = Annotated[Inputs, Echo(Member, "date maturity side notional currency")]

NameSpread = Annotated[
    BasisPoints, Shown("Spread (bp)", "The name's par spread to the deal's maturity.")
]
Correlation = Annotated[Fraction, Shown("Correlation", "The correlation between any two names.")]
CorrelationRisk = Annotated[
    Money,
    Shown(
        "Correlation risk",
        "The change in value for one point more correlation.",
        heading="Corr. risk",
    ),
]

# The hedge of a deal with a par CDS on one of its names.
NameDelta = Annotated[
    Number, Shown("Delta", "The deal's DV01 to this name, over that of a par CDS on the name.")
]
HedgeNotional = Annotated[
    Money, Shown("Hedge notional", "The protection on the name to trade, on the opposite side.")
]
HedgedDefaultExposure = Annotated[
    Money,
    Shown("Default exposure", "The change in value, with the hedge, if the name defaults today."),
]
UnhedgedDefaultExposure = Annotated[
    Money, Shown("Unhedged default exposure", "The default exposure without the hedge.")
]

DefaultCount = Annotated[Count, Shown("Count", "A number of defaults.")]
CountProbability = Annotated[
    Fraction, Shown("Probability", "The chance of exactly so many defaults by maturity.")
]

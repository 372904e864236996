"""The fields and options of the commands on many names."""

from cdscalc.interface import fields, options
from cdscalc.interface.records import Command, Field, Layout

# One deal covers all the names, so these may be columns only if every row agrees.
DEAL = (
    fields.DATE,
    fields.MATURITY._replace(fallbacks=""),
    fields.NOTIONAL._replace(fallbacks=""),
    fields.SIDE,
    fields.CURRENCY,
    fields.CALENDAR,
)
_NAME = (
    fields.NAME._replace(
        aliases=f"{fields.NAME.aliases}, member, constituent", fallbacks="company"
    ),
    fields.SPREAD._replace(help="Each name's flat spread, in place of a curve."),
    *(field for field in fields.CURVE_KEYS if field not in DEAL),
    fields.RED_CODE,
)
_COLUMNS_ONLY = ("red_code",)
SPREADS = Field("spreads", "spread", "Flat spreads in place of a FILE: 30,40,50.", repeats=True)
RECOVERIES = Field("recoveries", "recovery", "A recovery for each of --spreads.", repeats=True)
NAMES = Field("names", "text", "Names on --curves, or how many names have --spread.", repeats=True)
_POOL = (SPREADS, RECOVERIES, NAMES, *options.MARKET)
CORRELATION = Field("correlation", "correlation", "Between any two names: 30%, 0.3 or 30.")

MATRIX = Field("correlation_matrix", "path", "A table with the names along both sides.")
QUOTE = Field("quote", "spread", "The basket's spread, to imply the correlation.")
RANK = Field("rank", "text", "Which default triggers it: 2, or a range such as 1-3.", "1")
COPULA = Field(
    "copula",
    "choice",
    "gaussian or t.",
    "gaussian",
    choices={"gaussian": "normal", "t": "student, student t"},
)
DOF = Field("dof", "number", "Degrees of freedom of the t copula.", "4", limits=(1, 1e9))
PATHS = Field("paths", "integer", "Simulate, on so many paths.", "131072", limits=(256, 1 << 24))
SEED = Field("seed", "integer", "Of the simulation.", "1")
SWEEP = Field("sweep", "flag", "Add the spread at each correlation.")
FTD = Command(
    "ftd",
    options.CORE,
    "Price a first- or nth-to-default basket, with its hedges.",
    "Give a FILE of names, or --spreads; and one of --correlation, --correlation-matrix, --quote"
    " and a loading column.",
    (
        "--spreads 30,40,50,60,70 --correlation 30% --flat-rate 4%",
        f"samples/basket.csv {options.SAMPLE_MARKET} --quote 950",
    ),
    Layout(
        "names",
        (
            *_NAME,
            Field("loading", "loading", "On the common factor.", aliases="beta, factor loading"),
            *DEAL,
            fields.COUPON._replace(default=None, otherwise="the par spread"),
        ),
    ),
    (
        *_POOL,
        CORRELATION,
        MATRIX,
        QUOTE,
        RANK,
        COPULA,
        DOF,
        PATHS,
        SEED,
        options.FUNDING_SPREAD._replace(help="The note issuer's, over the curve."),
        SWEEP,
        options.RISK,
    ),
    columns_only=_COLUMNS_ONLY,
    plots=True,
)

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
    fields.MEMBER,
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

PORTFOLIOS = "Portfolio credit"
_MEMBERS = Layout(
    "members",
    (
        *_NAME,
        fields.WEIGHT,
        Field(
            "defaulted",
            "choice",
            "Whether the member has defaulted; its recovery is then the final price.",
            aliases="default, has defaulted, in default",
            choices={"yes": "y, true, 1, x, defaulted", "no": "n, false, 0"},
        ),
        *DEAL,
        fields.COUPON._replace(fallbacks=""),
    ),
)
_MEMBER_COLUMNS = (*_COLUMNS_ONLY, "weight", "defaulted")
INDEX_QUOTE = tuple(
    Field(f"index_{field.name}", field.kind, f"The index's traded {field.name}.")
    for field in fields.QUOTE
)
INDEX_RECOVERY = Field(
    "index_recovery",
    "recovery",
    "For the index's own spread.",
    otherwise="the members' if they share one, else the contract's",
)
INDEX = Command(
    "index",
    PORTFOLIOS,
    "Compare an index with the sum of its members.",
    "Give a FILE of members, or --curves alone for all of their names. A positive skew means that"
    " the index is wider than its members.",
    ("samples/pool.csv --index-spread 71 --date 2026-12-21 --rates samples/rates.csv",),
    _MEMBERS,
    (*INDEX_QUOTE, INDEX_RECOVERY, *_POOL, options.RISK),
    columns_only=_MEMBER_COLUMNS,
)

TRANCHES = Field(
    "tranches", "text", "Strikes in percent: 0-3,3-7.", otherwise="those quoted", repeats=True
)
BASE_CORRELATION = Field("base_correlation", "text", "By detachment: 3=40%,7=55%.", repeats=True)
QUOTES = Field("quotes", "path", "A file of attach, detach, coupon, and upfront or spread.")
COMPOUND = Field("compound", "flag", "Add the compound correlations, even without --quotes.")
INDEX_COUPON = Field("index_coupon", "coupon", "Of the hedge in delta.", otherwise="--coupon")
TRANCHE_QUOTES = Layout(
    "quotes",
    (
        Field("attach", "strike", "", aliases="attachment, attachment point, lower"),
        Field("detach", "strike", "", aliases="detachment, detachment point, upper"),
        fields.COUPON._replace(default=None),
        fields.SPREAD,
        fields.UPFRONT,
    ),
    required=("attach", "detach"),
)
TRANCHE = Command(
    "tranche",
    PORTFOLIOS,
    "Price index tranches, or fit their correlations.",
    "Give a FILE of members, or --names and --spread; and one of --correlation, --base-correlation"
    " and --quotes.",
    (
        "--names 125 --spread 60 --tranches 0-3,3-7,7-15 --correlation 30% --flat-rate 4%",
        "samples/pool.csv --quotes samples/tranche-quotes.csv --date 2026-12-21"
        " --rates samples/rates.csv",
    ),
    _MEMBERS,
    (TRANCHES, CORRELATION, BASE_CORRELATION, QUOTES, COMPOUND, INDEX_COUPON, *_POOL, options.RISK),
    columns_only=_MEMBER_COLUMNS,
    plots=True,
)

COUNTERPARTY = Command(
    "counterparty",
    PORTFOLIOS,
    "Value protection from a seller who may default too.",
    "Give a quote as for quote-convert, the seller's spread, and the correlation of the two.",
    ("--spread 100 --seller-spread 150 --correlation 40% --flat-rate 4%",),
    fields.QUOTES._replace(
        fields=(
            *fields.QUOTE,
            Field("seller_spread", "spread", "The seller's own flat spread."),
            Field("seller_recovery", "recovery", "The seller's own.", "40%"),
            CORRELATION._replace(help="Of the name and the seller: 30%, 0.3 or 30."),
            *fields.QUOTES.fields[len(fields.QUOTE) :],
        ),
        required=("seller_spread", "correlation"),
    ),
    (*options.DISCOUNTING, options.KEEP_GOING),
)

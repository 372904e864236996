"""The fields and options of basis."""

from cdscalc.interface import fields, options
from cdscalc.interface.records import Command, Field, Layout

_FREQUENCIES = {count: fields.FREQUENCY.choices[count] for count in ("1", "2", "4")}
FEATURES = (
    Field("callable", "text", "", aliases="is callable", fallbacks="call date, next call date"),
    Field("putable", "text", "", aliases="is putable, puttable", fallbacks="put date"),
    Field("floating", "text", "", aliases="is floating, floater, frn, floating rate"),
    Field(
        "sinking", "text", "", aliases="sinkable, is sinkable, sinking fund, amortising, amortizing"
    ),
    Field("perpetual", "text", "", aliases="is perpetual, perp"),
    Field("convertible", "text", "", aliases="is convertible"),
)
TYPES = (
    Field("bond_type", "text", "", aliases="type", fallbacks="structure, features"),
    Field("coupon_type", "text", "", aliases="cpn typ, cpn type"),
    Field("maturity_type", "text", "", aliases="mty typ, mty type", fallbacks="redemption type"),
)
BONDS = Layout(
    "bonds",
    (
        fields.ID._replace(aliases="bond id"),
        fields.NAME,
        Field(
            "bond_price",
            "bond_price",
            "Clean, per 100: 98.5 or 98-16+.",
            fallbacks="price, clean price",
        ),
        Field("bond_yield", "percent", "In percent, in place of a price.", fallbacks="yield, ytm"),
        Field("bond_coupon", "percent", "In percent: 5 or 5%.", limits=(0, 0.5)),
        Field("bond_maturity", "term", "A date, or a tenor from settlement."),
        Field(
            "bond_frequency",
            "choice",
            "Coupons a year: 1, 2 or 4.",
            otherwise="2 for USD, else 1",
            aliases=f"frequency, {fields.FREQUENCY.aliases}",
            choices=_FREQUENCIES,
        ),
        Field(
            "day_count",
            "choice",
            "30/360, 30E/360, ACT/ACT, ACT/365F or ACT/360.",
            otherwise="the currency's usual one",
            aliases="day count convention, dcc, day count basis",
            choices={
                "30/360": "30/360 us, 30u/360, bond basis",
                "30E/360": "30/360 icma, 30/360 isma, isma 30/360, eurobond basis",
                "ACT/ACT ICMA": "act/act, actual/actual, actual/actual icma, act/act isma, icma",
                "ACT/365F": "act/365, act/365 fixed, actual/365, actual/365 fixed",
                "ACT/360": "actual/360",
            },
        ),
        Field("issue_date", "date", "Where an odd first coupon starts.", fallbacks="dated date"),
        Field(
            "first_coupon_date", "date", "The end of a long first period.", aliases="first coupon"
        ),
        Field(
            "settlement",
            "date",
            "Of the bond.",
            otherwise="T+1 for USD, else T+2",
            aliases="settlement date, settle date, settle",
        ),
        fields.POSITIVE_NOTIONAL._replace(help="The bond's face amount."),
        fields.CURRENCY,
        fields.DATE,
        fields.COUPON._replace(help="Of the CDS hedge.", aliases="cds coupon", fallbacks=""),
        Field(
            "maturity",
            "maturity",
            "Of the CDS hedge.",
            otherwise="the IMM date on or after the bond's",
            aliases="cds maturity",
        ),
        *fields.CURVE_KEYS,
        *fields.MARKET_QUOTE,
        *FEATURES,
        *TYPES,
    ),
    required=("bond_coupon", "bond_maturity"),
    refused={"spread": "could be the bond's or the CDS's. Rename it market_spread, or remove it."},
)

HEDGE = Field("hedge", "text", "par, price, default, spread, or CDS notional per face.", "par")
COMPOUNDING = Field(
    "compounding",
    "choice",
    "Of the Z-spread: continuous, annual, semiannual or quarterly.",
    "continuous",
    choices={"continuous": "cont", **_FREQUENCIES},
)
FLOAT_FREQUENCY = Field(
    "float_frequency",
    "choice",
    "Floating payments a year in the asset swap.",
    otherwise="4 for USD, else 2",
    choices=fields.FREQUENCY.choices,
)
KEEP_ACCRUED = Field("keep_accrued", "flag", "The bond's accrued coupon is paid on default.")
BASIS = Command(
    "basis",
    options.CORE,
    "Is a bond cheap or dear against its CDS?",
    "Give a FILE of bonds, or one bond as options, and the CDS market as for mtm. A negative basis"
    " means that the bond is cheap.",
    (
        "--bond-price 92 --bond-coupon 6 --bond-maturity 7Y --market-spread 250",
        f"samples/bonds.csv {options.SAMPLE_MARKET}",
    ),
    BONDS,
    (
        *options.MARKET,
        HEDGE,
        options.FUNDING_SPREAD,
        COMPOUNDING,
        FLOAT_FREQUENCY,
        KEEP_ACCRUED,
        options.KEEP_GOING,
    ),
    columns_only=tuple(field.name for field in (*FEATURES, *TYPES)),
    plots=True,
)

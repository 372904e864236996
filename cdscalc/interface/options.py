"""Options that hold for a whole run, and that several commands share."""

from cdscalc.interface.records import Field

CORE = "Price, value and check"  # the first panel of --help
SAMPLE_MARKET = "--curves samples/curves.csv --rates samples/rates.csv --date 2026-12-21"

RATES = Field(
    "rates",
    "path",
    "ISDA rate file or zip, a folder of them, or a table of tenor and rate. Repeatable;"
    " also CDSCALC_RATES.",
    repeats=True,
)
FLAT_RATE = Field("flat_rate", "rate", "One continuously compounded rate, such as 4%.")
DISCOUNTING = (RATES, FLAT_RATE)

RISK = Field("risk", "on", "Skip the risk measures.")
EXPLAIN = Field("explain", "flag", "Add the tables cashflows and legs, which sum to the result.")

KEEP_GOING = Field("keep_going", "flag", "Price the good rows and list the others in 'rejected'.")
COLUMN = Field(
    "column",
    "text",
    "Map a header, as in 'Their Name=notional' or 'Their Name=ignore'. Repeatable.",
    repeats=True,
)
SHEET = Field("sheet", "text", "The sheet of a workbook, or the table of a JSON file.")
DATE_ORDER = Field(
    "date_order", "choice", "dmy or mdy, for dates like 01/02/2027.", choices={"dmy": "", "mdy": ""}
)
DECIMAL = Field(
    "decimal",
    "choice",
    "point or comma: the decimal mark, where a file does not show it.",
    choices={"point": "dot", "comma": ""},
)
ENCODING = Field("encoding", "text", "Of text files that are not UTF-8, UTF-16 or Windows-1252.")
READING = (COLUMN, SHEET, DATE_ORDER, DECIMAL, ENCODING)

FORMAT = Field("format", "text", "", "table")  # each command lists its own formats
TABLE = Field("table", "text", "The table to show, in place of 'results'.")
GET = Field("get", "text", "Print one field's bare value, a line per row.")
OUTPUT = Field("output", "path", "Write a .csv, .json or .xlsx file.")
PLOT = Field("plot", "path", "Draw a .png or .svg file.")

CURVES = Field(
    "curves", "path", "A file of credit curves: long, wide or Markit. Repeatable.", repeats=True
)
CURVE = Field("curve", "text", "Par spreads for one curve, as in 1Y=80,3Y=110,5Y=150.")
SPREAD_UNIT = Field(
    "spread_unit",
    "choice",
    "bp, pct or decimal: the unit of bare numbers in a wide curve file.",
    choices={"bp": "bps", "pct": "percent", "decimal": ""},
)
MARKET = (CURVES, CURVE, SPREAD_UNIT, *DISCOUNTING)
PARTY = Field("party", "text", "In FpML, the party whose side to take.")
HORIZON = Field("horizon", "term", "Add the time decay to a tenor, such as 1Y, or a date.")
FUNDING_RATE = Field(
    "funding_rate", "rate", "Simple ACT/360 rate for funding.", otherwise="the curve's"
)
FUNDING_SPREAD = Field("funding_spread", "margin", "The cost of funds over the curve.", "0")

"""What is known about a field of the output: its unit, its words, and how it adds up."""

from typing import NamedTuple


class OutputUnit(NamedTuple):
    """How the values of a field are typed in JSON, written for people, and combined."""

    name: str  # as the schema and the reference call it
    json_type: str = "number"
    pattern: str = ""  # a format specification
    fine_pattern: str = ""  # where a panel has room for more places
    drops_zeros: bool = False  # 100 and 62.5, in place of 100.0000 and 62.5000
    drops_cents: bool = False  # 10,000,000 where there are no cents
    # An amount of the row's currency, which --fx converts and a split of a trade shares out.
    is_amount: bool = False
    totals: bool = False  # whether a sum over trades means something


MONEY = OutputUnit("money", pattern="z,.2f", is_amount=True, totals=True)
AMOUNT = OutputUnit("money", pattern="z,.2f", is_amount=True)
FACE_AMOUNT = OutputUnit("money", pattern="z,.2f", drops_cents=True, is_amount=True)
BASIS_POINTS = OutputUnit("basis points", pattern="z,.2f", fine_pattern="z,.4f")
ROUND_BASIS_POINTS = OutputUnit("basis points", pattern="z,.4f", drops_zeros=True)
PERCENT = OutputUnit("percent", pattern="z,.4f", fine_pattern="z,.6f")
ROUND_PERCENT = OutputUnit("percent", pattern="z,.4f", drops_zeros=True)
PRICE = OutputUnit("per 100", pattern="z,.4f", fine_pattern="z,.6f")
FRACTION = OutputUnit("fraction", pattern="z,.2%")
HAZARD_RATE = OutputUnit("fraction a year", pattern="z,.2%", fine_pattern="z,.4%")
YEARS = OutputUnit("years", pattern="z,.4f", fine_pattern="z,.6f")
NUMBER = OutputUnit("number", pattern="z,.4f", fine_pattern="z,.6f")
DISCOUNT_FACTOR = OutputUnit("number", pattern="z,.6f", fine_pattern="z,.8f")
INDEX_FACTOR = OutputUnit("fraction", pattern=".8g")
TINY_NUMBER = OutputUnit("number", pattern="z.0e")
WHOLE_NUMBER = OutputUnit("number", pattern=".0f")
COUNT = OutputUnit("count", "integer", pattern=",")
INTEGER = OutputUnit("integer", "integer")
DATE = OutputUnit("date", "string")
TEXT = OutputUnit("text", "string")
YES_OR_NO = OutputUnit("true or false", "boolean")


class OutputField(NamedTuple):
    name: str
    unit: OutputUnit
    label: str
    meaning: str = ""
    heading: str = ""  # over a column, where the label would be wider than the figures
    section: str = ""  # the part of its command's view that shows it
    is_key: bool = False  # of --group-by; repeated in each part of a table that is too wide
    optional: bool = False  # whether a run may lack it


def label_of(name: str) -> str:
    """The label of a field that states none: trade_date is Trade date."""
    return name[:1].upper() + name[1:].replace("_", " ")


def users_field(header: str) -> OutputField:
    """A column of the user's own, which passes through as text."""
    return OutputField(header, TEXT, label_of(header), optional=True)

"""pair: one bought and one sold trade in a ratio, on standard coupons and at par."""

import datetime
import re
from contextlib import suppress
from typing import Annotated, NamedTuple

from cdscalc.commands.command import Command, Panel
from cdscalc.models.lists import WordOrRatio
from cdscalc.models.options import SAMPLE_MARKET, Decay, MarketOptions, Options, Party, Plotting
from cdscalc.models.record import declare
from cdscalc.models.trades import DealFields, Trade
from cdscalc.models.units import MATURITY, TERM, Unit
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text

_RANKS = {"sub": "subordinated", "subordinated": "subordinated", "senior": "senior", "snp": "snp"}
_COUPON = r"(?i)@[\d.]+(bp|%)?|[\d.]+(bp|%)"
_SERIES = r"\d{1,7}"
_TWO_LETTERS = r"[^\W\d]{2}"
_MOST_WORDS_IN_A_DATE = 3


class Leg(NamedTuple):
    """Fields of a trade, as texts. One that was left out is empty."""

    name: str
    seniority: str
    maturity: str
    coupon: str


class LegText(Unit):
    """A name, then a seniority, a maturity and a coupon in any order. Each may be left out."""

    def read(self, cell: object, style: Style) -> Leg:
        words = as_text(cell).split()
        seniority = maturity = coupon = ""
        while words:
            if not seniority and words[-1].lower() in _RANKS:
                seniority = _RANKS[words.pop().lower()]
            elif not coupon and re.fullmatch(_COUPON, words[-1]):
                coupon = words.pop().lstrip("@")
            elif not maturity and (ending := _maturity_at_end(words, style)):
                maturity = ending.maturity
                words = ending.words_before
            else:
                break
        name = " ".join(words)
        if not maturity and _is_no_name(name):
            MATURITY.read(name, style)  # which says why it is no maturity either
        return Leg(name=name, seniority=seniority, maturity=maturity, coupon=coupon)


class _Ending(NamedTuple):
    words_before: list[str]
    maturity: str


def _maturity_at_end(words: list[str], style: Style) -> _Ending | None:
    for count in range(_MOST_WORDS_IN_A_DATE, 0, -1):
        text = " ".join(words[-count:])
        if re.fullmatch(_SERIES, text):
            continue  # an index's series would be read as one of Excel's dates
        with suppress(ValueError):
            return _Ending(words[:-count], str(MATURITY.read(text, style)))
    return None


def _is_no_name(text: str) -> bool:
    """Whether it is one word like 10X, which must be a mistyped maturity."""
    return text[:1].isdigit() and " " not in text and not re.search(_TWO_LETTERS, text)


class PairOptions(DealFields, MarketOptions, Decay, Party, Plotting, Options):
    buy: Annotated[Leg | None, LegText()] = declare(
        "The leg to buy: 'ACME 10Y', 'ACME sub 5Y 500bp', or with --curve a tenor."
    )
    sell: Annotated[Leg | None, LegText()] = declare("The leg to sell.")
    hedge: Annotated[str | float | None, WordOrRatio("notional", "dv01", "carry", "default")] = (
        declare(
            "notional, dv01, carry, default, or the notional sold per bought.",
            otherwise="notional, or the ratio of a FILE",
        )
    )
    horizon: Annotated[datetime.date | str, TERM] = declare("For the time decay.", "1Y")


pair = Command(
    "pair",
    PairOptions,
    Trade,
    panel=Panel.STRATEGIES,
    turn=1,
    summary="Size a switch, curve, forward or senior/sub trade.",
    details="Give --buy and --sell, or a FILE of two legs, and the market as for mtm. --notional "
    "is that of the bought leg.",
    first="buy sell hedge horizon notional curves curve rates flat_rate date",
    examples=(
        "--buy 10Y --sell 5Y --curve 5Y=201,10Y=213 --hedge dv01 --flat-rate 3%",
        f"--buy 'Alderwick Motors 5Y' --sell 'Fenholt Energy 5Y' {SAMPLE_MARKET}",
    ),
)

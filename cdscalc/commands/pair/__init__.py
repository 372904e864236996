"""pair: one bought and one sold trade in a ratio, on standard coupons and at par."""

import re
from contextlib import suppress
from typing import Annotated, Any, NamedTuple

from cdscalc.commands.command import Command, Panel
from cdscalc.models.lists import WordOrRatio
from cdscalc.models.options import SAMPLE_MARKET, Decay, MarketOptions, Options, Party, Plotting
from cdscalc.models.record import declare
from cdscalc.models.trades import DealFields, Trade
from cdscalc.models.units import MATURITY, Term, Unit
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text

_RANKS = {"sub": "subordinated", "subordinated": "subordinated", "senior": "senior", "snp": "snp"}


class Leg(NamedTuple):
    name: str
    seniority: str
    maturity: str
    coupon: str


class LegText(Unit):
    """A name, then a seniority, a maturity and a coupon in any order. Each may be left out."""

    def read(self, cell: Any, style: Style) -> Leg:
        words, rank, term, coupon = as_text(cell).split(), "", "", ""
        while words:
            if not rank and words[-1].lower() in _RANKS:
                rank = _RANKS[words.pop().lower()]
            elif not coupon and re.fullmatch(r"(?i)@[\d.]+(bp|%)?|[\d.]+(bp|%)", words[-1]):
                coupon = words.pop().lstrip("@")
            elif not term and (found := _maturity_at_end(words, style)):
                term, words = found
            else:
                break
        if (
            len(words) == 1
            and not term
            and not re.search(r"[^\W\d]{2}", words[0])
            and words[0][0].isdigit()
        ):
            MATURITY.read(words[0], style)  # it is no name, so say why it is no maturity
        return Leg(" ".join(words), rank, term, coupon)


def _maturity_at_end(words: list[str], style: Style) -> tuple[str, list[str]] | None:
    for count in (3, 2, 1):
        text = " ".join(words[-count:])
        with suppress(ValueError):
            if not re.fullmatch(r"\d{1,7}", text):  # an index's series is no Excel date
                return str(MATURITY.read(text, style)), words[:-count]
    return None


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
    horizon: Term = declare("For the time decay.", "1Y")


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

"""What a workbook's number format says about its number: a percentage, an id, or a currency."""

from __future__ import annotations

import datetime
import re
import unicodedata
from functools import cache
from typing import NamedTuple

from cdscalc.conventions.rates import CURRENCIES
from cdscalc.spelling.numbers import CURRENCY_SIGNS, SHARED_SIGNS, UNITS
from cdscalc.spelling.text import Formatted, Percent

# Quoted text, an escaped or padding character, and a colour or locale.
_LITERALS = r'"[^"]*"|[\\_*].|\[[^]]*]'
_LITERAL_PERCENT = r'\\%|" ?%"'
_TOKEN = rf"{_LITERALS}|(?i:general|e[-+])|."
# Such as [$kr-414], [$$-en-CA] and [$CHF]. Without a symbol it names only a language.
_TAGGED_SYMBOL = r"\[\$(?P<symbol>[^]-]+)(?:-(?P<locale>[^]]*))?]"
_WORD = r"[^\s\d#?@%,:()/+-]+"
_SCALE_AFTER_SIGN = r"(?i)(?<=[$€£¥])(?:k|m[mn]?|bn?)$"

# In a cell's text these could be anything, but in a format they are currencies.
_SYMBOLS = CURRENCY_SIGNS | {
    "Fr": "CHF",
    "fr": "CHF",
    "SFr": "CHF",
    "Ft": "HUF",
    "R": "ZAR",
    "RM": "MYR",
    "RMB": "CNY",
    "Rp": "IDR",
    "TL": "TRY",
    "Euro": "EUR",
}
# The places that share a sign, by Windows' number for the locale and by the country's code.
_DOLLARS = {
    "$": "409 45C 475 300A 440A 500A 540A US EC PR SV",  # as a bare $, which settles nothing
    "AUD": "C09 AU",
    "CAD": "1009 C0C 45D 85D 47C CA",
    "CLP": "340A 47A CL",
    "COP": "240A CO",
    "HKD": "C04 3C09 HK",
    "MXN": "80A MX",
    "NZD": "1409 481 NZ",
    "SGD": "1004 4809 SG",
    "TWD": "404 TW",
}
_YEN_OR_YUAN = {"JPY": "411 JP", "CNY": "804 451 478 480 850 CN"}
_CROWNS = {
    "DKK": "406 438 46F DK FO GL",
    "ISK": "40F IS",
    "NOK": "414 814 43B 103B 183B NO",
    "SEK": "41D 83B 143B 1C3B SE",
}
_BY_PLACE = {
    "$": _DOLLARS,
    "¥": _YEN_OR_YUAN,
    "\N{FULLWIDTH YEN SIGN}": _YEN_OR_YUAN,
    "kr": _CROWNS,
    "C$": {"NIO": "4C0A NI"},  # anywhere else it is Canada's
}
_LONGEST_SYMBOL = 4  # letters
_NOT_CURRENCIES = {*UNITS, "cr", "dr", "x", "t", "mil", "mill", "tsd", "mrd", "buy", "sell", "long"}


class _Meaning(NamedTuple):
    is_padded: bool = False  # with leading zeros, as an id may be
    is_percent: bool = False  # 0.01 is shown as 1%
    has_percent_sign: bool = False  # 1 is shown as 1%
    currency: str = ""  # a code, or else the symbol as it is shown


def as_shown(value: object, number_format: str) -> object:
    """A cell's value, with what its format adds to it."""
    if isinstance(value, bool | datetime.time | datetime.timedelta):
        return str(value).lower()
    if not isinstance(value, int | float):
        return value
    meaning = _meaning(number_format)
    if meaning.is_padded and value == int(value) >= 0:
        return str(int(value)).zfill(len(number_format))
    if meaning.currency:
        return Formatted(value, meaning.currency)
    if meaning.is_percent:
        return Percent(value)
    if meaning.has_percent_sign:
        return Percent(value / 100)
    return value


@cache
def _meaning(number_format: str) -> _Meaning:
    if re.fullmatch("00+", number_format):
        return _Meaning(is_padded=True)
    if "%" in re.sub(_LITERALS, "", number_format):
        return _Meaning(is_percent=True)
    if re.search(_LITERAL_PERCENT, number_format):
        return _Meaning(has_percent_sign=True)
    return _Meaning(currency=_currency(number_format))


def _currency(number_format: str) -> str:
    """A bare $ is often only the workbook's default, and so gives none."""
    symbols = _tagged_symbols(number_format) + _written_symbols(number_format)
    symbols = [symbol for symbol in symbols if symbol != "$"]
    known = [symbol for symbol in symbols if symbol in CURRENCIES]
    return next(iter(known or symbols), "")


def _tagged_symbols(number_format: str) -> list[str]:
    return [
        _in_locale(tag["symbol"].strip().rstrip("."), tag["locale"] or "")
        for tag in re.finditer(_TAGGED_SYMBOL, number_format)
    ]


def _in_locale(symbol: str, locale: str) -> str:
    # A number may have a calendar's digits before the four of the locale.
    place = locale.upper().rpartition("-")[2][-4:].lstrip("0")
    for currency, places in _BY_PLACE.get(symbol, {}).items():
        if place in places.split():
            return currency
    if place and symbol in ("$", "¥"):  # it must not pass for the usual one
        return f"[${symbol}-{locale}]"
    return _code_of(symbol)


def _written_symbols(number_format: str) -> list[str]:
    """The words that are shown beside a positive number, and may name a currency."""
    text = _shown_text(number_format)
    text = re.sub(r"\b([A-Z]{1,2}) \$", r"\1$", text)  # HK $
    words = [word.strip(".") for word in re.findall(_WORD, text)]
    words = [re.sub(_SCALE_AFTER_SIGN, "", word) for word in words]
    return [_code_of(word) for word in words if _may_be_a_currency(word)]


def _shown_text(number_format: str) -> str:
    """The first section, without its quotes, escapes, padding and colours."""
    text = ""
    for token in re.findall(_TOKEN, number_format):
        if token == ";":
            break
        if token.startswith(('"', "\\")):
            text += token[1:].removesuffix('"')
        elif len(token) == 1:
            text += token
        else:
            text += " "
    return text


def _may_be_a_currency(word: str) -> bool:
    if any(unicodedata.category(letter) == "Sc" for letter in word):
        return True
    is_short = len(word) <= _LONGEST_SYMBOL and word.replace(".", "").isalpha()
    return is_short and word.lower() not in _NOT_CURRENCIES


def _code_of(symbol: str) -> str:
    """A symbol that is not known, or that several currencies share, stays as it is."""
    if symbol in SHARED_SIGNS:
        return symbol
    code = symbol.strip("$").upper()  # as in CAD$
    return code if code in CURRENCIES else _SYMBOLS.get(symbol, symbol)

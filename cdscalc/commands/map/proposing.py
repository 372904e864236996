"""The columns that could hold a field: by its name, by another of its names, or by their values."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.commands.map.specimens import Specimen
from cdscalc.conventions.contracts import STANDARD_COUPONS_BP
from cdscalc.conventions.dates import is_imm, is_tenor
from cdscalc.conventions.rates import CURRENCIES
from cdscalc.models.fields import SIDES
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Declared
from cdscalc.models.units import Choice, CurrencyCode, Dated
from cdscalc.reading.headers import Headers, split_header
from cdscalc.spelling.text import squeeze

BY_NAME, BY_ALIAS, BY_VALUES, BY_MAPPING = "its name", "an alias", "its values", "--column"

# What in a header's words points to a field. Fields are proposed in this order.
HINTS = {
    "side": r"buy|sell|side|direction|long|short|\b[bpl] ?(or )?s\b",
    "currency": r"cur|ccy",
    "seniority": r"sen|ran[kg]|tier|\bsub",
    "clause": r"clause|restruct",
    "frequency": r"freq",
    "bond_coupon": r"coupon|cpn",
    "bond_maturity": r"mat|due|redemp",
    "spread": r"spread|\bmid\b|level",
    "expiry": r"exp",
    "strike_spread": r"strike|^k$",
    "volatility": r"vol|^iv$",
    "notional": r"notional|nominal|\bnom\b|face|\bpar\b|size|^(amt|amount)$",
    "coupon": r"coupon|cpn|rate|rte|premium",
    "maturity": r"mat|exp|\bend",
    "tenor": r"tenor|term|pillar",
    "trade_date": r"trade|trn|deal",
    "effective_date": r"^start|effect|\beff\b|(accrual|protection) start",
    "name": r"name|issuer|entity|oblig|underl|credit|\bref",
    "fixed_recovery": r"fix\w* (rec|rr)|rec\w* lock",
    "recovery": r"recov|\brr\b",
    "factor": r"factor\b",
    "defaulted": r"default|dflt|credit event",
    "weight": r"weight|wgt|\bwt\b",
    "bond_price": r"price|\bpx",
    "mark": r"^(dirty )?(n?pv|mtm|mv|market val(ue)?|fair value|valuation)( local| lcy)?$",
    "upfront_amount": r"^(cash|fee( amount)?|upfront( cash| amt)?)$",
    "traded_spread": r"^(trade|traded|dealt) (level|quote)$",
    "id": r"^(\w+ )?(trade|deal|position|trn|ticket) (id|no|nb|num|number|ref)$",
}
_LETTERS_OF_SIDES = ({"b", "s"}, {"p", "s"}, {"l", "s"}, {"p", "r"}, {"b"})
_OTHER_NOTIONAL = r"notional|notl|nominal|\bface\b|balance|outstanding|remaining|open am"
_LIKE_A_NOTIONAL = 5  # a column of round amounts within this factor of one may be another
_ROUND = 1_000
_HIGHEST_COUPON = 2_500  # in any unit
_YES_OR_NO = ("y", "n", "yes", "no", "true", "false")
_MOST_SIDES = 4  # distinct cells
_LEAST_NOTIONAL = 10_000


class Candidate(NamedTuple):
    column: Specimen
    evidence: str
    is_sure: bool = True  # whether it needs no question, if it has no rival


def by_header(columns: Sequence[Specimen], headers: Headers) -> dict[str, list[Candidate]]:
    """For each field, the columns whose headers say so best. One without values is no rival."""
    ranked = defaultdict(list)
    for column in columns:
        if match := headers.find(column.written):
            ranked[match.field.name].append((match, column))
    for name, stand_in in headers.file_rules.stand_ins.items():
        plain = [pair for pair in ranked[stand_in] if "cds" not in pair[1].words]
        if not ranked[name] and plain:
            ranked[name] = plain
            ranked[stand_in] = [pair for pair in ranked[stand_in] if pair not in plain]
    candidates = {}
    for name, pairs in ranked.items():
        filled = [pair for pair in pairs if pair[1].codes] or pairs[:1]
        best = min((match.rank for match, _ in filled), default=0)
        candidates[name] = [
            Candidate(column, _evidence(column, name, headers), not match.is_doubtful)
            for match, column in filled
            if match.rank == best
        ]
    return candidates


def _evidence(column: Specimen, field: str, headers: Headers) -> str:
    if headers.mapped_field(column.written):
        return BY_MAPPING
    return BY_NAME if squeeze(split_header(column.written).words) == squeeze(field) else BY_ALIAS


def rivals(field: Declared, known: Specimen, free: Sequence[Specimen]) -> list[Candidate]:
    """Columns that may be meant, although the `known` one has a name of the field."""
    is_a_rival = {"notional": _is_another_notional, "coupon": _is_another_coupon}.get(field.name)
    if is_a_rival is None:
        return []
    numeric = (column for column in free if len(column.numbers))
    return [Candidate(column, BY_VALUES) for column in numeric if is_a_rival(column, known)]


def _is_another_notional(column: Specimen, known: Specimen) -> bool:
    """Such as what is left after an unwind, or the amount in another currency."""
    if re.search(_OTHER_NOTIONAL, column.words):
        return True
    sizes, known_sizes = column.bare.sizes, known.bare.sizes
    if not len(sizes) or not len(known_sizes) or (sizes % _ROUND).any():
        return False
    ratio = np.median(sizes) / np.median(known_sizes)
    return bool(1 / _LIKE_A_NOTIONAL <= ratio <= _LIKE_A_NOTIONAL)


def _is_another_coupon(column: Specimen, known: Specimen) -> bool:
    """A header such as Deal Spread names the coupon in one system, and the quote in the next."""
    if known.written == "coupon":
        return False
    if re.search("coupon|cpn", column.words) and not re.search("freq|days|accr", column.words):
        return bool(np.abs(column.numbers).max() <= _HIGHEST_COUPON)
    return _holds_standard_coupons(column) and not _holds_standard_coupons(known)


def by_values(field: Declared, free: Sequence[Specimen], headers: Headers) -> list[Candidate]:
    """Those with a hint in their headers as well outrank those that have only their values."""
    if field.name in headers.file_rules.stand_ins.values():  # a bond's hedge is seldom in its file
        return []
    if field.name == "spread" and headers.file_rules.kind in ("quotes", "curves"):
        return []  # where any number may be the quote, it is asked for last
    fitting = [column for column in free if could_hold(field, column)]
    hint = HINTS.get(field.name, "(?!)")
    hinted = [
        column
        for column in fitting
        if re.search(hint, column.words) or headers.near_miss(column.written) == field.name
    ]
    is_telling = _TELLING.get(field.name, _has_telling_words if field.name in HINTS else None)
    telling = [column for column in fitting if is_telling and is_telling(field, column)]
    chosen = [column for column in hinted if column in telling] or hinted or telling
    if field.name == "side":  # a fee's direction looks just like one
        chosen = [column for column in fitting if column in hinted or column in telling]
    is_sure = field.name in ("seniority", "clause", "id") and bool(set(chosen) & set(telling))
    return [Candidate(column, BY_VALUES, is_sure) for column in chosen]


def could_hold(field: Declared, column: Specimen) -> bool:
    """Whether the cells are of the right sort."""
    if isinstance(field.unit, Quantity):
        is_a_share = field.name in ("recovery", "factor")
        return len(column.numbers) > 0 and (not is_a_share or column.is_read_by(field.unit))
    if isinstance(field.unit, Dated):
        if field.name == "tenor" and len(column.numbers):
            return True
        return len(column.days) > 0 and (field.unit.tenors or not is_tenor(column.days).any())
    if isinstance(field.unit, CurrencyCode):
        return bool(column.codes) and all(map(currency_in, column.codes))
    if field.name == "side" and names_a_party(column):
        return True
    if isinstance(field.unit, Choice):
        most = _MOST_SIDES if field.name == "side" else 2 * len(field.unit.choices)
        return 0 < len(column.codes) <= most and not len(column.days)
    return column.is_text or (field.name == "id" and bool(column.codes))


def names_a_party(column: Specimen) -> bool:
    """Whether it names each trade's buyer, or its seller. Buyer/Seller holds a side instead."""
    roles = {"buyer", "seller"} & set(column.words.split())
    are_codes = is_a_flag(column) or all(len(code) == 1 for code in column.codes)
    return len(roles) == 1 and column.is_text and not are_codes and not column.is_read_by(SIDES)


def is_a_flag(column: Specimen) -> bool:
    """Whether every cell says yes or no."""
    return bool(column.codes) and all(squeeze(code) in _YES_OR_NO for code in column.codes)


def currency_in(code: str) -> str:
    """That of a cell such as JPY, or JPY-TONA. It is blank unless there is just one."""
    currencies = CURRENCIES & set(re.findall(r"[A-Z]+", code.upper()))
    return min(currencies) if len(currencies) == 1 else ""


def _has_telling_words(field: Declared, column: Specimen) -> bool:
    if isinstance(field.unit, CurrencyCode):
        return column.is_read_by(field.unit)
    has_a_word = any(len(code) > 2 and not code[0].isdigit() for code in column.codes)
    return isinstance(field.unit, Choice) and has_a_word and column.is_read_by(field.unit)


def _are_sides(_: Declared, column: Specimen) -> bool:
    keys = set(map(squeeze, column.codes))
    are_words = keys <= {*SIDES.spellings, *SIDES.unclear, "rec"} and max(map(len, keys)) > 2
    return are_words or keys in _LETTERS_OF_SIDES


def _are_coupons(_: Declared, column: Specimen) -> bool:
    return _holds_standard_coupons(column)


def _holds_standard_coupons(column: Specimen) -> bool:
    """In any unit."""
    in_each_unit = (np.round(column.numbers * size, 6) for size in (1, 100, 10_000))
    return any(np.isin(values, STANDARD_COUPONS_BP).all() for values in in_each_unit)


def _are_notionals(_: Declared, column: Specimen) -> bool:
    size = np.abs(column.numbers)
    return bool(((size >= _LEAST_NOTIONAL) & (size % _LEAST_NOTIONAL == 0)).all())


def _are_maturities(_: Declared, column: Specimen) -> bool:
    return not is_tenor(column.days).any() and bool(is_imm(column.days).all())


def _are_tenors(_: Declared, column: Specimen) -> bool:
    return len(column.days) > 0 and bool(is_tenor(column.days).all())


def _are_ids(_: Declared, column: Specimen) -> bool:
    return re.search(HINTS["id"], column.words) is not None


_TELLING: dict[str, Callable[[Declared, Specimen], bool]] = {
    "side": _are_sides,
    "coupon": _are_coupons,
    "notional": _are_notionals,
    "maturity": _are_maturities,
    "tenor": _are_tenors,
    "id": _are_ids,
}

"""The five standard contracts."""

from typing import NamedTuple

CASH_SETTLEMENT_DAYS = 3
SUBORDINATED = ("subordinated", "junior", "preferred")


class StandardContract(NamedTuple):
    """The terms that a trade takes when it does not give its own."""

    coupons_bp: tuple[int, ...]
    senior_recovery: float
    subordinated_recovery: float
    clause: str
    recouponing_bp: tuple[int, ...] = ()  # further coupons, for converting older trades

    @property
    def every_coupon_bp(self) -> list[int]:
        return sorted((*self.coupons_bp, *self.recouponing_bp))


CONTRACTS = {
    "SNAC": StandardContract(
        coupons_bp=(100, 500), senior_recovery=0.40, subordinated_recovery=0.20, clause="XR"
    ),
    "STEC": StandardContract(
        coupons_bp=(25, 100, 500, 1000),
        senior_recovery=0.40,
        subordinated_recovery=0.20,
        clause="MMR",
        recouponing_bp=(300, 750),
    ),
    "STEM": StandardContract(
        coupons_bp=(100, 500), senior_recovery=0.25, subordinated_recovery=0.25, clause="R"
    ),
    "STAS": StandardContract(
        coupons_bp=(100, 500), senior_recovery=0.40, subordinated_recovery=0.20, clause="R"
    ),
    "STJC": StandardContract(
        coupons_bp=(25, 100, 500), senior_recovery=0.35, subordinated_recovery=0.15, clause="R"
    ),
}
# FpML's names for them.
MATRIX_TERMS = {
    "SNAC": "standard north american corporate",
    "STEC": "standard european corporate, standard european financial corporate",
    "STEM": "standard emerging european corporate, standard latin america sovereign,"
    " standard emerging european and middle eastern sovereign",
    "STAS": "standard asia corporate, standard asia sovereign",
    "STJC": "standard japan corporate",
}
# The words of FpML's transaction types that give the contract. The first that is found decides.
_REGIONS = {
    "STEM": ("Emerging", "LatinAmerica"),
    "STJC": ("Japan",),
    "STAS": ("Asia", "Australia", "NewZealand", "Singapore"),
    "STEC": ("European",),
    "SNAC": ("NorthAmerican",),
}
_BY_CURRENCY = {"EUR": "STEC", "GBP": "STEC", "CHF": "STEC", "JPY": "STJC"}
STANDARD_COUPONS_BP = sorted({bp for terms in CONTRACTS.values() for bp in terms.coupons_bp})


def default_contract(currency: str) -> str:
    return _BY_CURRENCY.get(currency, "SNAC")


def matrix_contract(term: str) -> str | None:
    """None for municipals and sukuk, whose conventions are not among the five."""
    for contract, words in _REGIONS.items():
        if any(word in term for word in words):
            return contract
    return None

"""A bond's calls, and the refusal of the features that are not valued."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels
from cdscalc.engine.calls import Calls
from cdscalc.engine.discount import FAR
from cdscalc.findings import RowChecks
from cdscalc.models.bond_columns import BondColumns
from cdscalc.models.columns import one_of
from cdscalc.models.lists import Pairs
from cdscalc.models.quantities import NUMBER, PER_100
from cdscalc.models.units import DAY, encoded
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import is_blank

_NOT_VALUED = (
    "Only fixed-rate, zero-coupon, floating and callable bonds are valued. Remove the row."
)
_CURES = {
    "callable": "Give its calls, or a call_date.",
    "floating": "Give its margin.",
    "a callable floater": "That is not valued. Remove the row.",
}
_FEATURE_PATTERNS = {
    "callable": r"call",
    "putable": r"\bput",
    "floating": r"float|frn|variable",
    "sinking": r"sink|amorti",
    "perpetual": r"perp",
    "convertible": r"conv(?!entional)",
    "stepped": r"step",
    "paid in kind": r"\bpik\b|in.kind|toggle",
    "index-linked": r"link|inflation",
}
_DENIED_FEATURE = r"\b(non|not|no)[- ]?(?=call|put|conv|sink|amorti)\w+"
_SCHEDULE = Pairs(DAY, NUMBER.between(1.5, 1000), "2028-12-15=104;2029-12-15=102")


def reject_features(rows: BondColumns, checks: RowChecks) -> None:
    """A bond that is marked as callable or floating passes, if its row has the terms of that."""
    has_terms = {"callable": rows.calls.given | rows.call_date.given, "floating": rows.margin.given}

    def reject(where: Bools, column: str, feature: str) -> None:
        if feature in has_terms:
            where = where & ~has_terms[feature]
        checks.reject(where, column, f"the bond is {feature}. {_CURES.get(feature, _NOT_VALUED)}")

    for flag in (
        rows.callable,
        rows.putable,
        rows.floating,
        rows.sinking,
        rows.perpetual,
        rows.convertible,
    ):
        reject(flag.values.map(_is_yes, bool), flag.name, feature=flag.name)
    for description in (rows.bond_type, rows.coupon_type, rows.maturity_type):
        for feature, texts in _texts_by_feature(description.values).items():
            reject(description.values.equals(*texts), description.name, feature)
    reject(has_terms["callable"] & has_terms["floating"], "margin", "a callable floater")


def _is_yes(text: str) -> bool:
    """Anything but a blank or a no, since a vendor may mark a feature with its date."""
    return not is_blank(text) and not re.fullmatch(r"n|no|f|false|0|nc|no[nt].*", text.lower())


def _texts_by_feature(descriptions: Labels) -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for text in descriptions.values:
        words = re.sub(_DENIED_FEATURE, "", text.lower())
        for feature, pattern in _FEATURE_PATTERNS.items():
            if re.search(pattern, words):
                texts.setdefault(feature, []).append(text)
    return texts


def resolve_calls(rows: BondColumns, maturity: Ints, checks: RowChecks) -> Calls:
    """From a schedule in `calls`, or from one `call_date` and its price."""
    one_of([rows.calls, rows.call_date], checks, needed=False)
    dates, prices = _read_schedules(rows.calls.values, checks)
    has_one_call = rows.call_date.given
    dates[has_one_call, 0] = rows.call_date.values[has_one_call]
    prices[has_one_call, 0] = np.nan_to_num(rows.call_price.values[has_one_call], nan=1)
    calls = Calls(dates, prices, rows.volatility.values)

    is_call = dates < FAR
    out_of_order = np.asarray(((np.diff(dates) <= 0) & is_call[:, 1:]).any(1))
    message = "the dates are out of order. Put the earliest first, and each once."
    checks.reject(out_of_order, "calls", message)
    is_late = ((dates > maturity[:, None]) & is_call).any(1)
    message = "a call is after the bond's maturity. Check both."
    checks.reject(is_late & ~has_one_call, "calls", message)
    checks.reject(is_late & has_one_call, "call_date", message)
    message = "is needed, as the bond is callable. Give that of its hazard rate, such as 50%."
    checks.reject(calls.is_callable & ~rows.volatility.given, "volatility", message)

    checks.assume("call_price", has_one_call & ~rows.call_price.given, "100")
    checks.warn(
        rows.call_price.given & ~has_one_call, "call_price", "is not used: there is no call_date."
    )
    if not calls.is_callable.any():
        checks.findings.unused_option("volatility", "no bond is callable")
    return calls


class _Schedules(NamedTuple):
    """A row per bond, which ends in dates of FAR and prices of NaN."""

    dates: Ints
    prices: Floats


def _read_schedules(texts: Labels, checks: RowChecks) -> _Schedules:
    """Each distinct text is read once. One that is rejected has no calls."""
    schedules = {}
    faults = {}
    for text in filter(None, texts.values):
        try:
            schedules[text] = _SCHEDULE.read_option(text.replace(";", ","), Style())
        except ValueError as error:
            faults[text] = str(error)
    checks.reject(texts.equals(*faults), "calls", lambda row: faults[texts[row]])

    shape = len(texts.values), max(map(len, schedules.values()), default=1)
    dates = np.full(shape, FAR)
    prices = np.full(shape, np.nan)
    for code, text in enumerate(texts.values):
        for column, (day, price) in enumerate(schedules.get(text, ())):
            dates[code, column] = encoded(day)
            prices[code, column] = price / PER_100
    return _Schedules(dates[texts.codes], prices[texts.codes])

"""How a column holds its field: its unit, its scale, its codes and the form of its dates."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from cdscalc.commands.map.proposing import currency_in
from cdscalc.commands.map.questions import Answer, Interview, Question, Rule
from cdscalc.commands.map.specimens import Specimen
from cdscalc.conventions.calendars import NAMED
from cdscalc.errors import quoted
from cdscalc.models.quantities import PER_100, PER_BP, Quantity, small_bp_caution
from cdscalc.models.record import Declared
from cdscalc.models.units import Choice, CurrencyCode, Dated, Unit
from cdscalc.reading.calendars import is_calendar
from cdscalc.reading.cautions import ZERO_MAY_MEAN_NONE
from cdscalc.reading.cells import parse
from cdscalc.reading.layouts.recoding import date_in_form, without_time
from cdscalc.spelling.numbers import BARE, BP, DECIMAL, PERCENT, UNIT_WORDS, HeaderUnit, Style
from cdscalc.spelling.text import code_key, scale_in

_SMALL_NOTIONAL = 500_000  # at the middle of a column
_SMALL_SHARE = 0.001  # of the notional; in thousands, even the whole of it is less
# A column that stays below these may hold decimals.
_SMALL_POINTS = 1.5
_SMALL_RATE = 0.5
_LARGE_RATE = 30  # and one of rates that goes above this may hold basis points
_WIDEST_IN_PERCENT = 50  # a column of spreads whose middle is below this may be in percent
_MOST_CODES = 30
_MOST_MONTHS = 1_200
_UNIT_NAMES = {PERCENT: "percent, or points", DECIMAL: "decimals", BP: "basis points"}


def unit_rule(
    unit: Quantity, columns: Sequence[Specimen], stated: HeaderUnit, interview: Interview
) -> Rule:
    """Several `columns` are those of a wide file, which share one unit."""
    if stated.scale != 1:
        return {"scale": int(stated.scale)}
    if stated.unit != BARE:
        return {"unit": UNIT_WORDS[stated.unit]}
    sizes = np.concatenate([column.bare.sizes for column in columns])
    if not len(sizes) or unit.money:
        return {}
    is_doubted = _could_be_in_two_units(unit, sizes) or interview.doubts(columns[0].header)
    if not is_doubted and _all_fit(unit, columns, BARE):
        return {}
    return ask_unit(unit, columns, interview)


def ask_unit(unit: Quantity, columns: Sequence[Specimen], interview: Interview) -> Rule:
    column = next((column for column in columns if len(column.bare.sizes)), None)
    if column is None:
        return {}
    value = column.bare.sizes[0]
    readings = {PERCENT: f"{value:g}%", DECIMAL: f"{value * 100:g}%", BP: f"{value:g}bp"}
    order = [DECIMAL, PERCENT, BP] if value < 0.25 else [PERCENT, DECIMAL, BP]
    if (unit.per == PER_BP or unit.by_column) and not small_bp_caution.applies(value):
        order = [BP, PERCENT]
    choices = [
        Answer(f"{readings[one]}: they are {_UNIT_NAMES[one]}", UNIT_WORDS[one])
        for one in order
        if (one != BP or unit.per != PER_100) and _all_fit(unit, columns, one)
    ]
    text = f"What is {value:g} under {column.header}?"
    headers = [column.header for column in columns]
    return {"unit": interview.ask(Question(text, choices, "unit", headers))} if choices else {}


def ask_unit_of_mixed_quotes(unit: Quantity, column: Specimen, interview: Interview) -> Rule:
    """It shows no example, for that might come from a row that is then left out."""
    units = [BP, PERCENT, DECIMAL] if unit.per != PER_100 else [PERCENT, DECIMAL]
    choices = [Answer(_UNIT_NAMES[one], UNIT_WORDS[one]) for one in units]
    text = f"What is the unit of {column.header}, in the rows of the kind that you are reading?"
    return {"unit": interview.ask(Question(text, choices, "unit", [column.header]))}


def _could_be_in_two_units(unit: Quantity, sizes: np.ndarray) -> bool:
    if unit.doubt and unit.doubt.applies(sizes).any():
        return True
    if unit.cautious:
        return bool(np.median(sizes) < _WIDEST_IN_PERCENT)
    if unit.by_column:
        is_a_rate = unit.low < 0
        return is_a_rate and not _SMALL_RATE < sizes.max() <= _LARGE_RATE
    return unit.per == PER_100 and bool(sizes.max() <= _SMALL_POINTS)


def _all_fit(unit: Quantity, columns: Sequence[Specimen], as_unit: int) -> bool:
    parsed = (parse(unit, one.sample, one.style, HeaderUnit(as_unit)) for one in columns)
    return all(cells.faults.equals("").all() for cells in parsed)


def scale_rule(column: Specimen, remarks: Sequence[str], interview: Interview) -> Rule:
    """For a notional whose header gives no scale. One that the file `remarks` on comes first."""
    sizes = column.bare.sizes
    stated = [scale for scale in map(scale_in, remarks) if scale not in (None, 1)]
    if not len(sizes):
        return {}
    if np.median(sizes) >= _SMALL_NOTIONAL and not stated and not interview.doubts(column.header):
        return {}
    usual = (1_000_000, 1_000, 1) if np.median(sizes) < 1_000 else (1_000, 1)
    return _ask_scale(column, dict.fromkeys([*filter(None, stated), *usual]), interview)


def amount_scale_rule(
    column: Specimen, notional: Specimen, scale: int, interview: Interview
) -> Rule:
    """Asked where the notional has a `scale`, or where the amounts are too small beside it."""
    sizes = column.bare.sizes
    if not len(sizes):
        return {}
    usual_notional = np.median(np.abs(notional.numbers)) if len(notional.numbers) else 0
    is_small = np.median(sizes) < _SMALL_SHARE * usual_notional
    if scale == 1 and not is_small and not interview.doubts(column.header):
        return {}
    return _ask_scale(column, sorted({1, 1_000, scale}), interview)


def _ask_scale(column: Specimen, scales: Iterable[int], interview: Interview) -> Rule:
    size = column.bare.sizes[0]
    choices = [Answer(f"{size * scale:,.15g}", scale) for scale in scales]
    text = f"How much is {size:,.15g} under {column.header}?"
    return {"scale": interview.ask(Question(text, choices, "scale", [column.header]))}


def tenor_rule(field: Declared, column: Specimen, interview: Interview) -> Rule:
    """Tenors that are bare numbers."""
    numbers = column.numbers
    if not isinstance(field.unit, Dated) or not field.unit.tenors or not len(numbers):
        return {}
    if numbers.max() > _MOST_MONTHS or len(numbers) > _MOST_CODES:
        return {}
    choices = [
        Answer(word, {code: f"{code_key(code)}{letter}" for code in column.codes})
        for word, letter in (("years", "Y"), ("months", "M"))
    ]
    text = f"What are the numbers under {column.header}, such as {column.example}?"
    return {"values": interview.ask(Question(text, choices, "values", [column.header]))}


def codes_rule(field: Declared, column: Specimen, interview: Interview) -> Rule:
    """Codes that cdscalc knows need no list, unless their header bears on them."""
    if field.name == "calendar":
        known = {code: code for code in column.codes if is_calendar(code)}
        choices = [Answer("the currency's usual one", ""), *(Answer(n, n) for n in NAMED)]
        is_same = True
    elif isinstance(field.unit, Choice):
        known = meanings_of(field.unit.under(column.written), column)
        choices = [Answer(str(choice), str(choice)) for choice in field.unit.choices]
        choices.append(Answer("no value", ""))
        is_same = known == meanings_of(field.unit, column)
    elif isinstance(field.unit, CurrencyCode) and not column.is_read_by(field.unit):
        known = {code: currency_in(code) for code in column.codes}
        return {"values": known} if known and all(known.values()) else {}
    else:
        return {}
    if (is_same and len(known) == len(column.codes)) or len(column.codes) > _MOST_CODES:
        return {}
    return ask_each_code(column, known, choices, interview)


def meanings_of(unit: Unit, column: Specimen) -> dict[str, str]:
    meanings = {}
    for code in column.codes:
        try:
            meanings[code] = str(unit.read(code, Style()))
        except ValueError:
            continue
    return meanings


def ask_each_code(
    column: Specimen, known: dict[str, str], choices: Sequence[Answer], interview: Interview
) -> Rule:
    values = dict(known)
    for code in column.codes:
        if code not in known:
            text = f"What is {quoted(code)} under {column.header}?"
            values[code] = interview.ask(Question(text, choices, code, [column.header]))
    return {"values": values | {blank: "" for blank in column.blanks if blank}}


def format_rule(field: Declared, column: Specimen, interview: Interview) -> Rule:
    if not isinstance(field.unit, Dated):
        return {}
    return date_format_rule(column, column.codes, interview)


def date_format_rule(column: Specimen, dates: Sequence[str], interview: Interview) -> Rule:
    """Only dates such as 01/02/2027 need one."""
    texts = list(map(without_time, dates))
    form = (
        re.fullmatch(r"\d\d?(?P<gap>[/-])\d\d?[/-](?P<year>\d\d|\d{4})", texts[0])
        if texts
        else None
    )
    if form is None:
        return {}
    gap, year = form["gap"], "%Y" if len(form["year"]) == 4 else "%y"
    formats = {"mdy": gap.join(("%m", "%d", year)), "dmy": gap.join(("%d", "%m", year))}
    fitting = [o for o, text in formats.items() if all(date_in_form(text, t) for t in texts)]
    if column.style.date_order in fitting:
        fitting = [column.style.date_order]
    if len(fitting) < 2:
        return {"format": formats[fitting[0]]} if fitting else {}
    choices = [Answer("month first", formats["mdy"]), Answer("day first", formats["dmy"])]
    text = f"How are dates such as {texts[0]} written under {column.header}?"
    return {"format": interview.ask(Question(text, choices, "format", [column.header]))}


def blank_rule(field: Declared, column: Specimen, interview: Interview) -> Rule:
    """A zero may stand for a blank, and a blank may be meant to take its default."""
    has_zeros = any(code_key(code) == "0" and "%" not in code for code in column.codes)
    if field.name in ZERO_MAY_MEAN_NONE and has_zeros:
        choices = [Answer(f"no {field.name}", ["0"]), Answer(f"a {field.name} of zero", [])]
        text = f"What is 0 under {column.header}?"
        return {"blank": interview.ask(Question(text, choices, "blank", [column.header])) or None}
    if field.taken_as and not column.codes:
        return {"blank": [""]}
    return {}

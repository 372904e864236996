"""The choice of an interest rate curve for each currency and date."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Ints, Labels, group, kept
from cdscalc.conventions import rates as conventions
from cdscalc.conventions.days import NO_DATE, day_number, iso
from cdscalc.conventions.rates import RateCurve, RateQuotes
from cdscalc.engine.discount import Rates
from cdscalc.engine.schedule import Contracts
from cdscalc.errors import Problem, listed, refuse
from cdscalc.findings import Findings
from cdscalc.valuation.terms import Terms

_ODD_RATE = 0.0425  # from the built-in one, so that a rate of zero is never odd
_OIS_ERA = day_number(2023, 1, 1)
BUILT_IN = "built-in"
NO_RATES = "no-rates"  # the rule of a row that has no rate curve
UNFIT_RATES = "no discount factors fit these quotes. Check their units, types and tenors."


class Chosen(NamedTuple):
    quotes: RateQuotes
    label: str
    date: int  # of the curve that was chosen; NO_DATE where it is right for the day
    source: str = ""
    untyped: bool = False


class RateCurves:
    """Every rate curve that the user gave, or else a flat rate."""

    def __init__(self, curves: Sequence[RateCurve] = (), flat: float | None = None) -> None:
        self.flat, self.built_in = flat, not curves and flat is None
        self._curves: dict[str, dict[int, list[RateCurve]]] = {}
        self._lacking = {curve.currency: curve.lacking for curve in curves if curve.lacking}
        for curve in sorted(curves, key=lambda curve: curve.from_trades):
            if not curve.lacking:
                same_day = self._curves.setdefault(curve.currency, {}).setdefault(curve.date, [])
                if not same_day or same_day[0].from_trades == curve.from_trades:
                    same_day.append(curve)
        self._dates = {currency: sorted(dated) for currency, dated in self._curves.items()}
        self._unnamed_for = ""

    @property
    def currencies(self) -> list[str]:
        return list(filter(None, self._curves))

    @property
    def dated(self) -> bool:
        return any(dates != [NO_DATE] for dates in self._dates.values())

    def every_curve(self) -> list[Chosen]:
        """Every curve that names its currency, whether or not a row needs it."""
        return [
            Chosen(_agreed(curves, currency), "", day, curves[0].source)
            for currency, dated in self._curves.items()
            for day, curves in dated.items()
            if currency
        ]

    def nearest(self, currency: str, date: int) -> Chosen | str:
        """Like `choose`, but a later curve serves if it is nearer."""
        days = self._dates.get(currency, [NO_DATE])
        day = date if days[0] == NO_DATE else min(days, key=lambda day: abs(day - date))
        chosen = self.choose(currency, day, later=True)
        return chosen if isinstance(chosen, str) or day == date else chosen._replace(date=day)

    def choose(self, currency: str, date: int, *, later: bool = False) -> Chosen | str:
        """The curve for a currency on a date, or else why there is none.

        With `later`, the earliest curve serves a date that is before them all.
        """
        if self.flat is not None:
            return Chosen(conventions.flat(self.flat), f"flat {self.flat * 100:g}%", NO_DATE)
        if self.built_in:
            if currency not in conventions.INDICATIVE:
                return f"{currency} has no built-in rate. Pass --rates FILE or --flat-rate 4%."
            rate = conventions.INDICATIVE[currency]
            return Chosen(conventions.flat(rate), f"{BUILT_IN} indicative {rate * 100:g}%", NO_DATE)
        key = currency if currency in self._curves else ""
        if key not in self._curves:
            have = f", only {listed(sorted(self._curves), 'and')}" if self._curves else ""
            why = f" {self._lacking[currency]}" if currency in self._lacking else ""
            return f"there are no {currency} rates{have}.{why} Add them with --rates."
        if not key:
            self._unnamed_for = self._unnamed_for or currency
            if self._unnamed_for != currency:
                both = f"{self._unnamed_for} and {currency}"
                raise refuse(
                    f"one curve cannot serve {both}. Add a currency column.", column="--rates"
                )
        dated, dates = self._curves[key], self._dates[key]
        day = dates[max(bisect_right(dates, date) - 1, 0)]
        weekend = max((date + 3) % 7 - 4, 0)
        monday = date + 3 - weekend
        # On a weekend the file of the weekday before is the one that takes effect on Monday.
        if weekend and day != date and monday in dated and _agreed(dated[monday], currency).spot:
            day = date = monday
        if day < date and dates[0] == NO_DATE:
            day = NO_DATE
        if day > date and not later:
            return (
                f"the {currency} rates start on {iso(day)}, after {iso(date)}. Give rates for that"
                " day; an ISDA file is named for the weekday before the day that it serves."
            )
        source = dated[day][0].source
        label = f"{Path(source).name} {currency}" + (f" {iso(day)}" if day != NO_DATE else "")
        quotes, other_day = _agreed(dated[day], currency), NO_DATE if day == date else day
        return Chosen(quotes, f"{label} {quotes.kind}", other_day, source, dated[day][0].untyped)


def _agreed(curves: list[RateCurve], currency: str) -> RateQuotes:
    quotes = curves[0].quotes(currency)
    for other in curves[1:]:
        if other.quotes(currency) != quotes:
            message = f"this and {curves[0].source} give different {currency} curves for one day."
            raise refuse(f"{message} Pass only one.", other.source)
    return quotes


class Rated(NamedTuple):
    """The rows that have a rate curve."""

    rows: Ints  # among those that were asked about
    terms: Terms
    contracts: Contracts
    label: Labels  # of each row's curve
    rates: Rates


def attach_rates(
    terms: Terms, book: RateCurves, findings: Findings, *, later: bool = False
) -> Rated:
    """Each row takes the curve of its currency and date. With `later`, a later one may serve."""
    days = group(terms.currency.codes, terms.date)
    choices = [book.choose(terms.currency[r], int(terms.date[r]), later=later) for r in days.first]
    missing = np.array([isinstance(choice, str) for choice in choices], bool)
    checks = findings.for_rows(terms.places)
    checks.reject(missing[days.of], "currency", lambda row: str(choices[days.of[row]]), NO_RATES)
    found = [choice for choice in choices if not isinstance(choice, str)]
    rates = Rates([choice.quotes for choice in found], terms.date[days.first][~missing])
    for position in np.flatnonzero(rates.failed):
        raise refuse(UNFIT_RATES, found[position].source or found[position].label)

    terms, curve = kept(terms, checks.good), (np.cumsum(~missing) - 1)[days.of][checks.good]
    label = Labels.of(choice.label for choice in found).take(curve)
    for row in group(terms.currency.codes, label.codes).first.tolist():
        _warn_of_odd_rates(terms.currency[row], int(terms.date[row]), found[curve[row]], findings)
    if book.built_in and not later:
        findings.for_rows(terms.places).assume("rates", np.ones(terms.size, bool), label)
    other_day = np.array([choice.date != NO_DATE for choice in found], bool)[curve]
    for code in terms.currency.present():
        own = terms.currency.equals(code)
        if book.built_in:
            findings.warn(
                f"{code} is discounted at a {label[int(own.argmax())]} rate, not at"
                " market rates. Pass --rates or --flat-rate before you move money;"
                " cdscalc fetch gets rates."
            )
        elif (stale := own & other_day).any():
            row = int(stale.argmax())
            warning = stale_rates(code, found[curve[row]], int(terms.date[row]))
            if later:
                message = f"{warning.message[:-1]} and any other trade date without rates, in pnl."
                warning = warning._replace(message=message, rule="")
            findings.warnings.append(warning)
    return Rated(np.flatnonzero(checks.good), terms, terms.contracts(curve), label, rates)


def _warn_of_odd_rates(currency: str, date: int, choice: Chosen, findings: Findings) -> None:
    def warn(message: str) -> None:
        findings.warnings.append(Problem(message, choice.source or "--flat-rate", rule=""))

    instruments, values = choice.quotes[:2]
    rates = [rate for i, rate in zip(instruments, values, strict=True) if i.kind != "discount"]
    usual = conventions.INDICATIVE.get(currency, sorted(rates or [0.0])[len(rates) // 2])
    odd = max(rates, key=lambda rate: abs(rate - usual), default=usual)
    if abs(odd - usual) > _ODD_RATE:
        warn(
            f"a {currency} rate of {odd * 100:g}% is far from the usual {usual * 100:g}%."
            " Check it, and write it with a % sign."
        )
    if choice.quotes.kind == "government":
        warn(
            "holds government yields, which are not the standard curve. Cash will differ a little."
        )
    if choice.untyped and date < _OIS_ERA:
        warn(
            "has no type, so its rates are taken as OIS. The standard curves were deposits and"
            " swaps until 2021 or 2022. Add a column type."
        )


def stale_rates(currency: str, choice: Chosen, date: int) -> Problem:
    message = f"the {currency} rates are from {iso(choice.date)}, and are used for {iso(date)}."
    return Problem(message, choice.source, rule="stale-market-data")

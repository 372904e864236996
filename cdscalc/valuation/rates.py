"""The choice of an interest rate curve for each currency and date."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Ints, Labels, group, kept
from cdscalc.conventions import rates as conventions
from cdscalc.conventions.rates import RateCurve, RateQuotes
from cdscalc.days import NO_DATE, day_number, iso
from cdscalc.engine.discount import Rates
from cdscalc.engine.schedule import Contracts
from cdscalc.errors import Problem, listed, refuse
from cdscalc.findings import Findings
from cdscalc.valuation.terms import Terms

_ODD_RATE = 0.0425  # from the built-in one, so that a rate of zero is never odd
_OIS_ERA = day_number(2023, 1, 1)
_THURSDAY, _SATURDAY = 3, 5  # days after Monday
BUILT_IN = "built-in"
NO_RATES = "no-rates"  # the rule of a row that has no rate curve
UNFIT_RATES = "no discount factors fit these quotes. Check their units, types and tenors."


class Chosen(NamedTuple):
    """A rate curve that serves some currency and date."""

    quotes: RateQuotes
    label: str
    date: int  # of the curve that was chosen; NO_DATE where it is right for the day
    source: str = ""
    untyped: bool = False  # whether its file leaves the kind of instrument unsaid
    replaces_users: bool = False  # whether it is the tape's, as the user's are of other days


class RateCurves:
    """Every rate curve that the user gave, or else a flat rate.

    Those `of_tape` serve a currency and day for which the others have no curve, or an older one.
    """

    def __init__(
        self,
        curves: Sequence[RateCurve] = (),
        flat: float | None = None,
        of_tape: Sequence[RateCurve] = (),
    ) -> None:
        self._of_tape = RateCurves(of_tape) if curves and of_tape else None
        curves = curves or of_tape
        self.flat = flat
        self.built_in = not curves and flat is None
        self._lacking = {curve.currency: curve.lacking for curve in curves if curve.lacking}
        # By currency and date. One that is implied from trades yields to one that is quoted.
        self._curves: dict[str, dict[int, list[RateCurve]]] = {}
        for curve in sorted(curves, key=lambda curve: curve.from_trades):
            if not curve.lacking:
                same_day = self._curves.setdefault(curve.currency, {}).setdefault(curve.date, [])
                if not same_day or same_day[0].from_trades == curve.from_trades:
                    same_day.append(curve)
        self._dates = {currency: sorted(dated) for currency, dated in self._curves.items()}
        self._unnamed_serves = ""  # the first currency that took the curves that name none

    @property
    def currencies(self) -> list[str]:
        return list(filter(None, self._curves))

    @property
    def dated(self) -> bool:
        return any(dates != [NO_DATE] for dates in self._dates.values())

    def every_curve(self) -> list[Chosen]:
        """Every curve that names its currency, whether or not a row needs it."""
        return [
            Chosen(_agreed(curves, currency), label="", date=day, source=curves[0].source)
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
        if self._of_tape is None:
            return self._choose(currency, date, later=later)
        of_tape = self._of_tape.choose(currency, date, later=later)
        own = self._choose(currency, date, later=later)
        if not isinstance(of_tape, Chosen):
            return own
        if isinstance(own, Chosen) and _days_off(own, date) <= _days_off(of_tape, date):
            return own
        return of_tape._replace(replaces_users=currency in self._curves or "" in self._curves)

    def _choose(self, currency: str, date: int, *, later: bool) -> Chosen | str:
        if self.flat is not None:
            return Chosen(conventions.flat(self.flat), f"flat {self.flat * 100:g}%", NO_DATE)
        if self.built_in:
            return _built_in(currency)
        if currency in self._curves:
            return self._on_date(currency, currency, date, later=later)
        if "" not in self._curves:
            return self._why_none(currency)
        self._unnamed_serves = self._unnamed_serves or currency
        if self._unnamed_serves != currency:
            both = f"{self._unnamed_serves} and {currency}"
            raise refuse(f"one curve cannot serve {both}. Add a currency column.", column="--rates")
        return self._on_date("", currency, date, later=later)

    def _why_none(self, currency: str) -> str:
        others = f", only {listed(sorted(self._curves), 'and')}" if self._curves else ""
        reason = f" {self._lacking[currency]}" if currency in self._lacking else ""
        return f"there are no {currency} rates{others}.{reason} Add them with --rates."

    def _on_date(self, named: str, currency: str, date: int, *, later: bool) -> Chosen | str:
        """Among the curves that are `named` for one currency, or for none."""
        by_date, dates = self._curves[named], self._dates[named]
        if date in by_date:
            return _chosen(by_date[date], currency, is_right_day=True)
        # On a weekend the file of the weekday before is the one that takes effect on Monday.
        monday = _monday_after_weekend(date)
        if monday is not None and monday in by_date and _agreed(by_date[monday], currency).spot:
            return _chosen(by_date[monday], currency, is_right_day=True)
        if NO_DATE in by_date:
            return _chosen(by_date[NO_DATE], currency, is_right_day=True)
        day = dates[max(bisect_right(dates, date) - 1, 0)]
        if day > date and not later:
            return (
                f"the {currency} rates start on {iso(day)}, after {iso(date)}. Give rates for that"
                " day; an ISDA file is named for the weekday before the day that it serves."
            )
        return _chosen(by_date[day], currency, is_right_day=False)


def _days_off(choice: Chosen, date: int) -> int:
    return 0 if choice.date == NO_DATE else abs(choice.date - date)


def _built_in(currency: str) -> Chosen | str:
    if currency not in conventions.INDICATIVE:
        return f"{currency} has no built-in rate. Pass --rates FILE or --flat-rate 4%."
    rate = conventions.INDICATIVE[currency]
    return Chosen(conventions.flat(rate), f"{BUILT_IN} indicative {rate * 100:g}%", NO_DATE)


def _monday_after_weekend(date: int) -> int | None:
    """None for a weekday."""
    weekday = (date + _THURSDAY) % 7  # since day 0 was a Thursday
    return date + 7 - weekday if weekday >= _SATURDAY else None


def _chosen(same_day: list[RateCurve], currency: str, *, is_right_day: bool) -> Chosen:
    curve = same_day[0]
    quotes = _agreed(same_day, currency)
    label = f"{Path(curve.source).name} {currency}"
    if curve.date != NO_DATE:
        label += f" {iso(curve.date)}"
    return Chosen(
        quotes=quotes,
        label=f"{label} {quotes.kind}",
        date=NO_DATE if is_right_day else curve.date,
        source=curve.source,
        untyped=curve.untyped,
    )


def _agreed(curves: list[RateCurve], currency: str) -> RateQuotes:
    """The quotes of several files for one day, which must be the same."""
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
    terms: Terms, rates: RateCurves, findings: Findings, *, later: bool = False
) -> Rated:
    """Each row takes the curve of its currency and date. With `later`, a later one may serve."""
    markets = group(terms.currency.codes, terms.date)
    answers = [
        rates.choose(terms.currency[row], int(terms.date[row]), later=later)
        for row in markets.first
    ]
    has_curve = np.array([isinstance(answer, Chosen) for answer in answers], bool)
    checks = findings.for_rows(terms.places)
    checks.reject(
        ~has_curve[markets.of], "currency", lambda row: str(answers[markets.of[row]]), NO_RATES
    )
    chosen = [answer for answer in answers if isinstance(answer, Chosen)]
    built = Rates([choice.quotes for choice in chosen], terms.date[markets.first][has_curve])
    if built.failed.any():
        unfit = chosen[int(built.failed.argmax())]
        raise refuse(UNFIT_RATES, unfit.source or unfit.label)

    terms = kept(terms, checks.good)
    curve = (np.cumsum(has_curve) - 1)[markets.of][checks.good]
    label = Labels.of(choice.label for choice in chosen).take(curve)
    for row in group(terms.currency.codes, label.codes).first.tolist():
        _warn_of_odd_rates(terms.currency[row], int(terms.date[row]), chosen[curve[row]], findings)
    if rates.built_in:
        _warn_of_built_in_rates(terms, label, findings)
        if not later:
            findings.for_rows(terms.places).assume("rates", np.ones(terms.size, bool), label)
    else:
        _warn_of_other_days(terms, chosen, curve, findings, later=later)
    return Rated(
        rows=np.flatnonzero(checks.good),
        terms=terms,
        contracts=terms.contracts(curve),
        label=label,
        rates=built,
    )


def _warn_of_built_in_rates(terms: Terms, label: Labels, findings: Findings) -> None:
    for currency in terms.currency.present():
        row = int(terms.currency.equals(currency).argmax())
        findings.warn(
            f"{currency} is discounted at a {label[row]} rate, not at market rates. Pass --rates"
            " or --flat-rate before you move money; cdscalc fetch gets rates."
        )


def _warn_of_other_days(
    terms: Terms, chosen: Sequence[Chosen], curve: Ints, findings: Findings, *, later: bool
) -> None:
    """Once for each currency that has a row on the curve of another day."""
    is_other_day = np.array([choice.date != NO_DATE for choice in chosen], bool)[curve]
    for currency in terms.currency.present():
        is_stale = terms.currency.equals(currency) & is_other_day
        if is_stale.any():
            row = int(is_stale.argmax())
            warning = stale_rates(currency, chosen[curve[row]], int(terms.date[row]))
            if later:
                sentence = warning.message.removesuffix(".")
                message = f"{sentence} and any other trade date without rates, in pnl."
                warning = warning._replace(message=message, rule="")
            findings.warnings.append(warning)


def _warn_of_odd_rates(currency: str, date: int, choice: Chosen, findings: Findings) -> None:
    def warn(message: str) -> None:
        findings.warnings.append(Problem(message, choice.source or "--flat-rate", rule=""))

    quotes = zip(choice.quotes.instruments, choice.quotes.values, strict=True)
    rates = [rate for instrument, rate in quotes if instrument.kind != "discount"]
    if rates:
        usual = conventions.INDICATIVE.get(currency, sorted(rates)[len(rates) // 2])
        furthest = max(rates, key=lambda rate: abs(rate - usual))
        if abs(furthest - usual) > _ODD_RATE:
            warn(
                f"a {currency} rate of {furthest * 100:g}% is far from the usual {usual * 100:g}%."
                " Check it, and write it with a % sign."
            )
    if choice.quotes.kind == "government":
        warn(
            "holds government yields, which are not the standard curve. Cash will differ a little."
        )
    if choice.replaces_users:
        message = f"has no {currency} curve for {iso(date)}, so the tape's fitted one is used."
        findings.warn(message, "--rates")
    if choice.untyped and date < _OIS_ERA:
        warn(
            "has no type, so its rates are taken as OIS. The standard curves were deposits and"
            " swaps until 2021 or 2022. Add a column type."
        )


def stale_rates(currency: str, choice: Chosen, date: int) -> Problem:
    message = f"the {currency} rates are from {iso(choice.date)}, and are used for {iso(date)}."
    return Problem(message, choice.source, rule="stale-market-data")

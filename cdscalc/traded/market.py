"""The market of --tape. It is read from the very tables that tape saves, so the two are alike."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cdscalc.conventions.rates import Instrument, RateCurve, RateQuotes, same_quotes
from cdscalc.errors import EmptyTableError, InputError, Problem, refuse
from cdscalc.findings import Findings
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.formats.sources import is_path
from cdscalc.models.options import Discounting, Reading
from cdscalc.models.record_columns import Pillars
from cdscalc.progress import silenced, track
from cdscalc.reading.curves import read_pillars
from cdscalc.reading.opening import Opener
from cdscalc.reading.rate_tables import read_rate_table
from cdscalc.reading.rates import official_curve, rate_files, read_rates
from cdscalc.reading.reader import Reader
from cdscalc.spelling.given import TableLike
from cdscalc.tables import Table
from cdscalc.traded.cache import remembered
from cdscalc.traded.loading import (
    ReportFile,
    account_for_files,
    as_folder,
    as_skipped,
    load_reports,
    report_files,
)
from cdscalc.valuation.rates import RateCurves

_SOURCE = "tape"  # in messages, and in the name of a rate curve
_SLICE = re.compile(r"[A-Z]+_SLICE_CREDITS_\d{4}_\d\d_\d\d")


class TradedMarket(NamedTuple):
    pillars: Pillars
    rates: list[RateCurve]


class _TableOfRates(Discounting, Reading):
    """The options under which one table of a saved file is read."""


def traded_market(given: Sequence[TableLike], reader: Reader, findings: Findings) -> TradedMarket:
    """In a folder, DTCC's swaps start the fit of the rates, and an official curve outranks it."""
    files = report_files(given)
    beside = [
        path for source in given if as_folder(source) for path in rate_files(as_folder(source))
    ]
    swap_files = [path for path in beside if "_RATES_" in Path(path).name]
    paths = [os.fspath(file.source) for file in files if is_path(file.source)]
    reader.inputs += [path for path in (*paths, *beside) if path != "-"]

    in_folders = "".join(str(int(file.in_folder)) for file in files)
    sources = [*paths, *swap_files] if len(paths) == len(files) else []
    tables = remembered(sources, f"market {in_folders}", partial(_tables, files, swap_files))
    account_for_files(map(Problem._make, tables["warnings"]), tables["empty_files"], findings)
    _warn_of_slices(paths, findings)
    if not tables["curves"]["date"]["codes"]:
        cure = "See why with cdscalc tape, or fetch more days."
        raise refuse(f"has no trade that gives a level. {cure}", column="--tape")

    # The user's options are about their own files, and the tables leave nothing to assume.
    plain, unreported = _plain_reader(), Findings()
    pillars = read_pillars(plain, _as_sheet(tables["curves"]), unreported)
    unreported.checkpoint()
    rates = [curve for path in beside for curve in official_curve(reader, path, findings)]
    if tables["rates"]["date"]["codes"]:
        fitted = read_rate_table(plain, _as_sheet(tables["rates"]), unreported)
        rates += [curve._replace(from_trades=True) for curve in fitted]
    return TradedMarket(pillars, rates)


def saved_rates(sources: Sequence[TableLike]) -> list[RateCurve]:
    """Those that tape saved beside its curves. A file without such a table gives none."""
    rates = []
    for source in sources:
        if is_path(source) and Path(source).suffix.lower() in (".json", ".xlsx"):
            reader = Reader(Opener(_TableOfRates(rates_sheet="rates")))
            with suppress(InputError):
                rates += read_rates(reader, source, Findings())
    return rates


def _warn_of_slices(paths: Sequence[str], findings: Findings) -> None:
    """DTCC also publishes a day in pieces, of which the user may have only some."""
    names = [Path(path).name.upper() for path in paths]
    days = {match[0] for name in names if (match := _SLICE.match(name))}
    for day in sorted(days):
        whole = day.replace("SLICE", "CUMULATIVE")
        if not any(name.startswith(whole) for name in names):
            message = f"{day} may be only part of that day. For all of it, fetch {whole}."
            findings.warn(message, "--tape")


def _plain_reader() -> Reader:
    return Reader(Opener(Reading()))


def _tables(files: Sequence[ReportFile], swap_files: Sequence[str]) -> dict[str, Any]:
    """The slow part. Its modules load only if nothing has been kept of it."""
    from cdscalc.reading.reported_trades import read_tape
    from cdscalc.traded.daily import Sessions
    from cdscalc.traded.fitting import RateFitter, rate_points
    from cdscalc.traded.judging import judge
    from cdscalc.traded.levels import traded_pillars
    from cdscalc.traded.pricing import standard_terms

    reports, warnings, empty_files = load_reports(files, _plain_reader())
    trades = read_tape(reports).trades
    del reports  # A year's rows would otherwise be held through the pricing.
    swaps = []
    for path in track(swap_files, "Reading rates"):
        try:
            swaps += _swap_curves(path)
        except InputError as error:
            warnings += map(as_skipped, error.problems)

    standard = standard_terms(trades)
    fitter = RateFitter(trades, standard, RateCurves(swaps))
    fitted = fitter.curves()
    daily = fitter.daily(fitted)
    judged = judge(trades, standard, daily)
    pillars = traded_pillars(trades, judged, Sessions.of(trades, judged), standard, daily)
    return {
        "curves": _as_json(pillars.table),
        "rates": _as_json(rate_points(fitted).table),
        "warnings": [tuple(warning) for warning in warnings],
        "empty_files": empty_files,
    }


def _swap_curves(path: str) -> list[RateCurve]:
    """Each file is kept by itself, since a day's swaps take long to read."""

    def read() -> list[Any]:
        with silenced(), suppress(EmptyTableError):
            curves = read_rates(_plain_reader(), path, Findings())
            whole = [(curve, curve.quotes(curve.currency)) for curve in curves if not curve.lacking]
            return [
                (curve.currency, curve.date, list(map(tuple, quotes.instruments)), quotes.values)
                for curve, quotes in whole
            ]
        return []

    curves = []
    for currency, date, instruments, values in remembered([path], "swaps", read):
        quotes = RateQuotes(tuple(map(Instrument._make, instruments)), tuple(values))
        curves.append(RateCurve(path, currency, date, partial(same_quotes, quotes)))
    return curves


def _as_json(table: Table) -> dict[str, dict[str, list[Any]]]:
    """Each column as its distinct cells, and a code per row."""
    columns = {}
    for name, column in table.items():
        values, codes = Cells.of(column).distinct()
        columns[name] = {"values": list(values), "codes": codes.tolist()}
    return columns


def _as_sheet(columns: dict[str, dict[str, list[Any]]]) -> Sheet:
    """Its rows are on no line."""
    cells = [Cells(column["values"], np.array(column["codes"])) for column in columns.values()]
    return Sheet(_SOURCE, list(columns), cells, np.zeros(len(cells[0].codes), np.int64))

"""The pillars of credit curves, from long, wide and Markit files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from cdscalc.arrays import Floats, Ints, group
from cdscalc.conventions.days import NO_DATE
from cdscalc.errors import Problem, refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.formats.sheet import Cells, Sheet, from_mapping
from cdscalc.models.columns import Column, one_of
from cdscalc.models.curves import CurvePoint
from cdscalc.models.record_columns import CurveColumns, Pillars
from cdscalc.reading.cells import joined_text
from cdscalc.reading.headers import Headers
from cdscalc.reading.reader import Reader
from cdscalc.reading.unused import is_own_output
from cdscalc.reading.wide import melt, refuse_unread_tenors, shared_unit, tenor_columns
from cdscalc.spelling.text import squeeze


def typed_curve(pillars: Sequence[tuple[Any, str]]) -> Sheet:
    """The sheet that --curve stands for."""
    tenors, spreads = zip(*pillars, strict=True)
    sheet = from_mapping("--curve", {"tenor": tenors, "spread": spreads})
    sheet.lines = 0 * sheet.lines
    return sheet


def _settle_thousands(sheet: Sheet, headers: Headers) -> None:
    """Among spreads that are all in the hundreds, 3,050 is not three basis points."""
    found = {
        match.field.name: at for at, h in enumerate(sheet.headers) if (match := headers.find(h))
    }
    if (
        "spread" not in found
        or sheet.semicolons
        or isinstance(sheet.columns[found["spread"]].values, np.ndarray)
    ):
        return
    values, codes = sheet.columns[found["spread"]]
    if "," not in joined_text(list(values)):
        return
    grouped = np.array([bool(re.fullmatch(r"\d\d?,\d{3}", str(v))) for v in values])[codes]
    large = np.array([bool(re.fullmatch(r"[1-9]\d{2,}(\.\d*)?", str(v))) for v in values])[codes]
    curves = group(sheet.columns[found["name"]].codes if "name" in found else 0 * codes)
    settled = ((curves.sum(large) > 0) & (curves.sum(~large & ~grouped) == 0))[curves.of] & grouped
    plain = [str(value).replace(",", "") for value in values]
    sheet.columns[found["spread"]] = Cells([*values, *plain], codes + len(values) * settled)


def _long_form(sheet: Sheet, headers: Headers) -> Ints:
    """Give a wide sheet a row per quote. Returns the first tenor that each one's line lacks."""
    found, lines = tenor_columns(sheet, headers), sheet.lines
    if not headers.names(sheet) & {"tenor", "maturity"}:
        refuse_unread_tenors(sheet, headers, found)
    if not found:
        return np.full(len(lines), NO_DATE)
    tenors = {at: tenor for at, (tenor, _) in found.items()}
    present = melt(sheet, tenors, "spread", shared_unit(sheet, found))
    for line in lines[~present.any(1)][:1].tolist():
        message = "has no spreads, and is skipped like any other such row."
        sheet.notes.append(Problem(message, sheet.source, line, rule=""))
    gaps = np.where(present, np.iinfo(np.int64).max, list(tenors.values())).min(1)
    return np.asarray(np.where(present.all(1), NO_DATE, gaps)[np.nonzero(present)[0]])


def read_pillars(
    reader: Reader, sheet: Sheet, findings: Findings, *, main: bool = False
) -> Pillars:
    """A row per quote, each with both a tenor and a maturity."""
    headers, before = reader.headers(CurvePoint), len(findings.problems)
    reader.note_mappings(sheet, headers)
    gaps = _long_form(sheet, headers)
    if not reader.style.decimal:
        _settle_thousands(sheet, headers)
    rows = reader.rows(CurveColumns, sheet, findings, reader.fills if main else None)
    findings.problems[before:] = map(_with_unit_option, findings.problems[before:])
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    name, tenor, maturity, coupon = field.name, field.tenor, field.maturity, field.coupon
    if not tenor.in_file and not maturity.in_file:
        cure = "It needs a tenor column, or a column for each tenor, like 1Y and 5Y."
        raise refuse(f"has no tenors. {cure}", sheet.source, sheet.header_line)
    if not name.in_file and field.short_name.in_file:
        name = field.short_name._replace(name="name")
    unnamed = is_own_output(sheet) and not name.given.any()
    checks.reject(
        ~name.given & (name.in_file and not unnamed), "name", "is blank. Fill it in on every row."
    )
    dated = field.date.in_file and field.date.given.any()
    checks.reject(~field.date.given & dated, "date", "is blank. Fill it in on every row.")
    checks.reject(~tenor.given & ~maturity.given & checks.good, "tenor", "is blank. Fill it in.")
    direct = [c for c in (field.hazard_rate, field.survival_probability) if c.in_file]
    one_of([field.spread, field.upfront, field.price, *direct], checks)
    priced = field.upfront.given | field.price.given
    checks.reject(
        priced & np.isnan(coupon.values), "coupon", "an upfront or a price needs its coupon."
    )
    coupon = _by_header(field.spread, coupon, checks)
    if coupon.in_file and not priced.any() and coupon.given.any():
        message = "is blank, so this spread is taken as a par spread."
        checks.warn(~coupon.given, "coupon", message, "assumed-value")
    rows = rows.marking(checks.bad).having(
        name,
        coupon,
        tenor._replace(values=np.where(tenor.given, tenor.values, maturity.values)),
        maturity._replace(values=np.where(maturity.given, maturity.values, tenor.values)),
    )
    return Pillars(rows, gaps)


def _with_unit_option(problem: Problem) -> Problem:
    if problem.column != "spread" or not re.search(r"could be .*bp\.", problem.message):
        return problem
    unit = "decimal" if re.match(r"0?\.[01]", problem.message) else "pct"
    return problem._replace(message=f"{problem.message} If all are so, pass --spread-unit {unit}.")


def _by_header(spread: Column[Floats], coupon: Column[Floats], checks: RowChecks) -> Column[Floats]:
    """A coupon makes a spread a quoted one, unless the header says which kind it is."""
    key = squeeze(spread.header)
    if key.startswith("par") and (overruled := spread.given & coupon.given).any():
        checks.warn(overruled, spread.header, "holds par spreads, so the coupon is not used.")
        values, origin = np.where(overruled, np.nan, coupon.values), coupon.origin * ~overruled
        return coupon._replace(values=values, origin=origin)
    if key.startswith(("quoted", "conv")) and (bare := spread.given & ~coupon.given).any():
        message = "holds quoted spreads, which need a coupon. 100 is taken: add a column coupon."
        checks.warn(bare, spread.header, message, "assumed-value")
        return coupon._replace(
            values=np.where(bare, 0.01, coupon.values), origin=coupon.origin + bare
        )
    return coupon

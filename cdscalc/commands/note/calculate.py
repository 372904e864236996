"""Each note on its name's curve and its issuer's."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Floats, Ints, bp, kept, pct, ratio, take
from cdscalc.commands.note import NoteOptions
from cdscalc.commands.note.columns import NoteColumns
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.undeclared_views import assumed, key_fields, known_values, titled
from cdscalc.conventions.dates import as_dates, resolve_maturity
from cdscalc.engine.legs import Hazards
from cdscalc.engine.notes import NoteTerms, NoteValue, value_note
from cdscalc.engine.quotes import flat_hazard
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.findings import Findings
from cdscalc.output.wording import counted
from cdscalc.progress import track
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, take_rows
from cdscalc.valuation.book import Book, Market, in_curves_currency, price_book
from cdscalc.valuation.pools import widened_hazards
from cdscalc.valuation.quotes import Quotes
from cdscalc.valuation.risk import warn_unfit
from cdscalc.valuation.tables import in_percent
from cdscalc.valuation.terms import resolve_terms, unmatured

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def calculate(file: Any, options: NoteOptions, reader: Reader, findings: Findings) -> Result:
    market = load_market(options, reader, findings)
    rows = in_curves_currency(reader.main(NoteColumns, file, findings), market, findings)
    book, field, maturity = _priced(rows, market, findings)
    terms, discount, checks = book.terms, book.rates.curves, findings.for_rows(book.terms.places)
    contracts = book.positions.contracts._replace(maturity=maturity)
    recovery = np.nan_to_num(field.issuer_recovery.values, nan=0.4)
    payout = np.where(field.issuer_payout.given, field.issuer_payout.values, recovery)
    spread, has_issuer = np.nan_to_num(field.issuer_spread.values), field.issuer_spread.given
    issuer, wider_issuer = (
        flat_hazard(contracts, discount, spread + shift, 0 * spread, recovery).hazard
        for shift in (0, BASIS_POINT)
    )
    checks.reject(np.isnan(wider_issuer), "issuer_spread", "is beyond certain default. Check it.")
    checks.assume("issuer_spread", ~has_issuer, "none")
    checks.assume("issuer_payout", has_issuer & ~field.issuer_payout.given, in_percent(payout))
    findings.checkpoint()
    on_name = np.maximum(field.collateral_price.values - (1 - book.recovery), 0)
    protected, correlation = (
        field.principal_protected.values.equals("yes"),
        np.nan_to_num(field.correlation.values),
    )

    def valued(name: Hazards, issuer: Floats) -> Floats:
        found = np.full((terms.size, len(NoteValue._fields)), np.nan)
        for row in track(np.flatnonzero(name.fitted & checks.good).tolist(), "Pricing"):
            end = terms.maturity[row] - terms.date[row]
            knots = np.append(np.minimum(name.knots[row], end), end)
            rates = np.array([np.append(name.rates[row], 0), np.full(len(knots) + 1, issuer[row])])
            contract = take(contracts, slice(row, row + 1))
            note = NoteTerms(
                contract, correlation[row], on_name[row], payout[row], bool(protected[row])
            )
            found[row] = value_note(note, discount, Hazards(np.array([knots, knots]), rates))
        return found.T

    def fair_margin(parts: Floats) -> Floats:
        return ratio(1 - parts[2] - parts[1], parts[0])

    base, fixed = valued(book.hazards, issuer), field.note_coupon.given
    fair = fair_margin(base)
    margin = np.where(field.margin.given, field.margin.values, np.where(fixed, np.nan, fair))

    def price(parts: Floats) -> Floats:
        coupons = np.where(fixed, field.note_coupon.values * parts[0], margin * parts[0] + parts[1])
        return np.asarray(coupons + parts[2])

    set_up = ratio(field.cost.values, terms.notional * book.legs.risky_pv01)
    results = {
        **terms.table("id name date"),
        "maturity": as_dates(maturity),
        "risk_end": as_dates(terms.maturity),
        **terms.table("notional currency"),
        "recovery": book.recovery,
        "margin_bp": bp(margin),
        "note_coupon_pct": pct(field.note_coupon.values),
        "issuer_spread_bp": bp(field.issuer_spread.values),
        "issuer_payout": np.where(has_issuer, payout, np.nan),
        "correlation": field.correlation.values,
        "principal_protected": protected,
        "price": pct(price(base)),
        "clean_mtm": terms.notional * price(base),
        "fair_margin_bp": bp(fair),
        "fair_coupon_pct": pct(ratio(1 - base[2], base[0])),
        "cds_spread_bp": bp(book.par_spread),
        "issuer_premium_bp": bp(fair - fair_margin(valued(book.hazards, 0 * issuer))),
        "offered_spread_bp": bp(book.par_spread + field.funding_spread.values - set_up),
        "risky_pv01": base[0],
        "name_first_probability": base[3],
        "issuer_first_probability": base[4],
    }
    if options.risk:
        (wider,) = widened_hazards(book, [BASIS_POINT])
        warn_unfit(terms, "spread_dv01", wider.rates[:, -1], findings)
        results["spread_dv01"] = terms.notional * (price(valued(wider, issuer)) - price(base))
        moved = price(valued(book.hazards, wider_issuer * has_issuer))
        results["issuer_spread_dv01"] = terms.notional * (moved - price(base))
    results = take_rows(results | {"rates": book.rate_label.array()}, checks.good)
    return Result({"results": results}, partial(_show, results=results))


def _priced(
    rows: NoteColumns, market: Market, findings: Findings
) -> tuple[Book, NoteColumns, Ints]:
    """The name's CDS to the end of its risk; the notes' columns; and their maturities."""
    terms = unmatured(resolve_terms(rows, findings), findings)
    field, checks = rows.at(terms.places), findings.for_rows(terms.places)
    issued = field.issuer_spread.given
    checks.reject(
        issued & ~field.correlation.given, "correlation", "is needed with an issuer_spread."
    )
    for column in (field.correlation, field.issuer_recovery, field.issuer_payout):
        checks.warn(column.given & ~issued, column.name, "is not used: there is no issuer_spread.")
    unpaid = field.collateral_price.given & field.principal_protected.values.equals("yes")
    checks.warn(unpaid, "collateral_price", "is not used: the principal is protected.")
    by_spread = field.coupon.given & ~field.market_upfront.given & ~field.market_price.given
    checks.warn(
        by_spread, "coupon", "is the CDS's, and is not used. The note's own is note_coupon."
    )
    end = np.where(
        field.risk_end.given, resolve_maturity(field.risk_end.values, terms.date), terms.maturity
    )
    checks.reject(
        (end <= terms.date) | (end > terms.maturity),
        "risk_end",
        "must lie between the date and the maturity.",
    )
    quotes = Quotes.of(field.market_spread, field.market_upfront, field.market_price)
    book = price_book(
        kept(terms._replace(maturity=end), checks.good), kept(quotes, checks.good), market, findings
    )
    findings.checkpoint()
    return book, rows.at(book.terms.places), terms.maturity[checks.good][book.rows]


def _show(screen: Screen, results: Table) -> None:
    if row_count(results) != 1:
        shown = f"{key_fields(results)} maturity cds_spread_bp fair_margin_bp price"
        screen.table(counted(row_count(results), "note"), results, shown)
        assumed(screen, results, "date", "recovery", "rates")
        return
    row = known_values(results)
    sections = {
        "Note": "id notional currency maturity margin_bp note_coupon_pct principal_protected",
        "Market": "date cds_spread_bp recovery issuer_spread_bp correlation rates",
        "Result": (
            "price clean_mtm fair_margin_bp fair_coupon_pct issuer_premium_bp offered_spread_bp"
        ),
        "Risk": (
            "risky_pv01 name_first_probability issuer_first_probability spread_dv01"
            " issuer_spread_dv01"
        ),
    }
    screen.panel(titled("Credit-linked note", row), row, sections)
    screen.say(
        f"The note is worth {row['price']:,.4f}. Floating plus"
        f" {row['fair_margin_bp']:,.2f}bp would be fair."
    )

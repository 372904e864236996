"""Whichever of the three calculations each row has the inputs for."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Floats, Ints, bp, ratio, scatter, take, texts
from cdscalc.commands.equity import EquityOptions
from cdscalc.commands.equity.columns import FirmColumns
from cdscalc.commands.shared.market import load_rates
from cdscalc.commands.shared.undeclared_views import (
    POOL_FIELDS,
    assumed,
    key_fields,
    known_values,
    titled,
)
from cdscalc.conventions.dates import add_term
from cdscalc.engine.legs import Hazards
from cdscalc.engine.merton import implied_assets
from cdscalc.engine.quotes import convert
from cdscalc.engine.risk import BASIS_POINT
from cdscalc.engine.strips import strip_legs
from cdscalc.errors import listed
from cdscalc.findings import Findings
from cdscalc.models.units import encoded
from cdscalc.output.wording import counted
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, take_rows
from cdscalc.valuation.quotes import QUOTED_TERMS, Quotes, convert_each
from cdscalc.valuation.rates import Rated, attach_rates
from cdscalc.valuation.tables import joined
from cdscalc.valuation.terms import resolve_terms, unmatured

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_GROUPS = {
    "Merton": "equity_value equity_volatility debt",
    "Convertible": "face credit_sensitivity",
    "Shares": "conversion_ratio delta face",
    "Wings": "stock dividend_yield",
}


def calculate(file: Any, options: EquityOptions, reader: Reader, findings: Findings) -> Result:
    rows, rates = reader.main(FirmColumns, file, findings), load_rates(options, reader, findings)
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    has_quote = Quotes.of(field.spread, field.upfront, field.price).given | field.cash.given
    for names in map(str.split, _GROUPS.values()):
        some = np.any(
            [
                rows.columns[name].given
                for name in names[:2] + names[2:] * (names[0] == "equity_value")
            ],
            0,
        )
        for name in names:
            checks.reject(
                some & ~rows.columns[name].given & ~rows.bad,
                name,
                f"is needed: {listed(names, 'and')} go together.",
            )
    hedged = field.face.given | field.stock.given
    checks.reject(
        ~hedged & ~field.debt.given & checks.good,
        "",
        "there is nothing to work out. Give equity_value, face or stock, with what goes with it.",
    )
    checks.reject(
        hedged & ~has_quote,
        "spread",
        "is needed for a convertible or a stock, or else an upfront or a price.",
    )
    checks.reject(field.equity_volatility.values == 0, "equity_volatility", "must be above zero.")
    findings.checkpoint()
    rated = attach_rates(unmatured(resolve_terms(rows, findings), findings), rates, findings)
    findings.checkpoint()
    terms, contracts, discount = rated.terms, rated.contracts, rated.rates.curves
    spread, upfront = np.full((2, terms.size), np.nan)
    if has_quote.any():
        spread[has_quote], upfront[has_quote] = convert_each(rows.take(has_quote), rates, findings)[
            1
        ][:2]

    def upfront_at(spreads: Floats, date: Ints) -> Floats:
        live = (date < terms.maturity) & ~np.isnan(spreads)
        later, given = take(contracts._replace(date=date), live), spreads[live]
        found = convert(
            later, discount, terms.coupon[live], terms.recovery[live], given, np.nan * given
        )
        return scatter(found.upfront, live, 0) + 0 * spreads

    results = terms.table(QUOTED_TERMS) | {"spread_bp": bp(spread)}
    if field.debt.given.any():
        results |= _merton(field, rated)
        results["difference_bp"] = bp(spread) - results["implied_spread_bp"]
    if field.face.given.any():
        dv01 = upfront_at(spread + BASIS_POINT, terms.date) - upfront
        results["hedge_notional"] = field.face.values * field.credit_sensitivity.values / 10 / dv01
        results["shares"] = (
            field.face.values
            / field.denomination.values
            * field.conversion_ratio.values
            * field.delta.values
        )
    else:
        findings.unused_option("denomination", "there is no convertible")
    tables = {"results": results}
    if field.stock.given.any():
        horizon = add_term(terms.date, np.full(terms.size, encoded(options.horizon)))
        checks.reject(
            field.stock.given & ((horizon <= terms.date) | (horizon > terms.maturity)),
            "--horizon",
            "must lie between the date and the maturity.",
        )
        findings.checkpoint()
        stock, size, days = field.stock.values, terms.exposure, horizon - terms.date
        carry = stock * field.dividend_yield.values * days / 365 + terms.accrued(days)
        results["zero_carry_ratio"] = ratio(field.dividend_yield.values * 360 / 365, spread)
        results |= {"carry": carry, "breakeven_recovery": 1 - upfront - ratio(stock - carry, size)}
        cases = {"default": (-stock, 1 - terms.recovery)}
        for text, move, level in options.scenario:
            cases[text] = (
                stock * move,
                upfront_at(spread if np.isnan(level) else 0 * spread + level, horizon),
            )
        keys = {"row": np.arange(1, terms.size + 1), "currency": terms.currency.array()}
        parts = [
            {
                "scenario": texts([text] * terms.size),
                "stock_pnl": gain,
                "cds_pnl": size * (value - upfront),
                "pnl": gain + size * (value - upfront) + carry,
                "carry": carry,
                **keys,
            }
            for text, (gain, value) in cases.items()
        ]
        tables["scenarios"] = joined([take_rows(part, field.stock.given) for part in parts])
    else:
        for option in ("horizon", "scenario"):
            findings.unused_option(option, "there is no stock")
    results["rates"] = rated.label.array()
    return Result(tables, partial(_show, tables=tables))


def _merton(field: FirmColumns, rated: Rated) -> Table:
    terms, contracts, discount = rated.terms, rated.contracts, rated.rates.curves
    years, equity = (terms.maturity - terms.date) / 365, field.equity_value.values
    debt = field.debt.values * discount.between(contracts.rates, terms.date, terms.maturity)
    assets = implied_assets(equity, field.equity_volatility.values * np.sqrt(years), debt)
    hazards = Hazards.flat(-assets.log_survival / years)
    legs = strip_legs(contracts, discount, hazards, np.arange(terms.size))
    return {
        "asset_value": assets.value,
        "asset_volatility": assets.deviation / np.sqrt(years),
        "distance_to_default": assets.distance,
        "default_probability": -np.expm1(assets.log_survival),
        "debt_spread_bp": bp(-np.log((assets.value - equity) / debt) / years),
        "implied_spread_bp": bp(legs.par_spread(terms.recovery)),
    }


def _show(screen: Screen, tables: dict[str, Table]) -> None:
    results = tables["results"]
    if row_count(results) != 1:
        shown = "spread_bp implied_spread_bp hedge_notional shares carry breakeven_recovery"
        screen.table(counted(row_count(results), "row"), results, f"{key_fields(results)} {shown}")
        assumed(screen, results, "date", "rates")
        return
    row = known_values(results)
    sections = {
        "CDS": f"id {POOL_FIELDS} coupon_bp spread_bp recovery rates",
        "Merton": (
            "asset_value asset_volatility distance_to_default default_probability"
            " debt_spread_bp implied_spread_bp difference_bp"
        ),
        "Convertible": "hedge_notional shares",
        "Wings": "zero_carry_ratio carry breakeven_recovery",
    }
    screen.panel(titled("Equity against credit", row), row, sections)
    screen.table(
        "At the horizon", tables.get("scenarios", {}), "scenario stock_pnl cds_pnl carry pnl"
    )
    if "asset_value" in row:
        screen.say(
            "Merton's spread is a signal, not a price: safe names come out near zero.", "dim"
        )

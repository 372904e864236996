"""Baskets, indices, tranches and risky sellers."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import texts
from cdscalc.output.terminal import Screen, row_of
from cdscalc.output.views.common import assumed, key_fields, side_sign, titled
from cdscalc.output.wording import counted, payment
from cdscalc.report import Report, Table, row_count, take_rows

_DEAL = "date maturity side notional currency"


def ftd(screen: Screen, report: Report) -> None:
    results = report.results
    for position in range(row_count(results)):
        row = row_of(results, position)
        row |= {} if row["paths"] else {"paths": None, "standard_error_bp": None}
        sections = {
            "Deal": f"{_DEAL} names rank coupon_bp",
            "Spread": "widest_spread_bp par_spread_bp sum_of_spreads_bp pct_of_sum note_spread_bp"
            " standard_error_bp",
            "Model": "correlation copula paths trigger_probability rates",
            "Value": "upfront_pct clean_mtm accrued mtm risky_pv01",
            "Risk": "spread_dv01 gamma hedged_gamma correlation_risk",
            "Carry": "hedge_carry_bp net_carry_bp",
        }
        screen.panel("Default basket", row, sections)
        own = slice(position * row["names"], (position + 1) * row["names"])
        names = take_rows(report["names"], own)
        shown = "name spread_bp trigger_probability delta hedge_notional default_exposure"
        screen.table("Names", names, shown)
        if "delta" in names:
            hedge = "sell" if row["side"] == "buy" else "buy"
            note = (
                f"To hedge, {hedge} protection on each name. Default exposure is after the hedge."
            )
            screen.say(note, "dim", apart=False)
    screen.table("Spread against correlation", report.tables.get("sweep", {}))


def index(screen: Screen, report: Report) -> None:
    row, names = row_of(report.results), report["names"]
    quoted = not np.isnan(row["spread_bp"])
    sections = {
        "Deal": f"{_DEAL} coupon_bp names factor",
        "Members": "intrinsic_spread_bp intrinsic_upfront_pct intrinsic_price average_spread_bp"
        " index_recovery rates",
        "Traded": "spread_bp upfront_pct price skew_bp skew_amount" * quoted,
        "Result": "principal accrued cash_amount spread_dv01",
    }
    screen.panel("Index", row, sections)
    order = np.argsort(-np.nan_to_num(names["spread_bp"]), kind="stable")
    shown = "name weight spread_bp spread_dv01 dv01_share default_exposure"
    screen.table("Members, widest first", names, shown, order=order)
    paid = payment(
        side_sign(row) * row["cash_amount"],
        row["currency"],
        "Buyer",
        "Seller",
        row["cash_settlement"],
    )
    if abs(skew := round(row["skew_bp"], 2)) > 0:
        side = "wider" if skew > 0 else "tighter"
        screen.say(f"The index trades {abs(skew):,.2f}bp {side} than its members imply.", "")
    screen.say(paid + ", at the intrinsic value" * (not quoted), apart=not quoted)


def tranche(screen: Screen, report: Report) -> None:
    def named(table: Table) -> Table:
        strikes = zip(table["attach_pct"].tolist(), table["detach_pct"].tolist(), strict=True)
        return table | {"tranche": texts(f"{low:g}-{high:g}%" for low, high in strikes)}

    results, row = named(report.results), row_of(report.results)
    prices = "tranche par_spread_bp coupon_bp upfront_pct expected_loss base_correlation"
    screen.table(f"Tranches of {counted(report.facts['names'], 'name')}", results, prices)
    title = f"To {row['side']} protection on {row['notional']:,.0f} {row['currency']} of each"
    screen.table(title, results, "tranche cash_amount delta spread_dv01 correlation_risk")
    if "compound" in report.tables:
        screen.table("Compound correlations", named(report["compound"]), "tranche correlation")
    assumed(screen, results, "date", "maturity", "rates")


def counterparty(screen: Screen, report: Report) -> None:
    results = report.results
    if row_count(results) != 1:
        shown = f"{key_fields(results)} spread_bp adjusted_spread_bp currency value_adjustment"
        screen.table(counted(row_count(results), "quote"), results, shown)
        assumed(screen, results, "date", "rates")
        return
    row = row_of(results)
    sections = {
        "Deal": f"id {_DEAL} coupon_bp",
        "Market": "spread_bp recovery seller_spread_bp seller_recovery correlation rates",
        "Spread": "adjusted_spread_bp adjustment_bp seller_first_probability",
        "Value": "riskless_value adjusted_value value_adjustment",
    }
    screen.panel(titled("Risky seller", row), row, sections)
    screen.say(
        f"From this seller, protection quoted at {row['spread_bp']:,.2f}bp is worth"
        f" {row['adjusted_spread_bp']:,.2f}bp"
    )

"""Guesses the declarations of tables that have none yet. It goes with the last of them."""

from collections.abc import Mapping

from cdscalc import output_fields as units
from cdscalc.arrays import Array
from cdscalc.output_fields import OutputField, OutputUnit
from cdscalc.tables import Table

_MONEY_FIELDS = """vega theta front_end_protection open_interest size filled bought sold unfilled
    issuer_spread_dv01 trs_mtm loan recognised_notional capital hedged_capital capital_relief
    net_income asset_value stock_pnl cds_pnl
    notional present_value reported_cash cash_difference principal accrued
    cash_amount spread_dv01 ir_dv01 recovery_risk default_exposure clean_mtm mtm
    pnl carry pull_to_par roll_down funding time_decay amount value default_pnl
    correlation_risk gamma hedged_gamma hedge_notional unhedged_default_exposure
    protection_amount settled_notional net_notional rebate before after
    difference upfront_amount mark original_upfront_amount original_mark
    skew_amount riskless_value adjusted_value value_adjustment previous_mtm
    spread_pnl rates_pnl recovery_pnl new_trade_pnl residual dv01_pnl
    bid_offer_reserve gross_bid_offer recovery_reserve interpolation_reserve
    reserve recovery_floor var expected_shortfall unexpected_loss contribution
    standard_deviation current_exposure gross_exposure epe peak_pfe cva add_on
    ead expected_exposure pfe"""
_MONEY = frozenset(_MONEY_FIELDS.split())
_PERCENTS = (
    "fx_jump",
    "confidence",
    "volatility",
    "probability",
    "recovery",
    "correlation",
    "hazard_rate",
    "share",
    "weight",
    "loss",
)
_LABELS = {
    "id": "ID",
    **{name: name.upper() for name in ("epe", "pfe", "cva", "ead")},
    "var": "VaR",
    "atm_strike_bp": "ATM strike (bp)",
    "issuer_spread_dv01": "Issuer spread DV01",
    "trs_mtm": "TRS MTM",
    "cds_pnl": "CDS P&L",
    "warf": "WARF",
    "return_on_capital_pct": "On capital (%)",
    "hedged_return_on_capital_pct": "On hedged capital (%)",
    "peak_pfe": "Peak PFE",
    "previous_mtm": "Previous MTM",
    "mtm": "MTM",
    "clean_mtm": "Clean MTM",
    "pnl": "P&L",
    "default_pnl": "Default P&L",
    "spread_dv01": "Spread DV01",
    "index_dv01": "Index DV01",
    "members_dv01": "Members' DV01",
    "ir_dv01": "IR DV01",
    "risky_pv01": "Risky PV01",
    "upfront_pct": "Upfront (%)",
    "pct_of_sum": "Share of the sum (%)",
    "z_basis_bp": "Z basis (bp)",
    "z_spread_bp": "Z-spread (bp)",
    "i_spread_bp": "I-spread (bp)",
    "asw_spread_bp": "Par ASW (bp)",
    "market_asw_spread_bp": "Market ASW (bp)",
    "par_equivalent_spread_bp": "Par-equivalent (bp)",
    "par_equivalent_basis_bp": "Par-equiv. basis (bp)",
    "cds_spread_bp": "CDS spread (bp)",
    "asw_basis_bp": "ASW basis (bp)",
    "cds_implied_price": "CDS-implied price",
    "original_id": "Original ID",
    "dv01_share": "DV01 share",
    "seller_first_probability": "Seller defaults first",
    "loss_share_spread_bp": "By loss share (bp)",
    "merrill_spread_bp": "By Merrill (bp)",
}
# Column headings, where the label would be wider than the figures under it.
_HEADINGS = {
    "currency": "Ccy",
    "bond_maturity": "Maturity",
    "bond_price": "Price",
    "survival_probability": "Survival",
    "default_probability": "Default",
    "trigger_probability": "Trigger",
    "discount_factor": "Discount",
    "base_correlation": "Base corr.",
    "correlation_risk": "Corr. risk",
}


def label(field: str) -> str:
    if field in _LABELS:
        return _LABELS[field]
    stem, _, unit = field.rpartition("_")
    name, suffix = (
        (stem, {"bp": " (bp)", "pct": " (%)"}[unit]) if unit in ("bp", "pct") else (field, "")
    )
    return name[:1].upper() + name[1:].replace("_", " ").replace(" pnl", " P&L") + suffix


def _unit(name: str, kind: str) -> OutputUnit:
    if kind in "OUMb":
        return {"M": units.DATE, "b": units.YES_OR_NO}.get(kind, units.TEXT)
    if kind != "f":
        is_count = name in ("paths", "trades", "count", "rows", "scenarios")
        return units.COUNT if is_count else units.INTEGER
    if name in _MONEY:
        return units.FACE_AMOUNT if name in ("notional", "loan") else units.MONEY
    if name in ("factor", "discount_factor", "hazard_rate"):
        return {"f": units.INDEX_FACTOR, "d": units.DISCOUNT_FACTOR}.get(name[0], units.HAZARD_RATE)
    if name.endswith(("coupon_bp", "coupon_pct", "weight_pct", "factor", "tach_pct")):
        return units.ROUND_NUMBER
    if name.endswith(_PERCENTS):
        return units.FRACTION
    if name.endswith("_error") and name != "price_error":
        return units.TINY_NUMBER
    return units.BASIS_POINTS if name.endswith("_bp") or name == "pct_of_sum" else units.NUMBER


def guessed_field(name: str, kind: str) -> OutputField:
    return OutputField(name, _unit(name, kind), label(name), heading=_HEADINGS.get(name, ""))


def guessed(table: Mapping[str, Array]) -> Table:
    if isinstance(table, Table):
        return table
    return Table((guessed_field(name, c.dtype.kind), c) for name, c in table.items())

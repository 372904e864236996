"""The rules of check: each one's severity and meaning."""

from typing import NamedTuple

ERROR = "error"
WARNING = "warning"


class Rule(NamedTuple):
    severity: str
    description: str


RULES = {
    "invalid-value": Rule(
        ERROR, "A cell, a header or a whole file cannot be read, or is ambiguous."
    ),
    "duplicate-id": Rule(ERROR, "Two trades have one id."),
    "maturity-before-trade": Rule(ERROR, "A trade matures on or before its trade date."),
    "missing-curve": Rule(ERROR, "A live trade has no credit curve, or two, or no rate curve."),
    "curve-arbitrage": Rule(ERROR, "No hazard rate fits a pillar of a credit curve."),
    "upfront-mismatch": Rule(ERROR, "upfront_amount is not the cash that the traded quote gives."),
    "mark-mismatch": Rule(ERROR, "mark is not the trade's mtm."),
    "limit-breach": Rule(ERROR, "A net position is beyond a limit of --limits."),
    "non-standard-coupon": Rule(WARNING, "The coupon is not one of the contract's."),
    "non-imm-maturity": Rule(WARNING, "The maturity is not 20 March, June, September or December."),
    "non-standard-recovery": Rule(WARNING, "A trade's recovery is not the contract's."),
    "matured": Rule(WARNING, "A trade has matured."),
    "stale-market-data": Rule(WARNING, "A credit or rate curve is older than the valuation date."),
    "possible-duplicate": Rule(WARNING, "Two trades differ in nothing but their ids."),
    "assumed-value": Rule(
        WARNING, "A blank cell took a default, or a row or column was passed over."
    ),
}
# The others can say nothing unless there are trades.
MARKET_DATA_RULES = ("invalid-value", "curve-arbitrage", "stale-market-data", "assumed-value")

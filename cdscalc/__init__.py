"""A credit default swap calculator on the ISDA Standard Model.

The names in `__all__` are public. Every submodule is internal.
"""

from cdscalc.api import (
    basis,
    bootstrap,
    check,
    clause,
    counterparty,
    ftd,
    index,
    mtm,
    pair,
    quote_convert,
    recoupon,
    settle,
    succession,
    tranche,
)
from cdscalc.errors import InputError
from cdscalc.report import Report

__version__ = "1.0.0"

__all__ = [
    "InputError",
    "Report",
    "__version__",
    "basis",
    "bootstrap",
    "check",
    "clause",
    "counterparty",
    "ftd",
    "index",
    "mtm",
    "pair",
    "quote_convert",
    "recoupon",
    "settle",
    "succession",
    "tranche",
]

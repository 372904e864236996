"""The final price of each trade, from the option or from a file of auctions."""

from __future__ import annotations

import re

import numpy as np

from cdscalc.arrays import Bools, Floats, Labels, group
from cdscalc.commands.settle import SettleOptions
from cdscalc.commands.settle.columns import AuctionPriceColumns
from cdscalc.conventions.events import BUCKET_YEARS
from cdscalc.errors import listed, quoted, refuse
from cdscalc.findings import Findings
from cdscalc.models.quantities import PER_100
from cdscalc.reading.reader import Reader
from cdscalc.valuation.terms import Terms

BUCKETS = [f"{years:g}Y" for years in BUCKET_YEARS]


def _bucket_label(text: str) -> str:
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(?:y|yrs?|years?)?", text.lower())
    return f"{float(found[1].replace(',', '.')):g}Y" if found else text


def final_prices(
    terms: Terms,
    bucket: Labels,
    needed: Bools,
    options: SettleOptions,
    reader: Reader,
    findings: Findings,
) -> Floats:
    """A blank seniority or bucket in the file serves any; the closest row wins."""
    seniority, auctions = terms.seniority, group(terms.seniority.codes, bucket.codes)
    if options.at_most_one("final_price", "final_prices") is None and needed.any():
        raise refuse("there is no final price. Give --final-price or --final-prices.")
    for option in () if needed.any() else ("final_price", "final_prices"):
        findings.unused_option(option, "no trade is settled at an auction's price")
    if options.final_prices is None:
        if needed.any() and np.ptp(auctions.of[needed]):
            message = (
                "serves every seniority and bucket. Each has its own auction: see --final-prices."
            )
            findings.warn(message, "--final-price")
        return np.where(needed, (options.final_price or 0.0) / PER_100, np.nan)

    rows = reader.file(AuctionPriceColumns, options.final_prices, findings)
    field, checks = rows, findings.for_rows(rows.places)
    ranks, labels = field.seniority.values, field.bucket.values.relabel(_bucket_label)
    checks.reject(
        ~labels.equals("", *BUCKETS),
        "bucket",
        lambda row: f"{quoted(labels[row])} is not a bucket. Write {listed(BUCKETS)}.",
    )
    checks.reject_repeats(group(ranks.codes, labels.codes), "final_price")
    findings.checkpoint()
    known = {(ranks[row], labels[row]): field.final_price.values[row] for row in range(len(rows))}

    def price(rank: str, label: str) -> float:
        keys = ((rank, label), ("", label), (rank, ""), ("", ""))
        return float(next((known[key] for key in keys if key in known), np.nan))

    prices = np.array([price(seniority[row], bucket[row]) for row in auctions.first])[auctions.of]
    findings.for_rows(terms.places).reject(
        needed & np.isnan(prices),
        "",
        lambda row: (
            f"{rows.places.files[0]} has no price for {seniority[row]} debt"
            f" in {'the ' + bucket[row] if bucket[row] else 'no'} bucket. Add one."
        ),
    )
    return np.where(needed, prices, np.nan)

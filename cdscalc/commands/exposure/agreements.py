"""Each counterparty's netting and collateral terms, and its own credit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, same_names, take
from cdscalc.commands.exposure import ExposureOptions
from cdscalc.commands.exposure.columns import AgreementColumns
from cdscalc.conventions.dates import standard_maturity
from cdscalc.errors import quoted, suggestion
from cdscalc.findings import Findings
from cdscalc.reading.reader import Reader
from cdscalc.spelling.text import name_key
from cdscalc.valuation.book import Market, price_name
from cdscalc.valuation.rates import attach_rates
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades


class Agreements(NamedTuple):
    """A row for each row of the results."""

    netting: Bools
    threshold: Floats  # infinite without margin calls
    collateral: Floats
    margin: Floats
    spread: Floats
    recovery: Floats


def read_agreements(
    owners: Trades, options: ExposureOptions, reader: Reader, findings: Findings
) -> Agreements:
    """`owners` has the first trade of each row of the results."""
    names, checks, count = (
        owners.label("counterparty"),
        findings.for_rows(owners.terms.places),
        owners.terms.size,
    )
    usual = np.inf if options.threshold is None else options.threshold
    zero, none = np.zeros(count), np.full(count, np.nan)
    found = Agreements(zero == 0, zero + usual, zero, zero, none, none)
    if options.counterparties is not None:
        rows = reader.file(AgreementColumns, options.counterparties, findings)
        field, theirs = rows, findings.for_rows(rows.places)
        known, nets = field.counterparty.values, field.netting.values.equals("yes")
        theirs.reject_repeats(same_names(known), "counterparty")
        threshold = np.where(field.threshold.given, field.threshold.values, usual)
        held = field.collateral.values, field.initial_margin.values
        message = "is no, so there can be no threshold, collateral or initial margin."
        theirs.reject(~nets & (np.isfinite(threshold) | np.any(held, 0)), "netting", message)
        position = {name_key(name): at for at, name in enumerate(known.array())}
        row = names.map(lambda name: position.get(name_key(name), -1), np.int64)
        checks.reject(
            row < 0,
            "counterparty",
            lambda at: (
                f"{quoted(names[at])} is not in"
                f" --counterparties.{suggestion(names[at], known.values) or ' Add it.'}"
            ),
        )
        found = take(
            Agreements(nets, threshold, *held, field.spread.values, field.recovery.values), row
        )
    has_amounts = np.any([np.nan_to_num(found.threshold, posinf=0), *found[2:4]], 0)
    message = (
        "has amounts held or a threshold, but trades in several currencies or groups."
        " Pass --fx, and no --group-by."
    )
    checks.reject(same_names(names).repeated & has_amounts, "counterparty", message)
    findings.checkpoint()
    return found


def default_costs(
    owners: Trades, like: Terms, agreed: Agreements, days: Ints, market: Market, findings: Findings
) -> Floats:
    """The discounted loss on a unit of exposure at each date: a row per owner, NaN if unknown."""
    names, quiet = owners.label("counterparty"), Findings(keep_going=True)
    costs = np.full((like.size, len(days)), np.nan)
    like = like._replace(maturity=standard_maturity(like.date, 0 * like.date + 60))
    own = like
    if market.curves is not None:
        only = names.relabel(market.curves.only_currency)
        own = like._replace(
            currency=like.currency.replace(~only.equals("") & np.isnan(agreed.spread), only)
        )
    book = price_name(own, names, market, quiet, agreed.spread, agreed.recovery)
    known = np.isin(np.arange(like.size), book.rows)
    if market.curves:  # a curve without a name serves any trade, but is no counterparty's
        known &= names.map(market.curves.knows, bool) | ~np.isnan(agreed.spread)
    rated = attach_rates(like, market.rates, quiet)
    discount = rated.rates.curves.between(
        rated.contracts.rates[:, None], like.date[:1], like.date[0] + days
    )
    falls = -np.diff(book.hazards.survival(np.r_[0, days][:, None]), axis=0).T
    costs[book.rows] = (1 - book.recovery[:, None]) * falls * discount[book.rows]
    costs[~known] = np.nan
    findings.for_rows(like.places).warn(
        ~known,
        "counterparty",
        lambda row: (
            f"{quoted(names[row])} has no spread and no curve that fits, so there is no cva."
        ),
    )
    return costs

"""The basket's correlation: a flat one, the names' loadings, a matrix, or what a quote implies."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.commands.ftd import FtdOptions
from cdscalc.commands.ftd.matrix import read_matrix
from cdscalc.engine.basket_model import BasketModel
from cdscalc.engine.correlations import loading_of
from cdscalc.errors import flag_of, listed, refuse
from cdscalc.findings import Findings
from cdscalc.models.quantities import PER_BP
from cdscalc.reading.reader import Reader
from cdscalc.valuation.quotes import span
from cdscalc.valuation.terms import Terms

_NO_DIFFERENCE = 1e-8  # between two spreads


def correlations_of(
    model: BasketModel,
    terms: Terms,
    loading: Floats,
    options: FtdOptions,
    reader: Reader,
    findings: Findings,
) -> list[Floats | float]:
    """Each that the basket is to be priced at. Only a quote can give more than one."""
    source = options.at_most_one("correlation", "correlation_matrix", "quote")
    if not np.isnan(loading).all():
        return [_completed(loading, terms, source, options.correlation, findings)]
    if options.correlation is not None:
        return [options.correlation]
    if options.correlation_matrix is not None:
        names = terms.name.array().tolist()
        return [read_matrix(reader, options.correlation_matrix, names, findings)]
    if options.quote is not None:
        return [*_implied(model, options.quote, findings)]
    if terms.size > 1:
        cure = "Give --correlation, --correlation-matrix or --quote."
        raise refuse(f"there is no correlation. {cure}")
    return [0.0]


def _completed(
    loading: Floats, terms: Terms, source: str | None, flat: float | None, findings: Findings
) -> Floats:
    """The names' loadings. --correlation may fill in the blanks, but nothing may replace them."""
    is_blank = np.isnan(loading)
    if flat is not None and is_blank.any():
        return np.where(is_blank, loading_of(flat), loading)
    if source is not None:
        cure = "Give one, or pass --column 'names:loading=ignore'."
        raise refuse(f"cannot be used with the names' loadings. {cure}", column=flag_of(source))
    message = "is blank. Fill it in, or pass --correlation."
    findings.for_rows(terms.places).reject(is_blank, "loading", message)
    findings.checkpoint()
    return loading


def _implied(model: BasketModel, quote_bp: float, findings: Findings) -> list[float]:
    implied = model.implied_correlations(quote_bp / PER_BP)
    lowest_bp = implied.lowest * PER_BP
    if implied.highest - implied.lowest < _NO_DIFFERENCE:
        message = f"implies nothing: the spread is {lowest_bp:,.2f}bp at any correlation."
        raise refuse(message, column="--quote")
    correlations: list[float] = implied.correlations.tolist()
    if not correlations:
        possible = span(lowest_bp, implied.highest * PER_BP, 2)
        message = f"no correlation gives {quote_bp:,.10g}bp. Quotes {possible}bp are possible."
        raise refuse(message, column="--quote")
    if len(correlations) > 1:
        each = listed((f"{correlation:.2%}" for correlation in correlations), "and")
        findings.warn(f"correlations of {each} all fit. Each has a row.", "--quote")
    return correlations

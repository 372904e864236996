"""Every curve at its pillars, and at any other maturities."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import bp, texts
from cdscalc.commands.bootstrap import BootstrapOptions
from cdscalc.commands.bootstrap.bonds import curves_of_bonds
from cdscalc.commands.bootstrap.peers import shape_on_peer
from cdscalc.commands.bootstrap.points import along, points_table
from cdscalc.commands.bootstrap.quanto import quanto
from cdscalc.commands.bootstrap.ratings import rating_curves
from cdscalc.commands.bootstrap.view import charts, show
from cdscalc.commands.shared.market import credit_curves, load_pillars, load_rates
from cdscalc.engine.bootstrap import pillar_targets
from cdscalc.engine.legs import Legs
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.options import Reading
from cdscalc.models.units import encoded
from cdscalc.reading.curves import read_pillars
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, take_rows
from cdscalc.valuation.credit import fit_every_curve

if TYPE_CHECKING:
    pass


_QUOTE_TYPES = "par_spread quoted_spread upfront price hazard_rate survival_probability peer bond"


def calculate(file: Any, options: BootstrapOptions, reader: Reader, findings: Findings) -> Result:
    held = findings.for_supporting_file()
    pillars = load_pillars([] if file is None else [file], options, reader, held, main=True)
    rates, more = load_rates(options, reader, findings), dict[str, Table]()
    options.at_most_one("transitions", "bonds", "shape")
    options.at_most_one("transitions", "to_currency")
    if options.bonds is not None:
        if pillars:
            raise refuse("cannot be used with curves of CDS quotes. Give one.", column="--bonds")
        sheet, more = curves_of_bonds(options, rates, reader, findings)
        pillars = [read_pillars(Reader(Reading()), sheet, held)]
    book = credit_curves(pillars, held)
    if options.transitions is not None:
        return rating_curves(book, rates, options, reader, findings)
    if book is None:
        raise refuse("there is no curve. Give a FILE of curves, or --curve 1Y=80,3Y=110,5Y=150.")
    fitted = fit_every_curve(book, rates, np.arange(len(book)), findings)
    findings.checkpoint()
    shaped = np.zeros(fitted.rated.terms.size, bool)
    if options.shape is not None:
        fitted, shaped = shape_on_peer(fitted, options.shape, findings)
    (_, terms, _, label, rates_used), credit = fitted

    curve, column = np.nonzero(credit.pillars >= 0)
    field = book.rows.take(credit.pillars[curve, column])
    table, legs = along(fitted, curve, field.tenor.values, credit.quotes.maturity[curve, column])
    recovery = credit.quotes.recovery[curve]
    coupon, upfront = pillar_targets(credit.quotes, rates_used.curves, curve, column)
    since = Legs(*(leg - np.where(column > 0, np.roll(leg, 1), 0) for leg in legs))
    kind = field.coupon.given.astype(int)
    kind = np.select([field.hazard_rate.given, field.survival_probability.given], [4, 5], kind)
    kind[(kind < 2) & field.upfront.given], kind[field.price.given] = 2, 3
    kind = np.select([shaped[curve], np.full(len(curve), options.bonds is not None)], [6, 7], kind)
    table |= {
        "quote_type": texts(_QUOTE_TYPES.split())[kind],
        "forward_spread_bp": bp(since.par_spread(recovery)),
        "repricing_error": legs.upfront(coupon, recovery) - upfront,
        **take_rows(terms.table("recovery calendar?") | {"rates": label.array()}, curve),
    }
    if field.for_coupon.given.any():
        table["for_coupon_bp"] = bp(field.for_coupon.values)
    if options.to_currency is not None:
        added, more["quanto"] = quanto(fitted, table, rates, options, findings)
        table |= added
    tables = {"results": table, **more}
    if options.at:
        tables["points"] = points_table(fitted, [encoded(term) for term in options.at])
    view = partial(show, tables=tables, curves=terms.size)
    return Result(tables, view, partial(charts, terms, credit, table))

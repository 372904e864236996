"""The Python functions, one per command.

Each takes the command's FILE first, as a path or a mapping of columns, and its options as
keyword arguments in the same units. Each returns a `Report` or raises `InputError`.
"""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any

from cdscalc.interface.commands import COMMANDS
from cdscalc.report import Report


def run(name: str, file: Any, options: dict[str, Any]) -> Report:
    """Calculate, then write the files that `output` and `plot` ask for."""
    from cdscalc.inputs.run import Run

    command = COMMANDS[name]
    output, plot, table = (options.pop(key, None) for key in ("output", "plot", "table"))
    if output is not None or plot is not None:
        from cdscalc.output.saving import check_targets

        output, plot = (None if path is None else os.fspath(path) for path in (output, plot))
        check_targets(output, plot, junit="junit" in command.formats)
    calculator = import_module(f"cdscalc.calculators.{command.function}")
    report: Report = calculator.calculate(Run(command, options), file)
    if output is not None or plot is not None:
        from cdscalc.output.saving import save

        save(report, output, plot, table)
    return report


def quote_convert(file: Any = None, **options: Any) -> Report:
    """Turn each `spread`, `upfront` or `price` into the others, the cash amount and the risk."""
    return run("quote-convert", file, options)


def mtm(file: Any = None, **options: Any) -> Report:
    """Value trades on `curves`, one `curve` or their own market quotes, with risk and totals."""
    return run("mtm", file, options)


def bootstrap(file: Any = None, **options: Any) -> Report:
    """Fit piecewise-constant hazard rates to a table of curves, or to one `curve`."""
    return run("bootstrap", file, options)


def check(file: Any = None, **options: Any) -> Report:
    """Find the faults in one or a list of trade, curve and rate files. `ok` is false on errors."""
    return run("check", file, options)


def basis(file: Any = None, **options: Any) -> Report:
    """Compare bonds with their CDS: spreads, basis, hedge, carry and return by default time."""
    return run("basis", file, options)


def ftd(file: Any = None, **options: Any) -> Report:
    """Price a first- or nth-to-default basket with its hedges, or imply its correlation."""
    return run("ftd", file, options)


def pair(file: Any = None, **options: Any) -> Report:
    """Size one bought and one sold trade, on standard coupons and all running."""
    return run("pair", file, options)


def clause(file: Any = None, **options: Any) -> Report:
    """Convert spreads with restructuring to spreads without, or back."""
    return run("clause", file, options)


def recoupon(file: Any = None, **options: Any) -> Report:
    """Turn trades into pairs on standard coupons, and `net` them if asked."""
    return run("recoupon", file, options)


def settle(file: Any = None, **options: Any) -> Report:
    """What each trade pays after a credit event, and the trades that survive."""
    return run("settle", file, options)


def succession(file: Any = None, **options: Any) -> Report:
    """Move an `entity`'s trades to its `successors`."""
    return run("succession", file, options)


def index(file: Any = None, **options: Any) -> Report:
    """An index's intrinsic value from its members, and its skew."""
    return run("index", file, options)


def tranche(file: Any = None, **options: Any) -> Report:
    """Price tranches of a pool, or fit base and compound correlations to `quotes`."""
    return run("tranche", file, options)


def counterparty(file: Any = None, **options: Any) -> Report:
    """The fair spread and the value adjustment when the seller may default too."""
    return run("counterparty", file, options)

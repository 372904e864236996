"""Prints the tables of docs/performance.md. An argument such as 0.1 scales every size."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import cdscalc
from cdscalc.commands import find
from cdscalc.commands.request import validate_options
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.rates import load_rates
from cdscalc.findings import Findings
from cdscalc.models.record_columns import QuoteColumns, TradeColumns
from cdscalc.output.saving import save
from cdscalc.reading.opening import Opener
from cdscalc.reading.reader import Reader
from tests.benchmarks import desk, inputs, quantlib, tape
from tests.benchmarks.inputs import DATE, RATES
from tests.benchmarks.measuring import best_of, cdscalc_process, process
from tests.support import row_count
from tests.support import rows as rows_of

PER_10MM = 1e7
BASE = "3=38,7=49,10=55,15=63,30=79"


class Benchmark:
    def __init__(self, folder, scale):
        self.folder, self.scale = folder, scale
        self.rates = self.file("rates", RATES)
        self.runs = 3 if scale >= 1 else 1
        self.phases = []

    def size(self, count):
        return max(int(count * self.scale), 1)

    def file(self, name, table):
        return inputs.write(self.folder / f"{name}.csv", table)

    def whole(self, command, table, curves=None, runs=None):
        """CSV to CSV in a process of its own."""
        options = ["--rates", self.rates, "--output", self.folder / "out.csv"]
        options += [] if "date" in table else ["--date", DATE]
        options += ["--curves", self.file("curves", curves)] if curves else []
        return cdscalc_process(runs or self.runs, command, self.file("in", table), *options)

    def peer(self, job, sample, count, ours, tolerance):
        """QuantLib's time on a sample, scaled to `count`, once its answers agree with ours."""
        seconds, theirs = best_of(self.runs, lambda: (quantlib.forget(), job(sample))[1])
        gap = np.abs(np.array(theirs) - ours).max()
        if not gap <= tolerance:
            sys.exit(f"The answers differ by {gap:.3g}, beyond {tolerance:.3g}.")
        return seconds * count / len(sample), gap

    def row(self, work, cost, theirs=None, gap="", growth=None):
        cells = [work, f"{cost[0]:.2f} s", f"{cost[1]:,.0f} MB" if cost[1] else ""]
        cells += [f"{theirs:.1f} s", f"{theirs / cost[0]:,.1f}x"] if theirs else ["", ""]
        print("|", " | ".join([*cells, gap, f"{growth:.1f}x" if growth else ""]), "|", flush=True)

    def in_python(self):
        count = self.size(200_000)
        spreads = inputs.quotes(count)["spread"]
        options = {"spread": spreads, "date": DATE, "rates": RATES, "risk": False}
        seconds, report = best_of(5, lambda: cdscalc.quote_convert(**options))
        terms = {"date": DATE, "maturity": "5Y", "coupon": 100}
        sample = [terms | {"spread": spread} for spread in spreads[: self.size(3000)].tolist()]
        ours = report.results["upfront_pct"][: len(sample)] / 100
        theirs, gap = self.peer(
            lambda s: quantlib.convert(s, quantlib.MOVES[:1]), sample, count, ours, 1e-5
        )
        self.row(
            f"`cdscalc.quote_convert`, {count:,} spreads, no risk",
            (seconds, 0),
            theirs,
            f"{gap * PER_10MM:.2f}",
        )

    def quotes(self, work, **kind):
        count = self.size(100_000)
        table = inputs.quotes(count, **kind)
        # The sample is whole days, so that QuantLib shares a day's curves as it would on the file.
        chosen = np.argsort(table["date"], kind="stable")[: self.size(800)]
        sample = {name: column[chosen] for name, column in table.items()}
        results = cdscalc.quote_convert(sample, rates=RATES, risk=False).results
        ours = results["upfront_pct"] / 100
        theirs, gap = self.peer(
            lambda s: quantlib.convert(s, quantlib.MOVES), rows_of(sample), count, ours, 1e-5
        )
        tenth = self.whole("quote-convert", inputs.quotes(count // 10, **kind))
        cost = self.whole("quote-convert", table)
        self.row(
            f"`quote-convert`, {count:,} {work}",
            cost,
            theirs,
            f"{gap * PER_10MM:.2f}",
            cost[0] / tenth[0],
        )

    def book(self, command, work, size=100_000, moves=quantlib.MOVES, **kind):
        count, names = self.size(size), self.size(size // 100)
        table, curves = inputs.trades(count, names, **kind), inputs.curves(names)
        chosen = np.concatenate([np.flatnonzero(table["name"] == n) for n in curves["name"][:10]])
        sample = {name: column[chosen] for name, column in table.items()}
        by_name = {curve["name"]: curve for curve in rows_of(curves)}
        market = {"curves": curves, "rates": RATES, "date": DATE, "risk": False}
        ours = cdscalc.mtm(sample, **market).results["upfront_pct"] / 100
        theirs, gap = self.peer(
            lambda s: quantlib.mtm(s, by_name, moves), rows_of(sample), count, ours, 1e-4
        )
        tenth = (
            inputs.trades(count // 10, max(names // 10, 1), **kind),
            inputs.curves(max(names // 10, 1)),
        )
        if command == "check":
            for trades, own_curves in (tenth, (table, curves)):
                trades["mark"] = (
                    cdscalc.mtm(trades, **market | {"curves": own_curves}).results["mtm"].round(2)
                )
        smaller, cost = self.whole(command, *tenth), self.whole(command, table, curves)
        self.row(
            f"`{command}`, {count:,} {work}",
            cost,
            theirs,
            f"{gap * PER_10MM:.2f}",
            cost[0] / smaller[0],
        )

    def curves(self):
        count = self.size(10_000)
        table = inputs.curves(count)
        sample = {name: column[: self.size(200)] for name, column in table.items()}
        ours = cdscalc.bootstrap(sample, rates=RATES, date=DATE).results["survival_probability"][
            4::7
        ]
        theirs, gap = self.peer(quantlib.bootstrap, rows_of(sample), count, ours, 1e-4)
        tenth, cost = (
            self.whole("bootstrap", inputs.curves(count // 10)),
            self.whole("bootstrap", table),
        )
        self.row(
            f"`bootstrap`, {count:,} curves",
            cost,
            theirs,
            f"{gap:.0e} survival",
            cost[0] / tenth[0],
        )

    def bonds(self):
        count, names = self.size(10_000), self.size(1000)
        table, curves = inputs.bonds(count, names), inputs.curves(names)
        sample = {name: column[: self.size(300)] for name, column in table.items()}
        ours = cdscalc.basis(sample, curves=curves, rates=RATES, date=DATE).results["z_spread_bp"]
        theirs, gap = self.peer(quantlib.bond_spreads, rows_of(sample), count, ours, 1e-4)
        tenth = self.whole("basis", inputs.bonds(count // 10, names), curves)
        cost = self.whole("basis", table, curves)
        self.row(f"`basis`, {count:,} bonds", cost, theirs, f"{gap:.0e} bp", cost[0] / tenth[0])

    def split(self, command):
        """Where the time of the run on the last input file goes."""
        market = {"date": DATE, "curves": self.folder / "curves.csv"} if command == "mtm" else {}
        options, path = market | {"rates": self.rates}, self.folder / "in.csv"

        def read():
            checked, findings = validate_options(find(command), options), Findings()
            reader, load = Reader(Opener(checked)), load_market if market else load_rates
            columns = TradeColumns if market else QuoteColumns
            return reader.main(columns, path, findings), load(checked, reader, findings)

        function = getattr(cdscalc, command.replace("-", "_"))
        reading, _ = best_of(self.runs, read)
        both, report = best_of(self.runs, lambda: function(path, **options))
        writing, _ = best_of(
            self.runs, lambda: save(report, str(self.folder / "out.csv"), None, None)
        )
        one_row = ["--market-spread" if command == "mtm" else "--spread", 250, "--format", "csv"]
        parts = np.array(
            [cdscalc_process(self.runs, command, *one_row)[0], reading, both - reading, writing]
        )
        shares = " | ".join(f"{share:.0%}" for share in parts / parts.sum())
        self.phases.append(f"| `{command}`, {row_count(report.results):,} rows | {shares} |")

    def at_the_prompt(self):
        runs = 5 * self.runs
        bare = process(runs, sys.executable, "-c", "import numpy, typer, rich, pydantic")[0]
        print("\n| At the prompt | Time | Compared with | Ratio |\n|---|--:|---|--:|")

        def row(work, seconds, other, base):
            times = f"{seconds * 1e3:.0f} ms | {other}, {base * 1e3:.0f} ms"
            print(f"| {work} | {times} | {seconds / base:.2f}x |")

        for line in ("quote-convert --spread 250", "--help", "--version"):
            row(
                f"`{line}`",
                cdscalc_process(runs, *line.split())[0],
                "importing numpy, typer, rich and pydantic",
                bare,
            )
        market = {"date": DATE, "rates": RATES}
        start = cdscalc_process(runs, "ftd", "--spreads=100", "--no-risk")[0]
        ten = best_of(
            self.runs,
            lambda: cdscalc.ftd(
                inputs.curves(10), curves=inputs.curves(10), correlation=0.3, **market
            ),
        )
        row("`ftd`, ten names with all risk", ten[0], "its start-up", start)
        start = cdscalc_process(
            runs, "tranche", "--spreads=100", "--base-correlation=3=30", "--no-risk"
        )[0]
        pool = {"spreads": inputs.curves(125)["5Y"] / 3, **market}
        seconds, report = best_of(self.runs, lambda: cdscalc.tranche(base_correlation=BASE, **pool))
        row("`tranche`, 125 names, five tranches with risk", seconds, "its start-up", start)
        quotes = {
            name: report.results[name]
            for name in ("attach_pct", "detach_pct", "coupon_bp", "upfront_pct")
        }
        seconds, _ = best_of(self.runs, lambda: cdscalc.tranche(quotes=quotes, **pool))
        row("the same, fitting base and compound correlations", seconds, "its start-up", start)


def main(scale=1.0):
    with tempfile.TemporaryDirectory() as folder:
        bench = Benchmark(Path(folder), float(scale))
        print(
            "| Work | Time | Memory | QuantLib | Speed-up | Worst gap | Growth |\n|---"
            + "|--:" * 6
            + "|"
        )
        bench.in_python()
        bench.quotes("mixed tenors, risk")
        bench.split("quote-convert")
        bench.book("mtm", "trades, risk")
        bench.split("mtm")
        bench.book("mtm", "trades, risk", 1_000_000)
        bench.curves()
        bench.book("check", "trades with marks", moves=quantlib.MOVES[:1])
        bench.bonds()
        bench.quotes("on 2,500 dates, risk", own_dates=True)
        bench.book("mtm", "legacy trades, risk", legacy=True)
        desk.value_at_risk(bench)
        desk.options(bench)
        desk.corners(bench)
        tape.a_year(bench)
        bench.at_the_prompt()
        print(
            "\n| Share of the time | Start-up | Reading | Pricing | Writing |\n|---"
            + "|--:" * 4
            + "|"
        )
        print("\n".join(bench.phases))


if __name__ == "__main__":
    main(*sys.argv[1:])

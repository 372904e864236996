"""Write files whole or not at all, and never over an input."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import IO

from cdscalc.errors import listed, refuse
from cdscalc.output import data
from cdscalc.output.run_report import RunReport
from cdscalc.output.selection import chosen_tables, one_table


def check_targets(output: str | None, plot: str | None, *, junit: bool) -> None:
    """Refuse what cannot be written, before any time is spent."""
    if output is not None:
        endings = [".csv", ".json", ".xlsx"]
        _check_target(output, "--output", [*endings, ".xml"] if junit else endings)
    if plot is not None:
        _check_target(plot, "--plot", [".png", ".svg"])
        if find_spec("matplotlib") is None:
            cure = "Run pip install matplotlib, or pip install '.[plot]' in cdscalc's folder."
            raise refuse(f"plots need matplotlib. {cure}", column="--plot")


def _check_target(name: str, flag: str, endings: Sequence[str]) -> None:
    path = Path(name)
    if path.suffix.lower() not in endings:
        raise refuse(f"the name must end in {listed(endings)}.", name, column=flag)
    with _writing(name):
        if not path.parent.is_dir():
            raise refuse(f"the folder {path.parent} does not exist. Create it first.", name)
        if path.exists() and not path.is_file():
            raise refuse("exists, and is not a plain file. Choose another name.", name)


def save(report: RunReport, output: str | None, plot: str | None, table: str | None) -> None:
    """Neither file takes its place until both are complete."""
    for name in (output, plot):
        if name is not None and _is_among(Path(name), report.inputs):
            raise refuse("is an input of this command. Choose another name for the output.", name)
    with ExitStack() as files:
        if output is not None:
            _write_tables(report, output, table, files.enter_context(replacing(output)))
        if plot is not None:
            from cdscalc.output.plot import draw

            picture_format = Path(plot).suffix.lower().removeprefix(".")
            draw(report, picture_format, files.enter_context(replacing(plot)))


def _is_among(path: Path, others: Iterable[str]) -> bool:
    return path.exists() and any(Path(other).exists() and path.samefile(other) for other in others)


def _write_tables(report: RunReport, name: str, table: str | None, stream: IO[bytes]) -> None:
    tables = chosen_tables(report, table)
    match Path(name).suffix.lower():
        case ".xlsx":
            from cdscalc.output.workbook import write_workbook

            write_workbook(tables, report.warnings, stream)
        case ".xml":
            from cdscalc.output import ci

            stream.write(ci.junit(report).encode())
        case ".json":
            stream.writelines(data.json_chunks(report.command, tables, report.warnings))
        case _:
            stream.writelines(data.csv_chunks(one_table(report, table)))


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        raise refuse(f"cannot be written: {cause.lower()}.", name) from None


@contextmanager
def replacing(name: str) -> Iterator[IO[bytes]]:
    """A new file beside the target, which takes its place only when it is complete."""
    target = Path(name).resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    with _writing(name):
        try:
            with draft.open("xb") as stream:
                if target.exists():
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                yield stream
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

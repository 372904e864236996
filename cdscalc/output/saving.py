"""Write files whole or not at all, and never over an input."""

from __future__ import annotations

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import IO

from cdscalc.errors import listed, refuse
from cdscalc.output.run_report import RunReport
from cdscalc.output.selection import table_name


def check_targets(output: str | None, plot: str | None, *, junit: bool) -> None:
    """Refuse what cannot be written, before any time is spent."""
    endings = {
        "--output": [".csv", ".json", ".xlsx", *[".xml"] * junit],
        "--plot": [".png", ".svg"],
    }
    for flag, name in (("--output", output), ("--plot", plot)):
        if name is not None:
            path = Path(name)
            if path.suffix.lower() not in endings[flag]:
                raise refuse(f"the name must end in {listed(endings[flag])}.", name, column=flag)
            with _writing(name):
                if not path.parent.is_dir():
                    raise refuse(f"the folder {path.parent} does not exist. Create it first.", name)
                if path.exists() and not path.is_file():
                    raise refuse("exists, and is not a plain file. Choose another name.", name)
    if plot is not None and find_spec("matplotlib") is None:
        cure = "Run pip install matplotlib, or pip install '.[plot]' in cdscalc's folder."
        raise refuse(f"plots need matplotlib. {cure}", column="--plot")


def save(report: RunReport, output: str | None, plot: str | None, table: str | None) -> None:
    writers: dict[str, Callable[[IO[bytes]], None]] = {}
    if output is not None:
        writers[output] = lambda stream: _write_tables(report, output, table, stream)
    if plot is not None:
        from cdscalc.output.plot import draw

        writers[plot] = lambda stream: draw(report, Path(plot).suffix.lower()[1:], stream)
    for name in writers:
        path = Path(name)
        if path.exists() and any(Path(p).exists() and path.samefile(p) for p in report.inputs):
            raise refuse("is an input of this command. Choose another name for the output.", name)
    with ExitStack() as files:
        for name, write in writers.items():
            write(files.enter_context(_replacing(name)))


def _write_tables(report: RunReport, name: str, table: str | None, stream: IO[bytes]) -> None:
    from cdscalc.output import data

    chosen = table_name(report, table)
    names = [chosen] if table else list(report.every_table)
    chunks: Iterable[bytes]
    match Path(name).suffix.lower():
        case ".xlsx":
            from cdscalc.output.workbook import write_workbook

            return write_workbook(report, names, stream)
        case ".xml":
            from cdscalc.output import ci

            chunks = [ci.junit(report).encode()]
        case ".json":
            chunks = data.json_chunks(report, names)
        case _:
            chunks = data.csv_chunks(report.every_table[chosen])
    return stream.writelines(chunks)


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refuse(
            f"cannot be written: {(error.strerror or str(error)).lower()}.", name
        ) from None


@contextmanager
def _replacing(name: str) -> Iterator[IO[bytes]]:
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

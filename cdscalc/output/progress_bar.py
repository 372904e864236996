"""A progress bar on standard error, for work that lasts over a second on a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cdscalc import progress

if TYPE_CHECKING:
    from rich.progress import Progress

PATIENCE = 1.0  # seconds


@contextmanager
def progress_bar() -> Iterator[None]:
    started = time.monotonic()
    bars: list[Progress] = []

    def advance(label: str, share: float) -> None:
        if not bars and time.monotonic() - started >= PATIENCE:
            bars.append(_start())
        for bar in bars:
            bar.update(bar.task_ids[0], description=label, completed=share)

    token = progress.listener.set(advance if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        progress.listener.reset(token)
        for bar in bars:
            bar.stop()


def _start() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    bar = Progress(
        "{task.description}",
        BarColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=1)
    bar.start()
    return bar

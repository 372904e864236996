"""Work on several cores. Threads suffice, since NumPy releases the interpreter lock."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TypeVar

from cdscalc import progress

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_THREADS = 4


def in_parallel(work: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
    if len(jobs) <= 1:
        return [work(job) for job in jobs]
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        started = [pool.submit(work, job) for job in jobs]
        return [job.result() for job in progress.track(started, "Pricing")]
    finally:
        pool.shutdown(cancel_futures=True)

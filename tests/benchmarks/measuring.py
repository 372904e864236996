"""Times and memory of functions and of whole processes."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float = 0


def best_of(runs, work):
    """The shortest time, and the last result."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


# A child's peak memory starts at its parent's, so a small process stands in between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def process(runs, *arguments):
    """The shortest of several runs, and the largest memory."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    costs = []
    for _ in range(runs):
        command = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
        if done.returncode:
            sys.exit(done.stderr)
        costs.append([float(word) for word in done.stdout.split()])
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return Cost(min(cost[0] for cost in costs), max(cost[1] for cost in costs) / per_megabyte)


def cdscalc_process(runs, *arguments):
    return process(runs, Path(sys.executable).with_name("cdscalc"), *arguments)

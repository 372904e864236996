"""What a slow reading of files came to, kept between runs. Losing it costs only time.

An entry is known by the content of its files and of cdscalc's own source, so it cannot go stale.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import orjson

_MOST_BYTES = 200 << 20  # of all entries; the least recently used go first
_SUFFIX = ".cdscalc-cache"
_DIGEST_BYTES = hashlib.sha256().digest_size


def remembered(paths: Iterable[str], purpose: str, work: Callable[[], Any]) -> Any:
    """What `work` makes of some files, as JSON would give it back: NaN is None."""
    paths = list(paths)
    entry = _entry(paths, purpose)
    if entry and (content := _read(entry)):
        return orjson.loads(content)
    content = orjson.dumps(work())
    # A file that was replaced meanwhile may have been read in either state.
    if entry and entry == _entry(paths, purpose):
        _write(entry, content)
    return orjson.loads(content)


def _folder() -> Path | None:
    """CDSCALC_CACHE names it. If that is empty, nothing is kept."""
    if "CDSCALC_CACHE" in os.environ:
        return Path(os.environ["CDSCALC_CACHE"]) if os.environ["CDSCALC_CACHE"] else None
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (Path(base) if base else Path.home() / ".cache") / "cdscalc"


def _entry(paths: list[str], purpose: str) -> Path | None:
    """None unless every path is a plain file that can be read. A pipe can be read only once."""
    with suppress(OSError, RuntimeError):
        folder = _folder()
        if folder and paths and all(Path(path).is_file() for path in paths):
            parts = [_version(), purpose, *(f"{path}:{_digest(Path(path))}" for path in paths)]
            return folder / (hashlib.sha256(os.fsencode("\n".join(parts))).hexdigest() + _SUFFIX)
    return None


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@cache
def _version() -> str:
    """Two builds may share a version number, so the source itself stands for it."""
    source = hashlib.sha256(np.__version__.encode())
    for path in sorted(Path(__file__).parent.parent.rglob("*.py")):
        source.update(path.read_bytes())
    return source.hexdigest()


def _read(entry: Path) -> bytes:
    """Nothing, unless it is there and whole."""
    with suppress(OSError):
        stored = entry.read_bytes()
        digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        if hashlib.sha256(content).digest() == digest:
            with suppress(OSError):
                entry.touch()
            return content
    return b""


def _write(entry: Path, content: bytes) -> None:
    partial_file = entry.with_name(f"{os.getpid()}.{entry.name}")
    with suppress(OSError):
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        partial_file.write_bytes(hashlib.sha256(content).digest() + content)
        partial_file.replace(entry)
        _prune(entry.parent)


def _prune(folder: Path) -> None:
    entries = [(path.stat(), path) for path in folder.glob(f"*{_SUFFIX}")]
    total = 0
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        total += status.st_size
        if total > _MOST_BYTES:
            path.unlink()

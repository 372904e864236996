"""Bytes from a path, standard input, a gzip file or a zip archive, within the limits."""

from __future__ import annotations

import codecs
import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

import numpy as np

from cdscalc.errors import InputError, Problem, quoted, refuse, suggestion
from cdscalc.formats.sheet import check_size

if TYPE_CHECKING:
    from zipfile import ZipFile

MOST_BYTES = 2 << 30
_MOST_LAYERS = 3
_CHUNK = 1 << 20
_HEAD = 4096  # bytes, which are enough to tell a file's format and its encoding
_MOST_CHUNKS_UNMEASURED = 32  # a longer file is measured first, and then read again
_MOST_SPOOLED_IN_MEMORY = 16 * _CHUNK
_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # with members, and empty
_WORKBOOK_PARTS = ("[Content_Types].xml", "mimetype")  # Excel's, and OpenDocument's


class File(NamedTuple):
    """Something that can be opened again and again, so that it is measured before it is held."""

    name: str
    open: Callable[[], IO[bytes]]

    def head(self) -> bytes:
        with reading(self.name), self.open() as stream:
            return stream.read(_HEAD)

    def chunks(self) -> Iterator[bytes]:
        size = 0
        with reading(self.name), self.open() as stream:
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                check_bytes(self.name, size)
                yield chunk

    def read(self, measure: Callable[[bytes], None]) -> bytes:
        """All the bytes, once `measure` has seen every chunk and raised no objection."""
        kept: list[bytes] = []
        for count, chunk in enumerate(self.chunks()):
            measure(chunk)
            if count < _MOST_CHUNKS_UNMEASURED:
                kept.append(chunk)
            else:
                kept.clear()
        return b"".join(kept or self.chunks())


def row_counter(name: str, *marks: bytes) -> Callable[[bytes], None]:
    """Refuses a file in which any one of `marks`, each the sign of a row, is too frequent."""
    counts = dict.fromkeys(marks, -1)  # the header is not a row

    def measure(chunk: bytes) -> None:
        for mark in marks:
            if len(mark) > 1:
                counts[mark] += chunk.count(mark)
            elif mark in chunk:  # NumPy counts a byte several times faster
                counts[mark] += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == mark[0]))
            check_size(name, rows=counts[mark])

    return measure


def check_bytes(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise refuse(f"is larger than {MOST_BYTES >> 30} GB unpacked, the limit. Split it.", name)


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Report whatever a library raises on damaged bytes as bad input."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise refuse(f"cannot be read: {error.strerror.lower()}.", name) from None
        cause = str(error).splitlines()[0][:120] if str(error) else type(error).__name__
        raise refuse(f"is damaged or incomplete ({cause}). Export it again.", name) from None


def open_path(name: str, inputs: list[str]) -> File:
    """`inputs` gathers the paths, so that no output overwrites one."""
    if name == "-":
        if name in inputs:
            raise refuse("standard input can serve as only one file.")
        inputs.append(name)
        return _spooled("<stdin>", sys.stdin.buffer)
    path = Path(name)
    with reading(name):
        if not name or not path.exists():
            others = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            raise refuse(f"no such file.{suggestion(path.name, others)}", name or "''")
        inputs.append(name)
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            with path.open("rb") as stream:
                return _spooled(name, stream)
    check_bytes(name, status.st_size)
    return File(name, lambda: path.open("rb"))


def _spooled(name: str, stream: IO[bytes]) -> File:
    """A pipe can be read only once, so it is copied: to memory if small, else to disk."""
    data = stream.read(_MOST_SPOOLED_IN_MEMORY)
    if len(data) < _MOST_SPOOLED_IN_MEMORY:
        return File(name, partial(io.BytesIO, data))
    import tempfile
    import weakref

    handle, path = tempfile.mkstemp()

    def reopen() -> IO[bytes]:
        return Path(path).open("rb")

    weakref.finalize(reopen, os.unlink, path)
    with os.fdopen(handle, "wb") as copy:
        while data:
            copy.write(data)
            check_bytes(name, copy.tell())
            data = stream.read(_CHUNK)
    return File(name, reopen)


def folder_files(folder: str, *endings: str) -> list[str]:
    """Hidden files, and the lock files of open workbooks, are left out."""
    with reading(folder):
        paths = sorted(Path(folder).iterdir())
    return [
        str(path)
        for path in paths
        if path.name.lower().endswith(endings) and not path.name.startswith((".", "~"))
    ]


def unpack(file: File, layers: int = 0) -> list[File]:
    """The files inside a gzip or zip file. A workbook, though it is a zip, stays whole."""
    head = file.head()
    if not head.startswith((_GZIP, *_ZIP)):
        return [file]
    if layers == _MOST_LAYERS:
        raise refuse(f"is packed more than {_MOST_LAYERS} times. Unpack it first.", file.name)
    if head.startswith(_GZIP):
        return unpack(File(file.name, partial(_Member, file, None)), layers + 1)
    names = _member_names(file)
    if any(part in names for part in _WORKBOOK_PARTS):
        return [file]
    members = [File(f"{file.name}/{name}", partial(_Member, file, name)) for name in names]
    return [inner for member in members for inner in unpack(member, layers + 1)]


def _member_names(file: File) -> list[str]:
    """Of a zip archive, without the hidden files that an archiver may add."""
    with open_zip(file) as archive:
        names = [info.filename for info in archive.infolist() if not info.is_dir()]
    return [
        name
        for name in names
        if not name.startswith("__MACOSX") and not Path(name).name.startswith(".")
    ]


@contextmanager
def open_zip(file: File) -> Iterator[ZipFile]:
    from zipfile import ZipFile

    with reading(file.name), file.open() as stream, ZipFile(stream) as archive:
        check_bytes(file.name, sum(info.file_size for info in archive.infolist()))
        yield archive


class _Member(io.BufferedReader):
    """A stream out of a gzip file or a zip archive, which closes its container too."""

    def __init__(self, container: File, name: str | None) -> None:
        import gzip
        import zipfile

        self._outer = container.open()
        inner = zipfile.ZipFile(self._outer).open(name) if name else gzip.open(self._outer)  # noqa: SIM115
        super().__init__(inner)  # type: ignore[arg-type]

    def close(self) -> None:
        self._outer.close()


def declared_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, show."""
    for mark, encoding in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF8, "utf-8-sig"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if head.startswith(mark):
            return encoding
    even_zeros = head[::2].count(0)
    odd_zeros = head[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(head) // 4 > min(even_zeros, odd_zeros):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


class Decoded(NamedTuple):
    text: str
    notes: list[Problem]  # a warning, if the encoding was a guess


def decode(name: str, data: bytes, encoding: str | None) -> Decoded:
    """The text, with plain line ends. A byte-order mark outranks `encoding`."""
    encoding = declared_encoding(data[:_HEAD]) or encoding
    try:
        text, notes = Decoded(data.decode(encoding), []) if encoding else _guessed(name, data)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        tried = encoding or "UTF-8 or Windows-1252"
        message = f"is not {tried} text. Save it as UTF-8, or pass --encoding."
        raise refuse(message, name, line) from None
    except LookupError:
        raise refuse(f"{quoted(encoding)} is not a known encoding.", column="--encoding") from None
    if "\0" in text:
        raise refuse("is not a text file. Give CSV, JSON, XML or xlsx.", name)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Some programs write a second byte-order mark, and old ones end with a Control-Z.
    return Decoded(text.lstrip("\ufeff").removesuffix("\x1a"), notes)


def _guessed(name: str, data: bytes) -> Decoded:
    try:
        return Decoded(data.decode("utf-8"), [])
    except UnicodeDecodeError:
        message = (
            "is not UTF-8, and was read as Windows-1252. If names look wrong, pass --encoding."
        )
        return Decoded(data.decode("cp1252"), [Problem(message, name, rule="")])

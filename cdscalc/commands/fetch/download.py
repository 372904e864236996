"""One file from one address: whole and checked, or not at all."""

from __future__ import annotations

import os
import re
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.client import HTTPException, HTTPMessage, HTTPResponse
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import urlsplit

from cdscalc.commands.fetch.sources import PublishedFile
from cdscalc.errors import EmptyTableError, InputError
from cdscalc.progress import advance

SAVED = "saved"
PRESENT = "present"
NOT_PUBLISHED = "not published"
FAILED = "failed"

TIMEOUT = 30.0  # seconds without a byte
DEADLINE = 600.0  # seconds for one file
PAUSES = (1.0, 3.0)  # seconds before each retry
MOST_BYTES = 200 << 20
_CHUNK_BYTES = 1 << 16
_HEAD_BYTES = 4096  # of a reply, in which the server may explain itself
_ZIP_SIGNATURE = b"PK"

# What a server may say in place of a file.
_WANTS_TERMS = r"(?i)terms.{0,60}accept|accept.{0,60}terms"
_UNKNOWN_USER = r"(?i)user ?name.{0,20}(not known|unknown)"
_WANTS_LOGIN = r"(?i)regist|log ?in|sign ?in|(invalid|unknown|unauthori).{0,20}e-?mail"
_NOT_YET = r"(?i)not (yet )?(available|published|found)|no (data|file|such)|does not exist"


class Outcome(NamedTuple):
    status: str
    detail: str = ""
    retry: bool = False  # whether another try may end otherwise

    @property
    def is_on_disk(self) -> bool:
        return self.status in (SAVED, PRESENT)


class _SafeRedirects(urllib.request.HTTPRedirectHandler):
    """Follows a few redirections, but never to a less safe scheme."""

    max_redirections = 5

    def redirect_request(
        self,
        request: urllib.request.Request,
        body: IO[bytes],
        code: int,
        message: str,
        headers: HTTPMessage,
        new_url: str,
    ) -> urllib.request.Request | None:
        if urlsplit(new_url).scheme not in ("https", request.type):
            return None
        return super().redirect_request(request, body, code, message, headers, new_url)


def download(file: PublishedFile, folder: Path, *, refresh: bool) -> Outcome:
    """With `refresh`, a good file is asked for again, and is replaced only by another good one."""
    path = folder / file.name
    is_present = _is_good(path, file)
    if is_present and not refresh:
        return Outcome(PRESENT)
    partial_file = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        for pause in (0.0, *PAUSES):
            time.sleep(pause)
            outcome = _receive(file, partial_file) or _checked(partial_file, file.check)
            if not outcome.retry:
                break
        if is_present:
            outcome = _after_refresh(outcome, path, partial_file)
        if outcome.status == SAVED:
            partial_file.replace(path)
    finally:
        partial_file.unlink(missing_ok=True)
    return outcome


def _is_good(path: Path, file: PublishedFile) -> bool:
    with suppress(InputError):
        if path.exists():
            file.check(str(path))
            return True
    return False


def _after_refresh(outcome: Outcome, old: Path, new: Path) -> Outcome:
    if outcome.status == FAILED:
        return Outcome(FAILED, f"{outcome.detail}; the earlier file is kept")
    if outcome.status == NOT_PUBLISHED:
        return Outcome(PRESENT, "is no longer published")
    if old.read_bytes() == new.read_bytes():
        return Outcome(PRESENT, "has not changed")
    return Outcome(SAVED, "replaces the earlier file")


def _receive(file: PublishedFile, path: Path) -> Outcome | None:
    """None if a whole reply is now at `path`."""
    request = urllib.request.Request(file.url, headers={"User-Agent": "cdscalc"})
    deadline = time.monotonic() + DEADLINE
    try:
        with urllib.request.build_opener(_SafeRedirects).open(request, timeout=TIMEOUT) as reply:
            return _save_reply(reply, path, file.name, deadline)
    except urllib.error.HTTPError as error:
        return _after_error_status(error, file)
    except (OSError, HTTPException, ValueError) as error:
        return _after_broken_transfer(error)


def _save_reply(reply: HTTPResponse, path: Path, name: str, deadline: float) -> Outcome | None:
    expected = reply.length or 0  # A server need not say.
    size = 0
    with path.open("wb") as stream:
        while chunk := reply.read1(_CHUNK_BYTES):
            size += stream.write(chunk)
            advance(name, size / max(expected, size + 1))
            if max(size, expected) > MOST_BYTES:
                return Outcome(FAILED, f"is larger than {MOST_BYTES >> 20} MB, the limit")
            if time.monotonic() > deadline:
                return Outcome(FAILED, "the server is too slow")
    return Outcome(FAILED, "the file was cut off", retry=True) if size < expected else None


def _after_error_status(error: urllib.error.HTTPError, file: PublishedFile) -> Outcome:
    with error, suppress(OSError, HTTPException):
        if refusal := _refusal(error.read(_HEAD_BYTES)):
            return refusal
    if error.code == HTTPStatus.NOT_FOUND:
        return Outcome(NOT_PUBLISHED)
    if error.code == HTTPStatus.FORBIDDEN and file.is_forbidden_if_absent:
        return Outcome(NOT_PUBLISHED, "status 403")
    is_server_fault = error.code >= HTTPStatus.INTERNAL_SERVER_ERROR
    may_pass = is_server_fault or error.code == HTTPStatus.TOO_MANY_REQUESTS
    return Outcome(FAILED, f"the server answered with status {error.code}", retry=may_pass)


def _after_broken_transfer(error: Exception) -> Outcome:
    """The error's own text is not shown, since it may hold the URL, and so the email address."""
    cause = getattr(error, "reason", error)
    if isinstance(cause, TimeoutError):
        return Outcome(FAILED, "the server did not answer in time", retry=True)
    reason = getattr(cause, "strerror", None) or type(cause).__name__
    return Outcome(FAILED, f"the transfer failed: {reason.lower()}", retry=True)


def _refusal(body: bytes) -> Outcome | None:
    """What the server says, in our own words, since its words may repeat the email address."""
    text = body.decode("latin-1")
    if re.search(_UNKNOWN_USER, text):
        return Outcome(FAILED, "the publisher does not know this address: register it on its site")
    if re.search(_WANTS_TERMS, text):
        return Outcome(FAILED, "the publisher's terms must be accepted again, on its site")
    if re.search(_WANTS_LOGIN, text):
        return Outcome(FAILED, "the publisher wants a registered address or a login")
    if re.search(_NOT_YET, text):
        return Outcome(NOT_PUBLISHED)
    return None


def _checked(path: Path, check: Callable[[str], None]) -> Outcome:
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    if not head.startswith(_ZIP_SIGNATURE):
        return _refusal(head) or Outcome(FAILED, "the server sent something other than a zip file")
    try:
        check(str(path))
    except EmptyTableError:
        return Outcome(NOT_PUBLISHED, "the report is empty")
    except InputError:
        detail = "the file is damaged, or is not the one that was asked for"
        return Outcome(FAILED, detail, retry=True)
    return Outcome(SAVED)

"""A plain book to vary, and someone at a terminal to answer map's questions."""

import os
import pty
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from tests.support import ROOT

PLAIN = """id,name,side,notional,currency,coupon,maturity
1,Acme Motors,buy,10000000,USD,100,2031-12-20
2,Bolt Air,sell,5000000,EUR,500,2029-06-20
"""


def with_column(header, first, second):
    head, one, two = PLAIN.splitlines()
    return f"{head},{header}\n{one},{first}\n{two},{second}\n"


def saved():
    return tomllib.loads(Path("cdscalc.toml").read_text("utf-8-sig"))


def at_a_terminal(arguments, answers):
    """Each prompt gets the first answer whose pattern is in what was printed since the last.

    An answer is a pattern for the label of a choice, or else after a `>` the text to type.
    """
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "cdscalc", "map", *arguments]
    environment = os.environ | {"NO_COLOR": "1", "TERM": "dumb", "PYTHONPATH": str(ROOT)}
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    answers, screen, latest = list(answers), "", ""
    try:
        while chunk := _read(ours):
            screen, latest = screen + chunk, latest + chunk
            if re.search(r"(open|header|again): $", latest):
                os.write(ours, f"{_reply(answers, latest)}\n".encode())
                latest = ""
    finally:
        os.close(ours)
    assert not answers, screen
    return process.wait(), " ".join(screen.split())


def _read(terminal):
    try:
        return os.read(terminal, 1 << 16).decode(errors="replace")
    except OSError:  # the other side has closed
        return ""


def _reply(answers, printed):
    due = [pair for pair in answers if re.search(pair[0], " ".join(printed.split()))]
    assert due, printed
    answers.remove(due[0])
    answer = due[0][1]
    return answer[1:] if answer[0] == ">" else re.search(rf"(\d+)\. {answer}", printed)[1]

import io
import re
import shlex
import socket
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import cdscalc
from cdscalc.commands import every_command, find
from cdscalc.commands.fetch import download
from tests.support import ROOT, one, refusal

EMAIL = "desk@example.org"
DAY = "2026-12-18"


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return stream.getvalue()


TAPE = (ROOT / "samples/tape.csv").read_text()
CREDITS, RATES = zipped(day_csv=TAPE), zipped(day_csv=TAPE.replace(",CR,", ",IR,"))
CURVE = """<IHSM><interestRateCurve><effectiveasof>2026-12-18</effectiveasof>
<currency>USD</currency><ois><fixeddaycountconvention>ACT/360</fixeddaycountconvention>
<fixedpaymentfrequency>1Y</fixedpaymentfrequency><spotdate>2026-12-22</spotdate><curvepoint>
<tenor>1Y</tenor><maturitydate>2027-12-22</maturitydate><parrate>0.04</parrate></curvepoint>
</ois></interestRateCurve></IHSM>"""


def send(body, status=200, missing=0, **headers):
    def reply(handler):
        handler.send_response(status)
        for name, value in {"Content-Length": len(body) + missing, **headers}.items():
            handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(body)

    return reply


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Gives its `replies` in turn, and then the last for ever."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            own.paths.append(self.path)
            own.replies[min(len(own.paths), len(own.replies)) - 1](self)

        def log_message(self, *_):
            pass

    own = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    own.paths, own.replies = [], [send(CREDITS)]
    threading.Thread(target=own.serve_forever, args=(0.01,), daemon=True).start()
    for publisher in ("DTCC", "ISDA"):
        monkeypatch.setenv(f"CDSCALC_{publisher}_URL", f"http://127.0.0.1:{own.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("CDSCALC_EMAIL", EMAIL)
    monkeypatch.setattr(download, "PAUSES", (0, 0))
    monkeypatch.chdir(tmp_path)
    yield own
    own.shutdown()
    own.server_close()


def kept(tmp_path):
    return sorted(path.name for path in (tmp_path / "market").iterdir())


def test_a_file_is_saved_unchanged_and_then_present(server, tmp_path):
    assert one(cdscalc.fetch("indices", date=DAY))["status"] == "saved"
    assert one(cdscalc.fetch("indices", date=DAY))["status"] == "present"
    assert server.paths == ["/cumulative/cftc/CFTC_CUMULATIVE_CREDITS_2026_12_18.zip"]
    assert (tmp_path / "market" / kept(tmp_path)[0]).read_bytes() == CREDITS


@pytest.mark.parametrize(
    ("reply", "status", "detail", "tries"),
    [
        (lambda _: time.sleep(0.3), "failed", "in time", 3),
        (send(CREDITS[:200], missing=500), "failed", "cut off", 3),
        (send(CREDITS[:-30]), "failed", "damaged", 3),
        (send(RATES), "failed", "not the one", 3),
        (send(b"", 404), "not published", "", 1),
        (send(b"<Error><Code>AccessDenied</Code></Error>", 403), "not published", "403", 1),
        (send(b"Username not known"), "failed", "does not know this address", 1),
        (send(b"", 500), "failed", "status 500", 3),
        (send(b'{"error": "TERMS_NOT_ACCEPTED"}', 500), "failed", "accepted again", 1),
        (send(f"Rates not available for {EMAIL}".encode()), "not published", "", 1),
        (send(f"<html>Hello {EMAIL}</html>".encode()), "failed", "other than a zip", 1),
        (send(b"x", missing=1 << 30), "failed", "the limit", 1),
    ],
)
def test_a_failure_is_named_and_leaves_no_file(
    server, tmp_path, monkeypatch, reply, status, detail, tries
):
    monkeypatch.setattr(download, "TIMEOUT", 0.1 if detail == "in time" else 30)
    server.replies = [reply]
    report = cdscalc.fetch("indices", date=DAY)
    assert (report.ok, one(report)["status"], len(server.paths)) == (False, status, tries)
    assert detail in one(report)["detail"] and EMAIL not in one(report)["detail"]
    assert kept(tmp_path) == []


def test_a_retry_and_a_redirect(server):
    server.replies = [send(b"", 503), send(b"", 302, Location="/elsewhere"), send(CREDITS)]
    assert cdscalc.fetch("indices", date=DAY).ok and server.paths[-1] == "/elsewhere"


def test_an_interruption_leaves_no_file(server, tmp_path, cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(download, "advance", interrupt)
    assert cli("fetch indices").status == 130 and kept(tmp_path) == []


def test_the_official_curve_and_its_credential(server, tmp_path, cli, monkeypatch):
    server.replies = [send(zipped(curve_xml=CURVE, disclaimer_txt="Terms."))]
    done = cli(f"fetch isda --date {DAY} --format json")
    assert done.status == 0 and EMAIL not in done.out + done.err
    assert server.paths == [f"/InterestRates_USD_20261217.zip?email={EMAIL}"]
    assert (
        "InterestRates_USD"
        in one(cdscalc.quote_convert(spread=90, date=DAY, rates="market"))["rates"]
    )
    monkeypatch.delenv("CDSCALC_EMAIL")
    assert "--email" in refusal(cdscalc.fetch, "isda")


def test_from_nothing_to_the_days_market(server, cli, reference):
    def publish(handler):
        name = handler.path.rpartition("/")[2]
        path = reference / "market/dtcc" / f"{name[:-14]}2025_12_31.zip"
        (send(path.read_bytes()) if len(server.paths) % 3 == 0 else send(b"", 404))(handler)

    server.replies = [publish]
    assert cli("fetch rates indices --from 2025-12-29 --date 2025-12-31").status == 0
    done = cli("tape market --rates market")
    assert done.status == 0 and "CDX.NA.IG" in done.out


def test_the_help_examples_and_the_latest_day(server, cli):
    server.replies = [lambda handler: send(RATES if "RATES" in handler.path else CREDITS)(handler)]
    since, latest, official = find("fetch").examples
    assert cli(f"fetch {since} --date 2026-11-03 --into older").status == 0
    server.paths.clear()
    assert cli(f"fetch {latest}").status == 0 and len(server.paths) <= 6
    server.replies = [send(b"", 404)]
    assert "Nothing is published" in cli(f"fetch {official} --date 2026-12-15").out


def test_no_other_command_opens_a_socket(cli, monkeypatch):
    def refuse(*_, **__):
        raise AssertionError("a socket was opened")

    monkeypatch.setattr(socket.socket, "__init__", refuse)
    for command in every_command():
        if command.name != "fetch":
            assert cli(command.name, *shlex.split(command.examples[-1])).status == 0


def test_a_failure_on_a_day_that_has_not_ended_is_no_failure(server):
    server.replies = [send(b"", 400), send(CREDITS)]
    report = cdscalc.fetch("indices")
    assert report.ok and set(report.results["status"]) == {"saved"}


def test_only_dtcc_says_forbidden_for_a_day_that_it_lacks(server):
    server.replies = [send(b"", 403)]
    assert one(cdscalc.fetch("isda", date="2026-12-21"))["status"] == "failed"


CORRECTED = zipped(day_csv=TAPE.replace("0.005225", "0.005226"))


@pytest.mark.parametrize(
    ("reply", "status", "content"),
    [
        (send(CORRECTED), "saved", CORRECTED),
        (send(CREDITS), "present", CREDITS),
        (send(b"", 404), "present", CREDITS),
        (send(CORRECTED[:-30]), "failed", CREDITS),
    ],
    ids=["corrected", "unchanged", "withdrawn", "damaged"],
)
def test_a_refresh_replaces_a_file_only_with_a_good_one(server, tmp_path, reply, status, content):
    server.replies = [send(CREDITS), reply]
    cdscalc.fetch("indices", date=DAY)
    assert one(cdscalc.fetch("indices", date=DAY, refresh=True))["status"] == status
    (name,) = kept(tmp_path)
    assert (tmp_path / "market" / name).read_bytes() == content


def test_the_readmes_two_commands(server, cli, tmp_path):
    def publish(handler):
        day = ROOT / "samples/market" / handler.path.split("/")[-1].replace(".zip", ".csv")
        (send(zipped(day_csv=day.read_text())) if day.exists() else send(b"", 403))(handler)

    server.replies = [publish]
    (tmp_path / "book.csv").write_text((ROOT / "samples/index-book.csv").read_text())
    for page in ("README.md", "docs/index-book.md"):
        text = (ROOT / page).read_text()
        fetch, pnl = re.search(r"```sh\ncdscalc (fetch .*)\ncdscalc (pnl .*)\n```", text).groups()
        assert cli(f"{fetch} --date {DAY}").status == 0
        assert "P&L from 2026-12-17 to 2026-12-18" in cli(f"{pnl} --date {DAY}").out


def test_another_days_report_is_not_kept(server):
    trade = TAPE.splitlines()[2]
    server.replies = [send(zipped(day_csv=TAPE + f"{trade}\n" * 500))]
    assert one(cdscalc.fetch("indices", date="2026-12-17"))["status"] == "failed"
    assert one(cdscalc.fetch("indices", date=DAY))["status"] == "saved"

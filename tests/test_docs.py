"""Every example in the README, the docs and the help is run, and shows what it says."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cdscalc
from cdscalc.commands import FUNCTIONS, NAMES, find
from cdscalc.conventions.rates import INDICATIVE
from cdscalc.models.kinds import KINDS
from cdscalc.models.layouts import ColumnRule, Layout
from cdscalc.models.record import declared
from cdscalc.reading.layouts.stored import every_shipped_layout
from tests import accuracy, generate
from tests.support import ROOT

PAGES = {
    path.name: path.read_text() for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
MANUAL = "".join(PAGES.values())


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)


EXAMPLES = [
    pytest.param(*example.split("\n", 1), id=example.partition("\n")[0][:70])
    for block in blocks("console")
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]
]


@pytest.fixture
def shell(tmp_path):
    """Runs a line in a folder that has only the samples."""
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1"}

    def run(line, folder=tmp_path):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.run(
            line, shell=True, cwd=folder, env=environment, encoding="utf-8", **streams
        )

    return run


@pytest.mark.parametrize(("line", "shown"), EXAMPLES)
def test_console_example(shell, line, shown):
    done = shell(line)
    if shown:
        assert done.stdout == shown
    else:
        assert done.returncode == 0, done.stdout


def test_python_examples():
    assert blocks("python")
    for block in blocks("python"):
        exec(block, {})


def test_the_readmes_run_command_once_installed(shell):
    """.ci/run runs it whole, and the test command too."""
    done = shell(blocks("sh")[0].split(" && ", 2)[2].replace(".venv/bin/", ""))
    assert done.returncode == 0 and "Buyer pays" in done.stdout and "Totals" in done.stdout


def test_the_ci_examples(shell):
    step, hook = blocks("yaml")
    assert shell(step.strip().splitlines()[-1]).returncode == 0
    arguments = re.search(r"args: \[(.*)\]", hook)[1].replace(",", "")
    assert shell(f"cdscalc check {arguments} samples/trades.csv samples/curves.csv").returncode == 0


def test_the_accuracy_table_is_current(reference, capsys):
    assert "python -m tests.accuracy\n" in blocks("sh")
    accuracy.main()
    measured = re.findall(
        r"^\| (.+) \| ([\d,]+) \| (\S+) \|$", capsys.readouterr().out, re.MULTILINE
    )
    assert len(measured) == 8
    for name, count, error in measured:
        stated = re.search(rf"\| {name} \| {count} \| (\S+) \|", PAGES["accuracy.md"])[1]
        assert float(error) == pytest.approx(float(stated), rel=0.05, abs=1e-5)


@pytest.mark.parametrize("command", [*map(find, NAMES)], ids=NAMES)
def test_a_command_is_documented_and_its_help_examples_run(cli, command):
    assert f"cdscalc {command.name} " in MANUAL and command.function in FUNCTIONS.values()
    assert set(FUNCTIONS) <= set(cdscalc.__all__)
    for option in declared(command.options).values():
        assert option.name in command.fillable or option.flag in MANUAL
    assert "Examples" in cli(f"{command.name} --help").out
    for example in command.examples * (command.name != "fetch"):  # test_fetch runs those
        status, out, err = cli(f"{command.name} {example}")
        assert status == 0, err
        assert "--format" in example or max(map(len, out.splitlines())) <= 80


def test_links_lead_somewhere():
    for page, anchor in re.findall(r"\]\((?:docs/)?([\w-]*\.md)(?:#([\w-]+))?\)", MANUAL):
        headings = re.findall(r"^#+ (.*)", PAGES[page], re.MULTILINE)
        assert not anchor or anchor in [text.lower().replace(" ", "-") for text in headings]
    assert all(f"docs/{page}" in PAGES["README.md"] for page in PAGES if page != "README.md")


def test_the_built_in_rates_are_listed():
    assert " | ".join(INDICATIVE) in MANUAL
    assert " | ".join(f"{rate * 100:g}%" for rate in INDICATIVE.values()) in MANUAL


def test_the_benchmark_runs_and_finds_agreement(shell):
    """At a tiny size. Its times are not looked at."""
    assert "python -m tests.benchmarks\n" in blocks("sh")
    done = shell("python -m tests.benchmarks 0.002", ROOT)
    assert done.returncode == 0, done.stdout
    assert done.stdout.count("\n") == PAGES["performance.md"].count("\n|") + 3


def test_the_desks_file_in_the_docs(shell, tmp_path):
    (tmp_path / "cdscalc.toml").write_text(blocks("toml")[0])
    done = shell("cdscalc mtm samples/trades.csv --date 2026-12-21 --strict")
    assert done.returncode == 0 and "Options from cdscalc.toml" in done.stdout


def test_the_layout_in_the_docs_is_the_one_that_map_saves():
    """tests/commands/test_map.py runs that command at a terminal, and gets the sample's."""
    _, layout = blocks("toml")
    assert (ROOT / "samples/layouts.toml").read_text().endswith(layout)
    assert "cdscalc map samples/export.csv --save broker\n" in blocks("sh")


def test_every_key_and_shipped_layout_is_documented():
    names = [*Layout.model_fields, *ColumnRule.model_fields, *KINDS]
    names += [stored.name for stored in every_shipped_layout()]
    assert [name for name in names if f"`{name}`" not in PAGES["layouts.md"]] == []


@pytest.mark.parametrize("name", generate.FILES)
def test_a_generated_file_is_current(name):
    assert (ROOT / name).read_text() == generate.FILES[name](), "run python -m tests.generate"

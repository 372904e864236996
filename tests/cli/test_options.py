"""Typer is given only the options that a command line needs, and no user can tell."""

import shlex

import pytest

from cdscalc import commands
from cdscalc.cli.subcommands import options_needed
from cdscalc.models.record import declared

QUOTE = "quote-convert --date 2026-12-21 --flat-rate 4%"


@pytest.mark.parametrize(
    ("line", "needed"),
    [
        ("--upfront -1.8 --no-risk --format json", {"upfront", "risk"}),
        ("- --tenor=3Y --get price --no-config", {"maturity"}),
    ],
)
def test_a_line_of_known_flags_needs_only_their_options(line, needed):
    assert options_needed(commands.find("quote-convert"), shlex.split(line)) == needed


@pytest.mark.parametrize("line", ["--spread 250 -h", "--help", "--sprad 250", "-- --odd.csv"])
def test_help_or_an_unknown_flag_needs_every_option(line):
    command = commands.find("quote-convert")
    assert set(options_needed(command, shlex.split(line))) == set(declared(command.options))


def test_a_mistyped_flag_is_offered_the_nearest(cli):
    done = cli(f"{QUOTE} --sprad 250")
    assert done.status == 2
    assert "--spread" in done.err


def test_a_value_may_follow_an_equals_sign_or_begin_with_a_dash(cli):
    done = cli(f"{QUOTE} --upfront=-1.8 --id -x --tenor=3Y --get id,price,maturity")
    assert done.out.replace(",", " ").split() == ["-x", "101.8", "2029-12-20"]

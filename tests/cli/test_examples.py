"""Every example in a command's help runs, and whatever it prints as JSON opens again."""

import json
import re
from pathlib import Path

import pytest

import oneway as ow
from oneway._cli.main import build_parser
from support import ROOT

COMMANDS = list(build_parser()._subparsers._group_actions[0].choices)
PAGE = (ROOT / "docs" / "command.md").read_text()


def examples(oneway, command):
    lines = re.findall(r"^  oneway (.*)", oneway(f"{command} --help").rpartition("\nexample")[2], re.MULTILINE)
    assert lines
    return lines


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_examples_run(oneway, command):
    for line in examples(oneway, command):
        printed, target = oneway(line), re.search(r" -o (\S+)", line)
        assert Path(target[1]).read_text() if target else printed


@pytest.mark.parametrize("command", [command for command in COMMANDS if command != "merge"])
def test_what_json_prints_opens(oneway, command):
    for line in examples(oneway, command):
        printed = oneway(re.sub(r" (-o \S+|--shard \S+|--csv|--json)", "", line) + " --json")
        Path("result.json").write_text(printed)
        assert ow.load("result.json").to_dict() == json.loads(printed)


def test_the_page_on_the_command_names_each_command_and_only_real_options(oneway):
    rows = re.findall(r"^\| (`[a-z].*?) \|.*?\|(.*?)\|.*\|.*\|$", PAGE, re.MULTILINE)
    options = {name: re.findall(r"`(-[^`]+)`", own) for names, own in rows for name in re.findall(r"`(.+?)`", names)}
    assert sorted(options) == sorted(COMMANDS)
    for command, flags in options.items():
        assert set(flags) <= set(re.findall(r"-[\w-]+", oneway(f"{command} --help")))


def test_the_examples_on_that_page_run(oneway):
    lines = re.findall(r"^oneway ([^|\n]*)$", PAGE, re.MULTILINE)
    assert lines and all(map(oneway, lines))

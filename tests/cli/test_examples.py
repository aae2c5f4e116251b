"""Every example in a command's help runs, and whatever it prints as JSON opens again."""

import json
import re
from pathlib import Path

import pytest

import oneway as ow
from oneway._cli.main import build_parser

COMMANDS = list(build_parser()._subparsers._group_actions[0].choices)


def examples(oneway, command):
    lines = re.findall(r"^  oneway (.*)", oneway(f"{command} --help").rpartition("\nexample")[2], re.MULTILINE)
    assert lines
    return lines


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_examples_run(oneway, command):
    for line in examples(oneway, command):
        printed, target = oneway(line), re.search(r" -o (\S+)", line)
        assert Path(target[1]).read_text() if target else printed
        assert "warning" not in oneway.err


@pytest.mark.parametrize("command", [command for command in COMMANDS if command != "merge"])
def test_what_json_prints_opens(oneway, command):
    for line in examples(oneway, command):
        printed = oneway(re.sub(r" (-o \S+|--shard \S+|--csv|--json)", "", line) + " --json")
        Path("result.json").write_text(printed)
        assert ow.load("result.json").to_dict() == json.loads(printed)

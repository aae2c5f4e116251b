"""What every command shares: exit codes, messages and output."""

import os
import signal
import subprocess
import sys

import pytest

import oneway as ow
from oneway._cli.main import build_parser, main
from support import DATA, ETCH

COMMAND = [sys.executable, "-m", "oneway"]
COMMANDS = list(build_parser()._subparsers._group_actions[0].choices)


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"oneway {ow.__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_an_example(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"  oneway {command} " in capsys.readouterr().out.rpartition("\nexample")[2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "required: COMMAND"),
        (["anovva"], "invalid choice: 'anovva'"),
        (["anova"], "FILE is missing"),
        (["anova", ETCH, "--skip", "two"], "--skip"),
        (["anova", ETCH, "--json", "--csv"], "not allowed with"),
        (["anova", ETCH, "--confidence-level", "95"], "between 0 and 1"),
        (["anova", ETCH, "-o", "no/such/out.json"], "there is no folder 'no/such'"),
        (["anova", "no\nsuch.csv"], "no such.csv: No such file"),
        (["anova", DATA], "Is a directory"),
        (["anova", DATA / "typo.csv"], "line 4, column 'response': '3.O'"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(arguments, cause, capsys):
    assert main(list(map(str, arguments))) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert err.startswith("oneway: error: ") and cause in err


def test_standard_input_and_an_ascii_terminal():
    data = "g,y\né,1\né,2\nb,3\nb,5\n".encode()
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "anova", "-"], input=data, env=environment, capture_output=True, check=True)
    assert b"R^2 = " in done.stdout and b"omega^2" in done.stdout and rb"\xe9" in done.stdout


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "anova", ETCH], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_ctrl_c_exits_130_and_writes_nothing(tmp_path):
    with subprocess.Popen(
        [*COMMAND, "anova", "-", "-o", tmp_path / "out.json"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # More than a pipe holds, so the command is reading by the time this returns.
        process.stdin.write(b"g,y\n" + b"a,1\nb,2\n" * 100_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate()
    assert (process.returncode, err, os.listdir(tmp_path)) == (130, b"", [])


@pytest.mark.parametrize(("name", "is_noted"), [("a.xlsx", True), ("a.HTML", True), ("a.txt", False), ("a", False)])
def test_text_under_the_suffix_of_another_format_is_noted(oneway, tmp_path, name, is_noted):
    oneway(f"anova examples/etch.csv -o {name}")
    assert (f"{name} is plain text" in oneway.err) == is_noted
    assert (tmp_path / name).read_text().startswith("One-way ANOVA")

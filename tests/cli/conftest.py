import json
import shlex
import shutil

import pytest

from oneway._cli.main import build_parser, main
from support import ROOT

PARSER = build_parser()


class Command:
    """Runs command lines, without the word `oneway`, in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, line, code=0):
        returned = main(shlex.split(line))
        out, self.err = self._capsys.readouterr()
        assert returned == code, self.err
        return out

    def json(self, line):
        return json.loads(self(f"{line} --json"), parse_constant=pytest.fail)

    def refusal(self, line):
        assert self(line, code=2) == ""
        assert self.err.startswith("oneway: error: ") and self.err.count("\n") == 1
        return self.err


@pytest.fixture
def oneway(capsys, tmp_path, monkeypatch):
    """The command, in a new folder that holds examples/."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    # Building it anew would take most of each short run.
    monkeypatch.setattr("oneway._cli.main.build_parser", lambda: PARSER)
    return Command(capsys)

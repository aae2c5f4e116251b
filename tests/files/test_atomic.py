import os
import subprocess
import sys

import pytest

from oneway._atomic import write_whole


def test_replaces_through_a_link_and_keeps_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_whole(link, "né\r\n")
    assert link.is_symlink()
    assert target.read_bytes() == "né\r\n".encode()
    assert target.stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir(tmp_path)) == ["link", "target"]


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "out", "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_an_error_names_the_path_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent/out\.json"):
        write_whole(tmp_path / "absent" / "out.json", "")
    with pytest.raises(IsADirectoryError):
        write_whole(tmp_path, "")


def test_standard_output_is_written_in_place(tmp_path):
    log = tmp_path / "log"
    log.write_text("first ")
    with log.open("a") as stream:
        program = "from oneway._atomic import write_whole; write_whole('/dev/stdout', 'second')"
        subprocess.run([sys.executable, "-c", program], stdout=stream, check=True)
    assert log.read_text() == "first second"

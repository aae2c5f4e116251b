"""Shards of any job merge to the whole run, and nothing else merges."""

import json
from pathlib import Path

import numpy as np
import pytest

import oneway as ow
from oneway._engine import shards
from oneway._engine.merge import merge_shards
from oneway._engine.seeds import STREAM_VERSION
from support import raise_stream_version
from toy_job import toy_job, whole


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(number, of=4, job=None, seed=7, name=None):
    name = name or f"{number}.json"
    Path(name).write_text(shards.run_shard(job or toy_job(10), number, of, seed, 1, None, False).to_json())
    return name


@pytest.fixture
def parts():
    return [write(number) for number in (1, 2, 3, 4)]


def refusal(paths):
    with pytest.raises(ow.DataError) as caught:
        merge_shards(paths)
    return str(caught.value).removeprefix("cannot merge: ")


@pytest.mark.parametrize(("blocks", "of"), [(1, 1), (1, 3), (10, 4), (16, 16), (5, 12), (1000, 7)])
def test_shards_in_any_order_give_the_whole_run(blocks, of):
    paths = [write(number, of, toy_job(blocks)) for number in range(of, 0, -1)]
    assert merge_shards(paths) == whole(blocks)


def test_gaps_are_named(parts):
    assert refusal(parts[1:3]) == "2 of 4 shards missing; rerun 1/4, 4/4"
    assert refusal([write(2, 10**12), write(9, 10**12)]).endswith(
        f"rerun 1/{10**12}, 3-8/{10**12}, 10-{10**12}/{10**12}"
    )


def test_a_repeat_is_refused_whether_or_not_it_hides_a_gap(parts):
    repeat = f"{write(2, name='copy.json')} repeats shard 2/4, which is in 2.json; "
    assert refusal([*parts[:3], "copy.json"]) == repeat + "rerun 4/4"
    assert refusal([*parts, "copy.json"]) == repeat + "merge only the other files, which are complete"


def test_a_file_cut_anywhere_is_refused(parts):
    text = Path("3.json").read_text().rstrip()
    for length in range(len(text)):
        Path("3.json").write_text(text[:length])
        assert refusal(parts) == "3.json is truncated or damaged; rerun 3/4"


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"seed": 8}, "has seed 8, not 7 like"),
        ({"of": 5}, "is one of 5 shards, not of 4 like"),
        ({"job": toy_job(10, [1.0, np.nextafter(2, 3)])}, "is of other data or options than"),
        ({"job": toy_job(10, [2.0, 1.0])}, "is of other data or options than"),
        ({"job": toy_job(11)}, "is of other data or options than"),
        ({"job": toy_job(10, name="renamed")}, "is of other data or options than"),
    ],
)
def test_the_odd_one_out_is_named_even_if_it_comes_first(parts, other, cause):
    write(1, **other)
    assert refusal(parts) == f"1.json {cause} 2.json; rerun 1/4"


@pytest.mark.parametrize("kind", ["stream", "format"])
def test_a_later_version_is_refused(parts, monkeypatch, kind):
    name = f"{kind.upper()}_VERSION"
    known = getattr(shards, name)
    with monkeypatch.context() as later_release:
        later_release.setattr(shards, name, known + 1)
        write(2)
    assert refusal(parts) == f"2.json has {kind} version {known + 1}, and this release has {known}; rerun 2/4"


def test_shards_of_an_earlier_stream_merge_only_with_each_other(parts, monkeypatch):
    old, new = STREAM_VERSION, raise_stream_version(monkeypatch)
    assert merge_shards(parts) == whole(10)
    write(1)
    assert refusal(parts) == (
        f"1.json has stream version {new}, not {old} like 2.json; "
        f"rerun 1/4 with oneway {ow.__version__}, which wrote 2.json"
    )
    write(2)
    write(3)
    assert refusal(parts) == f"4.json has stream version {old}, not {new} like 1.json; rerun 4/4"


def test_a_changed_count_is_refused_but_a_reformatted_file_is_not(parts):
    stored = json.loads(Path("2.json").read_text())
    Path("2.json").write_text(json.dumps(stored, indent=2, sort_keys=True), encoding="utf-16", newline="\r\n")
    assert merge_shards(parts) == whole(10)
    stored["counts"][0] += 1
    Path("2.json").write_text(json.dumps(stored))
    assert refusal(parts) == "2.json is damaged: its checksum does not match; rerun 2/4"


def test_files_that_are_no_shards(parts):
    whole(10).save("result.json")
    Path("data.csv").write_text("g,y\n")
    assert refusal([*parts[:3], "result.json", "data.csv", "absent.json"]) == (
        "result.json is a finished result, not a shard; data.csv is not JSON; "
        "absent.json cannot be read (No such file or directory); rerun 4/4"
    )
    assert refusal(["data.csv"] * 9).endswith("and 5 more files cannot be used; rerun every shard")


def test_the_layout_of_an_array_is_not_data():
    values = np.arange(200_000.0).reshape(-1, 4)
    paths = [write(1, 2, toy_job(4, values)), write(2, 2, toy_job(4, np.asfortranarray(values)))]
    assert merge_shards(paths) == whole(4)


def test_a_shard_stops_early_too():
    assert shards.run_shard(toy_job(10**15, enough=1), 2, 2, 7, 1, None, False).kept.tolist() == [5e14]

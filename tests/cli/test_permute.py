"""`oneway permute` and other long work: whole, in shards and on a cluster."""

import socket
import sys
from pathlib import Path

import pandas as pd
import pytest

import oneway as ow
from support import DATA, LOOPBACK, ROOT, load, once

FRAME = pd.read_csv(ROOT / "examples" / "trial.csv")
SLEEP = "permute examples/trial.csv -y sleep -g arm"
SAMPLED = f"{SLEEP} --method monte-carlo -n 2e5 --seed 5"


def test_the_exact_count_of_the_etch_data(oneway):
    found = oneway.json("permute examples/etch.csv --method exact")
    assert (found["count"], found["n_resamples"]) == (456, 11_732_745_024)


@pytest.mark.parametrize(
    ("options", "keywords"),
    [
        ("", {}),
        ("--statistic welch -n 1e4 --workers 2", {"statistic": "welch", "n_resamples": 10_000}),
        ("--blocks site --method monte-carlo", {"blocks": "site", "method": "monte-carlo"}),
        ("--method sequential --stop-after 7", {"method": "sequential", "stop_after": 7}),
        ("-n 50 --keep-null --confidence-level 0.5", {"n_resamples": 50, "keep_null": True, "confidence_level": 0.5}),
    ],
)
def test_the_command_is_the_function(oneway, options, keywords):
    expected = ow.permutation_test("sleep", "arm", data=FRAME, rng=3, **keywords)
    assert oneway.json(f"{SLEEP} --seed 3 {options}") == expected.to_dict()


def test_the_seed_shown_repeats_the_run(oneway):
    line = f"{SLEEP} --method monte-carlo"
    first = oneway.json(line)
    assert oneway.json(f"{line} --seed {first['seed']}") == first != oneway.json(line)


def test_a_table_has_no_place_for_a_fresh_seed_so_a_note_gives_it(oneway):
    line = f"{SLEEP} --method monte-carlo --csv"
    assert oneway(line) == oneway(f"{line} --seed {oneway.err.split()[-1]}")


@pytest.mark.parametrize("columns", ["-y pain sleep", "-y 4-5", "--all-numeric"])
def test_many_responses(oneway, columns):
    expected = ow.permutation_test(["pain", "sleep"], "arm", data=FRAME, n_resamples=999, rng=3)
    assert oneway.json(f"permute examples/trial.csv {columns} -g arm -n 999 --seed 3") == expected.to_dict()


def test_subsets_share_one_seed_that_is_told(oneway):
    found = oneway.json(f"{SLEEP} --method monte-carlo --by site")
    seed = found["results"][1]["seed"]
    assert f"Seed {seed}." in oneway(f"{SLEEP} --method monte-carlo --by site --seed {seed}")
    south = FRAME[FRAME.site == "south"]
    assert found["results"][1] == ow.permutation_test(south.sleep, south.arm, method="monte-carlo", rng=seed).to_dict()


def test_progress_stays_off_standard_output(oneway):
    assert oneway.json(SAMPLED) == oneway.json(f"{SAMPLED} --progress")
    assert "100%" in oneway.err


def test_no_hit_names_the_option_for_a_smaller_p(oneway):
    assert "--method splitting" in oneway("permute examples/etch.csv --method monte-carlo -n 99 --seed 1")


RUNS = [
    SAMPLED,
    f"{SAMPLED} --blocks site --statistic kruskal",
    f"{SLEEP} --method monte-carlo -n 30001 --seed 5 --keep-null",
    f"{SLEEP} --method sequential -n 1e7 --stop-after 5000 --seed 5",
    f"{SLEEP} --method sequential -n 1e5 --stop-after 1e5 --seed 5",
    f"{SLEEP} --method splitting -n 2000 --seed 5",
    "permute examples/etch.csv --method exact --seed 5",
    f"{SAMPLED} -y pain",
    f"{SLEEP} -y pain --method monte-carlo -n 30001 --seed 5 --keep-null --statistic welch",
    f"permute {DATA / 'many_small.csv'} -g 1 --all-numeric --method exact --seed 5",
    "simulate --means 1,2,3 -n 8 --errors lognormal --tests f,kruskal --seed 5",
    "simulate --populations 'poisson(2)' 'gamma(3)' -n 6 --n-simulations 9001 --keep-statistics --seed 5",
]


@pytest.mark.parametrize("line", RUNS)
def test_merged_shards_are_the_whole_run(oneway, line):
    of = 5
    for number in range(1, of + 1):
        assert oneway(f"{line} --shard {number}/{of} --workers {number} -o {number}.json") == ""
    parts = " ".join(f"{number}.json" for number in range(of, 0, -1))
    for form in ("", "--json"):
        assert oneway(f"merge {parts} {form}") == oneway(f"{line} --workers 1 {form}")


@pytest.mark.parametrize("line", [*RUNS, "pairwise examples/etch.csv --method permutation --seed 5"])
def test_a_cluster_gives_the_result_of_one_thread(oneway, dask_client, line):
    address = dask_client.scheduler.address
    before = dask_client.cluster.scheduler.n_tasks
    assert oneway.json(f"{line} --scheduler {address}") == oneway.json(f"{line} --workers 1")
    assert dask_client.cluster.scheduler.n_tasks > before


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("--seed 6", "has seed 6, not 5"),
        ("-n 200001", "other data or options"),
        ("--statistic welch", "other data or options"),
        ("--blocks site", "other data or options"),
        ("--footer 1", "other data or options"),
    ],
)
def test_merge_names_the_shard_to_rerun(oneway, change, cause):
    for number, extra in {1: "", 2: change, 3: ""}.items():
        oneway(f"{SAMPLED} {extra} --shard {number}/3 -o {number}.json")
    message = oneway.refusal("merge 1.json 2.json 3.json -o all.json")
    assert cause in message and message.endswith("rerun 2/3\n") and not Path("all.json").exists()


@pytest.mark.parametrize("data", ["examples/etch.csv -y y", "-y y examples/etch.csv"])
def test_the_data_is_not_overwritten_and_that_is_said_before_the_work(oneway, data):
    assert "would overwrite the data" in oneway.refusal(
        f"permute --method monte-carlo -n 1e15 {data} -o ./examples/etch.csv"
    )


def test_a_shard_holds_no_observation_and_is_not_overwritten(oneway):
    Path("part.json").write_text(text := oneway("permute examples/etch.csv --seed 1 --shard 1/1"))
    assert not any(f"{value}" in text for value in load("etch")[0])
    assert "would overwrite a shard" in oneway.refusal("merge part.json -o ./part.json")
    with pytest.raises(ow.DataError, match="is a shard; `oneway merge`"):
        ow.load("part.json")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--shard 1/4", "--shard needs --seed"),
        ("--seed 1 --shard 0/4", "I from 1 to N"),
        ("--seed 1 --shard 5/4", "I from 1 to N"),
        ("--seed 1 --shard 3", "such as 3/16"),
        ("--seed 1 --shard 1/4 --csv", "a shard is always JSON"),
        ("--seed 1 --shard 1/4 --by site", "--shard does not combine with --by"),
        ("--seed -1", "not a whole number from 0"),
        *((f"-n {n}", "not a whole number from 1") for n in ("0", "1.5", "1e19", "nan", "inf", "1e999999999", "lots")),
        ("--workers 0", "--workers"),
        ("--stop-after 5", "--stop-after goes with --method sequential"),
        ("--method monte-carlo -n 1e13 --keep-null", "GB of memory"),
        ("--blocks ward", "ward"),
        ("--scheduler ''", "--scheduler needs an address"),
    ],
)
def test_refusals(oneway, options, cause):
    assert cause in oneway.refusal(f"{SLEEP} {options}")


def test_a_scheduler_that_does_not_answer(oneway):
    dask = pytest.importorskip("dask")
    with socket.socket() as own, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        own.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        assert f"cannot reach a Dask scheduler at {address}" in oneway.refusal(f"{SAMPLED} --scheduler {address}")


def test_a_scheduler_that_goes_away_mid_run(oneway):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as cluster:
        closer = once(lambda: cluster.scheduler.n_tasks > 5, cluster.close)
        message = oneway.refusal(f"{SAMPLED} -n 1e15 --scheduler {cluster.scheduler_address}")
        closer.join()
    assert "did not finish the work" in message


def test_without_dask_the_extra_is_named(oneway, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install 'oneway[dask]'" in oneway.refusal(f"{SAMPLED} --scheduler unused")

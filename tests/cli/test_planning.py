import json
import shlex

import pytest
from scipy import stats

import oneway as ow
from oneway._cli.main import main
from support import ETCH, load

QUICK = {"n_simulations": 2000, "rng": 1}


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("power --means -1,2,5 --sd 4 -n 8,9,7 --alpha 0.01", lambda: ow.power([-1, 2, 5], 4, n=[8, 9, 7], alpha=0.01)),
        ("power --effect-size 0.25 -k 4 -n 45", lambda: ow.power(effect_size=0.25, k=4, n=45)),
        ("power --means 1,2 -n 5,10,20 --curve", lambda: ow.power_curve([1, 2], n=[5, 10, 20])),
        ("power -k 3 -n 20 --sd 4 --power 0.9", lambda: ow.detectable_effect(k=3, n=20, sd=4, power=0.9)),
        (
            "sample-size --means 1,2 --power .9 --allocation 2,1",
            lambda: ow.sample_size([1, 2], power=0.9, allocation=[2, 1]),
        ),
        ("sample-size --effect-size 0.4 -k 3", lambda: ow.sample_size(effect_size=0.4, k=3)),
        (
            "sample-size --means 1,2 --sd 1,2 --errors laplace --test welch QUICK",
            lambda: ow.sample_size([1, 2], [1, 2], errors="laplace", test="welch", **QUICK),
        ),
        (
            "simulate --means 1,2 -n 9 --errors 't(df=5)' --autocorrelation -0.3 --tests f,rank QUICK",
            lambda: ow.simulate([1, 2], n=9, errors=stats.t(df=5), autocorrelation=-0.3, tests=("f", "rank"), **QUICK),
        ),
        (
            "simulate --populations 'poisson(2.5)' 'binom(9, .5)' -n 9 --transform 0.5 QUICK",
            lambda: ow.simulate(populations=[stats.poisson(2.5), stats.binom(9, 0.5)], n=9, transform=0.5, **QUICK),
        ),
        (
            f"simulate --means 1,2 -n 9 --pilot {shlex.quote(str(ETCH))} -y y -g group --keep-statistics QUICK",
            lambda: ow.simulate([1, 2], n=9, errors=ow.residuals(*load("etch")), keep_statistics=True, **QUICK),
        ),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_command_gives_the_functions_result(line, call, capsys):
    words = shlex.split(line.replace("QUICK", "--n-simulations 2e3 --seed 1"))
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == call().to_dict()
    assert main(words) == 0
    assert capsys.readouterr().out == f"{call()}\n"


@pytest.mark.parametrize("more", [[], ["--keep-statistics"]])
def test_shards_merge_to_the_whole_run(more, tmp_path, capsys):
    line = [
        "simulate",
        "--means",
        "0,1",
        "-n",
        "6",
        "--tests",
        "f,welch",
        "--n-simulations",
        "1e4",
        "--seed",
        "3",
        *more,
    ]
    parts = [str(tmp_path / f"{shard}.json") for shard in range(5)]
    for shard, part in enumerate(parts, 1):
        assert main([*line, "--shard", f"{shard}/5", "-o", part]) == 0
    assert main(["merge", *parts, "--json"]) == main([*line, "--json"]) == 0
    merged, whole = capsys.readouterr().out.splitlines()
    assert merged == whole


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("power --means 1,x -n 5", "not a list of numbers"),
        ("power --means 1,2", "required: -n"),
        ("power --means 1,2 -n 5 --power 0.8", "takes no --means"),
        ("sample-size --means 2,2", "effect size is zero"),
        ("simulate --means 1,2 -n 5 --tests f,t", "got 't'"),
        ("simulate --means 1,2 -n 5 --errors t", "with its parameters"),
        ("simulate --means 1,2 -n 5 --errors 'describe(1)'", "not a SciPy distribution"),
        ("simulate --means 1,2 -n 5 --errors 't(len([1]))'", "not a SciPy distribution"),
        ("simulate --means 1,2 -n 5 -y rate", "--pilot"),
    ],
)
def test_bad_input_gets_one_line(line, cause, capsys):
    assert main(shlex.split(line)) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message

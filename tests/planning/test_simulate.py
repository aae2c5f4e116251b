"""What `simulate` promises: one result for a seed, honest intervals, and clear refusals."""

import _thread
import json
import os
import pickle
import runpy
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import oneway as ow
from oneway._planning.rules import TESTS
from support import ROOT, on_every_isa

MODELS = {
    "normal": {"means": [0, 1, 1], "sd": [1, 2, 3], "n": [3, 6, 70]},
    "pooled": {"means": [0, 1, 1], "n": [2, 5, 9]},
    "lognormal": {"means": np.arange(11) / 9, "n": 5, "errors": "lognormal"},
    "series": {"means": [8, 9], "n": [37, 5], "errors": "uniform", "autocorrelation": 0.6, "transform": -0.7},
    "counts": {"populations": [stats.binom(30, 0.3), stats.beta(2, 3)], "n": 14, "transform": "arcsine"},
}


@pytest.fixture(params=MODELS.values(), ids=MODELS)
def model(request):
    return request.param | {"keep_statistics": True, "n_resamples": 39, "rng": 5}


def assert_same(results):
    for result in results[1:]:
        assert result.count == results[0].count
        np.testing.assert_equal(result.statistics, results[0].statistics)


def test_every_instruction_set_gives_the_same_bits(model):
    assert_same(on_every_isa(lambda: ow.simulate(**model, tests=TESTS, n_simulations=1003)))


def test_threads_and_executors_give_the_same_bits(model):
    with ThreadPoolExecutor(2) as pool:
        ways = [{"workers": 1}, {"workers": 3}, {"executor": pool}]
        assert_same([ow.simulate(**model, tests=TESTS, n_simulations=4200, **way) for way in ways])


def test_more_tests_or_more_data_sets_leave_the_first_as_they_were(model):
    short = ow.simulate(**model, n_simulations=77).statistics["f"]
    longer = ow.simulate(**model, tests=("levene", "f", "kruskal"), n_simulations=5000).statistics["f"]
    np.testing.assert_array_equal(short, longer[:77])
    alone, beside = (ow.simulate(**model, tests=tests, n_simulations=500) for tests in ("welch", ("rank", "welch")))
    np.testing.assert_array_equal(alone.statistics["welch"], beside.statistics["welch"])


def test_the_plan_does_not_depend_on_numpys_own_instruction_set():
    program = """
from scipy import stats
from oneway._engine.shards import _fingerprint
from oneway._planning.rules import TESTS
from jobs import simulation_job
for errors in ["lognormal", "laplace", stats.weibull_min(1.5), stats.logistic(), stats.poisson(3)]:
    print(_fingerprint(simulation_job([0, 1, 2], n=[5, 7, 9], errors=errors, tests=TESTS, rng=1)))
"""
    features = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    prints = [
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | more, cwd=ROOT / "tests")
        for more in ({}, {"NPY_DISABLE_CPU_FEATURES": " ".join(features)})
    ]
    assert prints[0] == prints[1]


def test_a_results_seed_repeats_it():
    first, second = (ow.simulate([0, 1], n=5, n_simulations=999, keep_statistics=True) for _ in range(2))
    assert first != second
    assert ow.simulate([0, 1], n=5, n_simulations=999, keep_statistics=True, rng=first.seed) == first


@pytest.mark.parametrize("n", [[1, 1, 2], 2, [5, 6, 7], 3000, [3] * 400], ids=lambda n: str(n)[:9])
def test_f_has_its_noncentral_distribution(n):
    means = np.linspace(0, 3, np.size(n) if np.ndim(n) else 3) / np.sqrt(np.max(n))
    exact = ow.power(means, n=n)
    result = ow.simulate(means, n=n, n_simulations=20_000, keep_statistics=True, confidence_level=0.9999, rng=1)
    assert stats.kstest(result.statistics["f"], stats.ncf(*exact.df, exact.noncentrality).cdf).pvalue > 1e-4
    assert result.low["f"] < exact.power < result.high["f"]


def test_intervals_cover_at_their_stated_rate():
    exact = ow.power([0, 1], n=8).power
    runs = [ow.simulate([0, 1], n=8, n_simulations=10_000, confidence_level=0.8, rng=seed) for seed in range(300)]
    assert stats.binomtest(sum(run.low["f"] < exact < run.high["f"] for run in runs), 300, 0.8).pvalue > 1e-3


@pytest.mark.parametrize(
    "work",
    [
        {"n": 10, "n_simulations": 1e15},
        {"n": 1e12, "errors": "lognormal"},
        {"n": 1e12, "autocorrelation": 0.5},
        {"n": 1e5, "tests": "kruskal"},
        {"n": 10, "tests": "permutation", "n_resamples": 1e15},
    ],
    ids=str,
)
def test_ctrl_c_stops_endless_work(work):
    timer = threading.Timer(0.1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        ow.simulate([0, 1], **work, workers=2)


def test_progress_goes_to_standard_error(capsys):
    ow.simulate([0, 1], n=5, progress=True)
    assert "100%" in capsys.readouterr().err


def test_results_print_pickle_and_export():
    for result in (
        ow.power([0, 1], n=2),
        ow.detectable_effect(n=[4, 5]),
        ow.sample_size([0, 1]),
        ow.sample_size([0, 1], test="rank", n_simulations=500),
        ow.power_curve(populations=[stats.expon(), stats.expon(1)], n=[3, 6], n_simulations=50),
        ow.simulate([0, 1], n=5, tests=TESTS, n_simulations=20, keep_statistics=True),
    ):
        assert "alpha = 0.05" in str(result)
        assert pickle.loads(pickle.dumps(result)) == result
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["alpha"] == 0.05
        assert "power" in result.to_frame().columns


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"means": None}, "either means or populations"),
        ({"means": [1]}, "at least 2 groups"),
        ({"means": [1, np.nan]}, "must be finite"),
        ({"sd": [1, 2, 3]}, "each of the 2 groups"),
        ({"sd": 0}, "sd must be positive"),
        ({"sd": {"b": 1, "a": 2}}, "not a mapping"),
        ({"n": None}, "is needed"),
        ({"n": 2.5}, "whole numbers"),
        ({"n": 1}, "no degrees of freedom"),
        ({"n": [1, 5], "tests": "welch"}, "group 1 has 1"),
        ({"n": 2, "tests": "levene"}, "both deviations are equal"),
        ({"n": 1e13, "tests": "kruskal"}, "holding data sets"),
        ({"tests": ()}, "at least one"),
        ({"tests": "anova"}, "one of f, welch"),
        ({"tests": "permutation", "alpha": 1e-4}, "at least 9,999"),
        ({"errors": "gauss"}, "normal, lognormal"),
        ({"errors": stats.cauchy()}, "populations="),
        ({"errors": stats.t}, "needs its parameters"),
        ({"errors": stats.t(-1)}, "does not allow"),
        ({"errors": stats.t([3, 4])}, "are arrays"),
        ({"errors": [2, 2, np.nan]}, "two different"),
        ({"autocorrelation": 1}, "strictly between -1 and 1"),
        ({"transform": "log"}, "outside the domain"),
        ({"transform": "cube"}, "sqrt, freeman-tukey"),
        ({"populations": [stats.norm()] * 2}, "replaces means"),
        ({"means": None, "populations": [stats.norm(), 3]}, "population of group 2"),
        ({"n_simulations": 1e15, "keep_statistics": True}, "keep_statistics off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(change, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.simulate(**{"means": [0, 1], "n": 5, "n_simulations": 100} | change)


def test_no_transformation_may_be_spelt_as_suggest_transform_does():
    assert ow.sample_size([0, 1], transform="none") == ow.sample_size([0, 1])


def test_the_robustness_example_shows_the_classical_lessons(capsys):
    runpy.run_path(str(ROOT / "examples" / "robustness.py"), run_name="__main__")
    rows = [line.rsplit(maxsplit=3) for line in capsys.readouterr().out.splitlines()[3:]]
    f, welch = ({row[0]: float(row[column]) for row in rows} for column in (1, 2))
    assert f["normal errors"] == pytest.approx(0.05, abs=0.002)
    assert 0.03 < f["strong skew (lognormal)"] < f["skew (exponential)"] < 0.05
    assert f["unequal sd, small groups noisy"] > 0.2
    assert f["unequal sd, large groups noisy"] < 0.02
    assert welch["unequal sd, small groups noisy"] == pytest.approx(0.05, abs=0.01)
    assert f["autocorrelation 0.4"] > 0.25

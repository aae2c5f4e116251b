"""Sample sizes and curves by simulation."""

import numpy as np
import pytest
from scipy import stats

import oneway as ow


@pytest.mark.parametrize("gap", [4, 1, 0.2, 0.02])
def test_the_search_finds_the_formulas_answer_within_its_noise(gap):
    exact = ow.sample_size([0, gap, gap], allocation=[2, 1, 1]).n
    for seed in range(5):
        found = ow.sample_size([0, gap, gap], allocation=[2, 1, 1], method="simulation", rng=seed)
        np.testing.assert_allclose(found.n, exact, rtol=0.012)
        assert found.low < found.power < found.high
        assert found.power >= 0.8


@pytest.mark.parametrize(
    ("model", "test"),
    [
        ({"means": [0, 0.5, 1], "sd": [1, 2, 3], "errors": "laplace"}, "welch"),
        ({"means": [0, 0, 0], "sd": [1, 1, 2]}, "brown-forsythe"),
        ({"means": [0, 1], "errors": "lognormal", "n_resamples": 99}, "permutation"),
        ({"populations": [stats.poisson(2), stats.poisson(3)], "transform": "sqrt"}, "f"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_power_reported_is_that_of_simulate_and_one_less_falls_short(model, test):
    found = ow.sample_size(**model, test=test, n_simulations=3000, rng=1)
    at, below = (ow.simulate(**model, n=n, tests=test, n_simulations=3000, rng=1) for n in (found.n, found.n - 1))
    assert found.simulation == at
    assert (found.power, found.low, found.high) == (at.power[test], at.low[test], at.high[test])
    assert below.power[test] < 0.8 <= found.power


def test_a_liberal_tests_sample_size_comes_with_a_warning():
    with pytest.warns(ow.DataWarning, match=r"also rejects 0\.2\d of data sets with equal means"):
        ow.sample_size([0, 1, 2], sd=[4, 2, 1], allocation=[1, 2, 4], rng=1)


def test_a_searchs_seed_repeats_it():
    found = ow.sample_size([0, 0.2], test="welch", n_simulations=500)
    assert ow.sample_size([0, 0.2], test="welch", n_simulations=500, rng=found.seed) == found


def test_a_test_that_cannot_see_the_difference_is_named():
    with pytest.raises(ow.DataError, match="bartlett test may be blind"):
        ow.sample_size([0, 1], test="bartlett", rng=1)
    with pytest.raises(ow.DataError, match="groups are identical"):
        ow.sample_size(populations=[stats.poisson(2), stats.poisson(2)], test="kruskal")


def test_a_simulated_curve_follows_the_formula():
    question = {"means": [0, 1, 3], "effect_size": [0, 0.3, 0.6], "n": [4, 12]}
    exact = ow.power_curve(**question)
    curve = ow.power_curve(**question, tests=("welch", "f"), confidence_level=0.9999, rng=1)
    assert (curve.method, curve.over, curve.test.tolist()) == ("simulation", "effect_size", ["welch"] * 6 + ["f"] * 6)
    assert ((curve.low[6:] < exact.power) & (exact.power < curve.high[6:])).all()

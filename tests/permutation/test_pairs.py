"""pairwise(method="permutation")."""

import itertools

import numpy as np
import pytest

import oneway as ow
from support import labels, load, on_every_isa


def pooled_t(y, g):
    groups = [y[g == j] for j in np.unique(g)]
    variance = sum(v.var() * len(v) for v in groups) / (len(y) - len(groups))
    pairs = itertools.combinations(groups, 2)
    return np.array([abs(a.mean() - b.mean()) / np.sqrt(variance * (1 / len(a) + 1 / len(b))) for a, b in pairs])


def test_p_values_and_multiplier_match_every_arrangement_with_its_ties():
    y, g = np.array([0.1, 0.2, 0.3, 0.3, 0.4, 0.7, 0.9, 1.1]), np.repeat([0, 1, 2], [3, 3, 2])
    largest = np.array([pooled_t(y, np.array(each)).max() for each in set(itertools.permutations(g))])
    result = ow.pairwise(y, g, method="permutation", n_resamples=400_000, rng=1, confidence_level=0.9)
    exact = np.array([(largest >= t - 1e-12).mean() for t in pooled_t(y, g)])
    assert (np.abs(result.pvalue - exact) < 4 * np.sqrt(exact * (1 - exact) / 400_000)).all()
    assert (largest >= result.multiplier[0]).mean() < 0.1 <= (largest >= result.multiplier[0] / 1.002).mean()


def test_it_nears_tukey_for_normal_errors():
    g = labels([60] * 5)
    y = np.random.default_rng(1).normal(0.12 * g)
    result, tukey = ow.pairwise(y, g, method="permutation", rng=1), ow.pairwise(y, g)
    np.testing.assert_allclose(result.pvalue, tukey.pvalue, atol=0.008)
    np.testing.assert_allclose(result.multiplier, tukey.multiplier, rtol=0.01)
    np.testing.assert_array_equal((result.low > 0) | (result.high < 0), result.pvalue < 0.05)


def test_its_seed_repeats_it_anywhere():
    y, g = load("skewed")
    first = ow.pairwise(y, g, method="permutation", n_resamples=20_000)
    again = on_every_isa(lambda: ow.pairwise(y, g, method="permutation", n_resamples=20_000, rng=first.seed, workers=3))
    assert all(result == first for result in again)


def test_it_needs_the_observations():
    with pytest.raises(ow.DataError, match="needs the observations"):
        ow.pairwise(ow.group_stats(*load("etch")), method="permutation")

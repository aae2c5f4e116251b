import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import oneway as ow
from support import load

SAMPLES = {"c": [1, 2, 4], "a": [3, 5, 6, 9], "b": [7, 8, 11]}


def test_each_method_follows_its_formula():
    y, g = load("skewed")
    rows = np.array([[1, -1, 0, 0, 0], [3, 3, -2, -2, -2], [0, 0.5, 0.5, -1, 0]])
    groups = ow.group_stats(y, g)
    estimate, se = rows @ groups.mean, np.sqrt(ow.anova(y, g).ms_within * rows**2 @ (1 / groups.n))
    t = np.abs(estimate / se)
    expected = {
        "t": (stats.t.isf(0.05, 49), 2 * stats.t.sf(t, 49)),
        "bonferroni": (stats.t.isf(0.05 / 3, 49), np.minimum(6 * stats.t.sf(t, 49), 1)),
        "scheffe": (np.sqrt(4 * stats.f.isf(0.1, 4, 49)), stats.f.sf(t**2 / 4, 4, 49)),
    }
    for method, (multiplier, pvalue) in expected.items():
        result = ow.contrast(y, g, rows, method=method, confidence_level=0.9)
        assert_allclose([result.low, result.high], [estimate - multiplier * se, estimate + multiplier * se], rtol=1e-9)
        assert_allclose(result.pvalue, pvalue, rtol=1e-9)


def test_the_largest_contrast_has_the_p_of_the_f_test():
    y, g = load("skewed")
    groups = ow.group_stats(y, g)
    result = ow.contrast(y, g, groups.n * (groups.mean - y.mean()), method="scheffe")
    assert_allclose(result.pvalue, ow.anova(y, g).pvalue, rtol=1e-10)


def test_best_takes_the_narrowest_that_is_valid():
    pairs = [[1, -1, 0], [2, 0, -2], [0, 1, -1]]
    many = [[1, -share, share - 1] for share in np.linspace(0.1, 0.9, 12)]
    cases = [(pairs[:1], "bonferroni"), (pairs, "tukey"), (many, "scheffe"), ([*many, [1, 0, 0]], "bonferroni")]
    assert [ow.contrast(SAMPLES, rows, method="best").method for rows, _ in cases] == [name for _, name in cases]
    assert_allclose(ow.contrast(SAMPLES, pairs, method="best").pvalue, ow.pairwise(SAMPLES).pvalue)


@pytest.mark.parametrize(
    "weights",
    [
        [-1, 0, 1],
        np.array([[-1, 0, 1]]),
        {"b": 1, "c": -1},
        [{"b": 1, "c": -1}],
        {"named": [-1, 0, 1]},
        {"named": {"b": 1, "c": -1}},
        pd.Series([-1, 0, 1]),
        pd.Series({"a": 0, "b": 1, "c": -1}),
        pd.DataFrame({"a": [0], "b": [1], "c": [-1]}),
    ],
)
def test_ways_of_writing_weights(weights):
    assert_allclose(ow.contrast(SAMPLES, weights=weights).estimate, [19 / 3])
    assert_array_equal(ow.contrast(ow.group_stats(SAMPLES), weights).weights, [[-1, 0, 1]])


def test_a_combination_that_is_no_contrast():
    result, means = ow.contrast(SAMPLES, np.eye(3)), ow.coefficients(SAMPLES)
    assert_allclose([result.low, result.high], [means.low, means.high])


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_the_size_of_the_weights_does_not_matter(size):
    row = np.array([1, -0.3, -0.7])
    assert_allclose(ow.contrast(SAMPLES, row * size, method="scheffe").statistic, ow.contrast(SAMPLES, row).statistic)


def test_a_distant_group_outside_the_contrast_costs_no_digits():
    assert_allclose(ow.contrast([[1e18] * 9, [1, 2], [4, 6]], [0, -1, 1]).estimate, [3.5], rtol=1e-15)


def test_a_contrast_made_of_rounding_is_not_significant():
    with pytest.warns(ow.DataWarning, match="constant"):
        result = ow.contrast([[0.1] * 3, [0.2] * 3, [0.3] * 3], [[1, -2, 1], [-1, 0, 1]])
    assert_array_equal(result.pvalue, [np.nan, 0])


def test_printing_names_the_groups():
    assert "high: - [c] + 0.5 [a] + 0.5 [b]" in str(ow.contrast(SAMPLES, {"high": [-1, 0.5, 0.5]}))


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        (None, "weights must hold"),
        ("abc", "weights must hold"),
        ([], "empty"),
        ([1, -1], "2 numbers for the 3 groups"),
        ([[1, -1, 0], [1, -1]], "row 1"),
        ([[1, -1, 0], 5], "row 1"),
        ([0, 0, 0], "all zero"),
        ([1, np.nan, -1], "group 'a'"),
        ([1, "x", -1], "must hold numbers"),
        ({"c": 1, "d": -1}, "names 'd'"),
        (pd.Series([1, -1], index=["a", "a"]), "twice"),
        ([1, -0.33, -0.66], "do not sum to 0"),
    ],
)
def test_bad_weights_are_named(weights, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.contrast(SAMPLES, weights=weights, method="scheffe")

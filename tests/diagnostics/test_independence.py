import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import oneway as ow
from oneway._core import checks
from oneway._diagnostics.independence import _chance_positive
from support import labels, load

Y, G = load("skewed")
RUNS = np.random.default_rng(0).permutation(len(Y))
DAYS = np.datetime64("2020-01-01") + RUNS


def eigenvalues(g):
    """Of the differencing form on the space of residuals."""
    steps = np.diff(linalg.null_space((np.unique(g)[:, None] == g).astype(float)), axis=0)
    return np.linalg.eigvalsh(steps.T @ steps)


@pytest.mark.parametrize("g", [labels([4, 1, 7, 2]), np.arange(12) % 2, np.repeat([0, 1, 2], 5), labels([2] * 20)])
def test_null_moments_are_those_of_the_eigenvalues(g):
    roots = eigenvalues(g)
    mean, variance = checks.durbin_watson(np.ones(len(g)), g.astype(np.int32), g.max() + 1)[2:]
    assert_allclose([mean, variance], [roots.mean(), 2 * roots.var() / (len(roots) + 2)], rtol=1e-11)


@pytest.mark.parametrize("ratio", [1e-8, 0.1, 1, 30])
@pytest.mark.parametrize(("above", "below"), [(1, 1), (2, 7), (40, 1), (30, 200)])
def test_two_weights_give_the_f_distribution_far_into_its_tail(above, below, ratio):
    chance = _chance_positive(np.repeat([ratio, -1.0], [above, below]))
    assert_allclose(chance, stats.f.sf(below / above / ratio, above, below), rtol=1e-8, atol=1e-300)


def test_groups_of_one_keep_their_place_in_the_sequence():
    g = np.array([0, 0, 1, 2, 3, 0, 4, 4, 0, 4, 5])
    result = ow.independence(Y[: len(g)], g)
    assert_allclose(result.pvalue, _chance_positive(result.statistic - eigenvalues(g)), rtol=1e-9)


def test_the_approximation_takes_over_smoothly():
    g = labels([102] * 3)
    result = ow.independence(np.random.default_rng(3).normal(size=len(g)), g)
    assert not result.exact and "approximation" in str(result)
    assert_allclose(result.pvalue, _chance_positive(result.statistic - eigenvalues(g)), atol=1e-4)


@pytest.mark.parametrize(
    "order",
    [
        RUNS,
        RUNS / 7 - 3,
        RUNS + 2**62,
        RUNS.tolist(),
        DAYS,
        DAYS.astype(str).tolist(),
        DAYS.astype(datetime.date).tolist(),
        pd.Series(DAYS).dt.tz_localize("UTC"),
        pd.Series(RUNS, dtype="Int64"),
        pl.Series(DAYS),
        pl.Series(RUNS),
    ],
)
def test_order_puts_the_rows_in_sequence(order):
    rows = np.argsort(RUNS)
    expected = ow.independence(Y[rows], G[rows]).pvalue
    assert_allclose(ow.independence(Y, G, order).pvalue, expected)
    assert_allclose(ow.independence("y", "g", "t", data={"y": Y, "g": G, "t": order}).pvalue, expected)


def test_a_row_without_a_time_is_missing():
    result = ow.independence(Y, G, [None, *RUNS[1:]])
    assert result.n_missing == 1
    assert_allclose(result.pvalue, ow.independence(Y[1:], G[1:], RUNS[1:]).pvalue)
    with pytest.raises(ow.DataError, match=r"row 0 .*missing order"):
        ow.independence(Y, G, [None, *RUNS[1:]], nan_policy="raise")


@pytest.mark.parametrize(("order", "cause"), [(RUNS // 2, "share a time"), (RUNS.astype(str), "alphabetical")])
def test_a_doubtful_order_warns(order, cause):
    with pytest.warns(ow.DataWarning, match=cause):
        ow.independence(Y, G, order)


def test_an_order_of_another_length_is_refused():
    with pytest.raises(ow.DataError, match="one time for each of the 54 rows"):
        ow.independence(Y, G, RUNS[1:])

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import oneway as ow
from support import load


def design(g, coding):
    """The regression's own columns."""
    cells = (g[:, None] == np.unique(g)).astype(float)
    n = cells.sum(axis=0)
    last = {"effect": np.ones(len(n) - 1), "weighted-effect": n[:-1] / n[-1]}
    if coding == "cell-means":
        return cells
    others = cells[:, 1:] if coding == "dummy" else cells[:, :-1] - np.outer(cells[:, -1], last[coding])
    return np.column_stack([np.ones(len(g)), others])


@pytest.mark.parametrize("coding", ["cell-means", "dummy", "effect", "weighted-effect"])
def test_coefficients_are_those_of_least_squares(coding):
    y, g = load("skewed")
    x = design(g, coding)
    estimate, (sse,), *_ = np.linalg.lstsq(x, y, rcond=None)
    df = len(y) - x.shape[1]
    se = np.sqrt(sse / df * np.diag(np.linalg.inv(x.T @ x)))
    result = ow.coefficients(y, g, coding=coding, confidence_level=0.9)
    assert_allclose([result.estimate, result.se], [estimate, se], rtol=1e-11)
    assert_allclose([result.low, result.high], stats.t.interval(0.9, df, estimate, se), rtol=1e-9)
    assert_allclose(result.pvalue, 2 * stats.t.sf(np.abs(estimate / se), df), rtol=1e-9)
    assert result.df == df


def test_terms_name_their_levels():
    samples = {"z": [1, 2], "y": [3, 5], "x": [4, 9]}
    assert list(ow.coefficients(samples).term) == ["z", "y", "x"]
    assert list(ow.coefficients(samples, coding="dummy").term) == ["(intercept)", "y", "x"]
    assert list(ow.coefficients(samples, coding="effect").term) == ["(intercept)", "z", "y"]


@pytest.mark.parametrize("weights", ["size", "equal"])
def test_effects_are_linear_combinations_of_the_means(weights):
    y, g = load("skewed")
    groups = ow.group_stats(y, g)
    share = groups.n / len(y) if weights == "size" else np.full(5, 0.2)
    rows, ms_within = np.vstack([share, np.eye(5) - share]), ow.anova(y, g).ms_within
    result = ow.effects(y, g, weights=weights)
    assert_allclose([result.grand_mean, *result.estimate], rows @ groups.mean, rtol=1e-12)
    assert_allclose([result.grand_mean_se, *result.se], np.sqrt(ms_within * rows**2 @ (1 / groups.n)), rtol=1e-12)


def test_an_effect_made_of_rounding_is_not_significant():
    with pytest.warns(ow.DataWarning, match="constant"):
        result = ow.effects([[0.1] * 3, [0.2] * 3, [0.3] * 3])
    assert_array_equal(result.statistic, [-np.inf, np.nan, np.inf])


def test_unknown_choices_are_refused():
    with pytest.raises(ow.DataError, match="coding must be one of"):
        ow.coefficients(*load("etch"), coding="sum")
    with pytest.raises(ow.DataError, match="weights must be one of"):
        ow.effects(*load("etch"), weights=[1, 1, 1, 1])

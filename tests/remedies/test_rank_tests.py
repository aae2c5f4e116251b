from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import oneway as ow
from support import labels


@pytest.mark.parametrize("distinct", [2, 5, 10**6])
def test_both_match_scipy_with_any_ties(distinct):
    g = labels([1, 9, 30, 17])
    y = np.random.default_rng(0).integers(0, distinct, len(g))
    h, f, ranks = ow.kruskal(y, g), ow.rank_anova(y, g), stats.rankdata(y)
    assert_allclose([h.statistic, h.pvalue], stats.kruskal(*(y[g == j] for j in range(4))), rtol=1e-11)
    assert_allclose([f.statistic, f.pvalue], stats.f_oneway(*(ranks[g == j] for j in range(4))), rtol=1e-11)
    assert_allclose(h.mean_rank, [ranks[g == j].mean() for j in range(4)])


def test_ties_whose_cubes_overflow_64_bits():
    """On a binary response H is (N - 1)/N times Pearson's χ²."""
    (a, b), (c, d) = counts = (1_100_000, 1000), (1_200_000, 1200)
    n = a + b + c + d
    expected = Fraction((n - 1) * (a * d - b * c) ** 2, (a + b) * (c + d) * (a + c) * (b + d))
    assert_allclose(ow.kruskal([np.repeat([0, 1], row) for row in counts]).statistic, float(expected), rtol=1e-10)


@pytest.mark.parametrize("test", [ow.kruskal, ow.rank_anova])
def test_many_responses_are_ranked_apart(test):
    g, y = labels([6, 7, 8]), np.random.default_rng(0).normal(size=(21, 3))
    y[g == 0, 0], y[:, 1] = np.nan, 0.1
    with pytest.warns(ow.DataWarning, match="response 1"):
        result = test(y, g)
    assert_allclose(result.pvalue, [test(y[:, 0], g).pvalue, np.nan, test(y[:, 2], g).pvalue])

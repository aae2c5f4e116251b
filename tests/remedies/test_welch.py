import inspect

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import oneway as ow
from support import labels, load

SAMPLES = [np.random.default_rng(n).normal(n / 4, n, n) for n in (2, 8, 5, 12)]


@pytest.mark.skipif("equal_var" not in inspect.signature(stats.f_oneway).parameters, reason="needs SciPy 1.16")
def test_welch_matches_scipy():
    result = ow.welch(SAMPLES)
    assert_allclose([result.statistic, result.pvalue], stats.f_oneway(*SAMPLES, equal_var=False), rtol=1e-11)


def test_welch_for_two_groups_is_his_t_test():
    result, t = ow.welch(SAMPLES[:2]), stats.ttest_ind(*SAMPLES[:2], equal_var=False)
    assert_allclose([result.statistic, result.df[1], result.pvalue], [t.statistic**2, t.df, t.pvalue])


@pytest.mark.parametrize("test", [ow.welch, ow.weighted_anova])
@pytest.mark.parametrize(("sample", "cause"), [([3], "group 4 has one"), ([0.3, 0.1 + 0.2], "group 4 is constant")])
def test_a_group_without_a_variance_is_named(test, sample, cause):
    with pytest.raises(ow.DataError, match=cause):
        test([*SAMPLES, sample])


def test_many_responses_are_tested_apart():
    g, y = labels([6, 7, 8]), np.random.default_rng(0).normal(size=(21, 3))
    y[g == 0, 0], y[g == 1, 1] = np.nan, 0.1
    with pytest.warns(ow.DataWarning, match="response 1"):
        result = ow.welch(y, g)
    assert_allclose(result.pvalue, [ow.welch(y[:, 0], g).pvalue, np.nan, ow.welch(y[:, 2], g).pvalue])


def test_weighted_anova_is_weighted_least_squares():
    (y, g), weights = load("uneven_18"), {4: 0.5, 2: 3.0, 3: 1.0, 1: 7.0}
    root = np.sqrt([weights[group] for group in g])
    designs = np.ones((len(y), 1)), g[:, None] == np.unique(g)
    total, within = (np.linalg.lstsq(x * root[:, None], y * root, rcond=None)[1][0] for x in designs)
    for given in (weights, pd.Series(weights), [7, 3, 1, 0.5]):
        result = ow.weighted_anova(y, g, given)
        assert_allclose([result.ss_between, result.ss_within], [total - within, within])
        assert_allclose(result.pvalue, stats.f.sf((total - within) / 3 / (within / 14), 3, 14))


def test_weights_may_follow_data_that_holds_its_groups():
    for data in (SAMPLES, ow.group_stats(SAMPLES), pd.DataFrame(map(pd.Series, SAMPLES)).T):
        assert_allclose(ow.weighted_anova(data, [2, 2, 2, 2]).pvalue, ow.anova(SAMPLES).pvalue)


def test_estimated_weights_are_called_liberal():
    assert "liberal" in str(ow.weighted_anova(SAMPLES)) and "Welch" in str(ow.weighted_anova(SAMPLES))
    assert "liberal" not in str(ow.weighted_anova(SAMPLES, weights=[1, 2, 3, 4]))


@pytest.mark.parametrize(
    ("weights", "cause"),
    [([1, 2], "each of the 4 groups"), ([1, 0, 1, 1], "group 1"), ([1, 1, np.nan, 1], "group 2"), ({0: 1}, "no entry")],
)
def test_bad_weights_are_named(weights, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.weighted_anova(SAMPLES, weights=weights)

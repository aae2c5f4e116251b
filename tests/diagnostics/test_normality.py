import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import oneway as ow
from support import load

METHODS = ["shapiro", "lilliefors", "correlation"]


def test_statistics_match_scipy_on_the_raw_residuals():
    y, g = load("skewed")
    e = np.sort([value - y[g == group].mean() for value, group in zip(y, g, strict=True)])
    scores = stats.norm.ppf((np.arange(1, len(e) + 1) - 3 / 8) / (len(e) + 1 / 4))
    expected = [stats.shapiro(e)[0], stats.kstest(e / e.std(ddof=1), "norm")[0], stats.pearsonr(e, scores)[0]]
    assert_allclose([ow.normality(y, g, method).statistic for method in METHODS], expected, rtol=1e-9)


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize(("n", "runs"), [(30, 500), (12_000, 150)])
def test_p_is_uniform_for_normal_errors(method, n, runs):
    rng, g = np.random.default_rng(0), np.arange(n) % 2
    pvalues = [ow.normality(rng.normal(size=n), g, method).pvalue for _ in range(runs)]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.005


@pytest.mark.parametrize("n", [6, 50, 5000, 5002, 200_000])
def test_the_critical_value_is_where_p_equals_alpha(n):
    y, g = np.random.default_rng(n).normal(size=n), np.arange(n) % 2
    result = ow.normality(y, g, "correlation")
    at_p = ow.normality(y, g, "correlation", alpha=result.pvalue)
    assert_allclose(1 - at_p.critical_value, 1 - result.statistic, rtol=1e-6)
    assert result.in_range


@pytest.mark.parametrize(
    ("method", "n", "k", "cause"),
    [("shapiro", 5002, 2, "past N = 5,000"), ("lilliefors", 4, 2, "fewer than 5"), ("correlation", 40, 20, "of two")],
)
def test_past_its_range_the_result_says_so(method, n, k, cause):
    with pytest.warns(ow.DataWarning) as caught:
        result = ow.normality(np.random.default_rng(0).normal(size=n), np.arange(n) % k, method)
    assert cause in str(caught[0].message) and cause in str(result)
    assert not result.in_range


@pytest.mark.parametrize("method", METHODS)
def test_the_zero_residuals_of_groups_of_one_are_not_evidence(method):
    y, g = load("etch")
    with pytest.warns(ow.DataWarning, match="one observation"):
        result = ow.normality([*y, *range(30)], [*g, *range(30)], method)
    assert result.n == len(y)
    assert_allclose(result.pvalue, ow.normality(y, g, method).pvalue)


def test_one_degree_of_freedom_is_refused():
    with pytest.raises(ow.DataError, match="two degrees of freedom"):
        ow.normality([[1, 2], [5]])

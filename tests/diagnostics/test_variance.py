import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import oneway as ow
from support import labels

METHODS = ["brown-forsythe", "levene", "bartlett", "hartley"]
SAMPLES = [np.random.default_rng(n).normal(0, n, n) for n in (3, 8, 5, 12)]


@pytest.mark.parametrize(("method", "centre"), [("brown-forsythe", "median"), ("levene", "mean")])
def test_deviations_match_scipy(method, centre):
    result = ow.equal_variance(SAMPLES, method=method)
    assert_allclose([result.statistic, result.pvalue], stats.levene(*SAMPLES, center=centre), rtol=1e-11)
    assert result.df == (3, 24)


def test_bartlett_with_and_without_its_correction():
    result = ow.equal_variance(SAMPLES, method="bartlett")
    df, variances = np.array([(len(sample) - 1, sample.var(ddof=1)) for sample in SAMPLES]).T
    assert_allclose([result.statistic, result.pvalue], stats.bartlett(*SAMPLES), rtol=1e-11)
    assert_allclose(result.uncorrected, df @ np.log(np.average(variances, weights=df) / variances))
    assert_allclose(result.uncorrected / result.correction, result.statistic)


def test_hartley_for_two_groups_is_the_two_sided_f_test():
    result = ow.equal_variance(ow.GroupStats.from_summary(n=9, mean=[0, 0], sd=[1, 3]), method="hartley")
    assert_allclose([result.statistic, result.pvalue], [9, 2 * stats.f.sf(9, 8, 8)], rtol=1e-7)
    assert (result.df, result.approximate) == (8, False)


def test_hartley_marks_unequal_groups():
    result = ow.equal_variance(SAMPLES, method="hartley")
    assert (result.df, result.approximate) == (28 / 4 - 1, True)
    assert "Approximate" in str(result)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("offset", [0, 1e6])
@pytest.mark.parametrize(
    "samples", [[[0.1, 0.7], [1.3, 2.9], [0.2, 0.3]], [[0.1, 0.1, 0.7, 0.7], [1.3, 1.3, 2.9, 2.9]]]
)
def test_deviations_that_differ_by_rounding_alone_give_no_statistic(method, samples, offset):
    with pytest.raises(ow.DataError, match=r"groups of two.*bartlett"):
        ow.equal_variance([np.add(sample, offset) for sample in samples], method=method)


@pytest.mark.parametrize("method", METHODS)
def test_shifted_copies_have_exactly_equal_spreads(method):
    result = ow.equal_variance([np.array([0.1, 0.4, 1.2, 0.3]) + shift for shift in (0, 7.3, 1e3)], method=method)
    assert (result.statistic, result.pvalue) == (1 if method == "hartley" else 0, 1)


@pytest.mark.parametrize("method", METHODS)
def test_a_group_of_one_is_left_out(method):
    with pytest.warns(ow.DataWarning, match="group 4 has one observation"):
        result = ow.equal_variance([*SAMPLES, [9.0]], method=method)
    plain = ow.equal_variance(SAMPLES, method=method)
    assert_allclose([result.statistic, result.pvalue], [plain.statistic, plain.pvalue])
    assert "Caution" in str(result)


@pytest.mark.parametrize("method", METHODS[2:])
def test_a_constant_group_has_an_infinitely_smaller_variance(method):
    with pytest.warns(ow.DataWarning, match="group 4 is constant"):
        result = ow.equal_variance([*SAMPLES, [0.1, 0.1, 0.1]], method=method)
    assert (result.statistic, result.pvalue) == (np.inf, 0)


def test_many_responses_are_tested_apart():
    g, y = labels([6, 7, 8]), np.random.default_rng(0).normal(size=(21, 3))
    y[4, 0], y[:, 1] = np.nan, 0.1
    with pytest.warns(ow.DataWarning, match="response 1"):
        result = ow.equal_variance(y, g)
    assert_allclose(result.pvalue, [ow.equal_variance(y[:, 0], g).pvalue, np.nan, ow.equal_variance(y[:, 2], g).pvalue])


def test_refusals():
    with pytest.raises(ow.DataError, match="two groups of two or more"):
        ow.equal_variance([[1, 2, 4], [3]])
    with pytest.raises(ow.DataError, match="method must be"):
        ow.equal_variance(SAMPLES, method="fligner")
    with pytest.raises(ow.DataError, match=r"needs the observations.*bartlett"):
        ow.equal_variance(ow.group_stats(SAMPLES))

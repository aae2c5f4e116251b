import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import oneway as ow
from oneway._model.effect_size import explained_share_limits
from oneway.distributions._f import f_cdf
from oneway.distributions._noncentral_f import ncf_cdf
from support import labels, load


@pytest.mark.parametrize("level", [0.8, 0.99])
def test_limits_put_f_in_each_tail_of_scipys_noncentral_f(level):
    result = ow.anova(*load("etch"), confidence_level=level)
    shares = np.array([result.eta_squared_low, result.eta_squared_high])
    below = stats.ncf.cdf(result.statistic, 3, 16, 20 * shares / (1 - shares))
    assert_allclose(below, [(1 + level) / 2, (1 - level) / 2], rtol=1e-7)
    assert [result.omega_squared_low, result.omega_squared_high] == list(shares)
    assert result.eta_squared == result.r_squared


@pytest.mark.parametrize("level", [0.01, 0.95, 1 - 1e-6])
def test_the_search_ends_on_the_root_for_any_design(level):
    rng = np.random.default_rng(1)
    df1, df2 = (np.round(10 ** rng.uniform(0, top, 60)) for top in (4, 8))
    f = 10 ** (rng.uniform(-1, 5, 60) * rng.choice([0.01, 0.2, 1], 60))
    limits = explained_share_limits(f, df1, df2, level)
    for shares, below in zip(limits, [(1 + level) / 2, (1 - level) / 2], strict=True):
        assert (f_cdf(f, df1, df2)[shares == 0] <= below).all()
        reached = ncf_cdf(f, df1, df2, (df1 + df2 + 1) * shares / (1 - shares))
        assert_allclose(stats.norm.ppf(reached[shares > 0]), stats.norm.ppf(below), atol=1e-5)


def test_the_interval_covers_the_populations_share():
    g, means = labels([4, 9, 7]), np.array([0.0, 1.5, 0.5])
    between = means[g].var()
    result = ow.anova(means[g, None] + np.random.default_rng(2).normal(size=(20, 3000)), g, confidence_level=0.8)
    share = between / (between + 1)
    assert abs(np.mean(result.omega_squared_low > share) - 0.1) < 0.02
    assert abs(np.mean(result.omega_squared_high < share) - 0.1) < 0.02


def test_degenerate_responses_leave_the_others_alone():
    y, g = load("etch")
    one_group = np.where(g == 160, y, np.nan)
    table = np.column_stack([y, np.ones(20), g, np.tile([1.0, 2, 3, 4, 5], 4), one_group, g + 1e-9 * y])
    with pytest.warns(ow.DataWarning):
        result = ow.anova(table, g)
    alone = ow.anova(y, g)
    assert_allclose(result.eta_squared_low, [alone.eta_squared_low, np.nan, 1, 0, np.nan, 1])
    assert_allclose(result.eta_squared_high, [alone.eta_squared_high, np.nan, 1, 0, np.nan, 1])
    assert_array_equal(pickle.loads(pickle.dumps(result)).omega_squared_high, result.eta_squared_high)


def test_the_interval_is_shown_and_stored_but_not_computed_unasked():
    result = ow.anova(*load("etch"), confidence_level=0.9)
    assert "_share_limits" not in vars(result)
    assert f"90% interval {result.eta_squared_low:.6g} to" in str(result)
    assert result.to_dict()["omega_squared_high"] == result.eta_squared_high


def test_f_is_printed_as_f_and_framed_as_statistic():
    result = ow.anova(*load("etch"))
    assert str(result).splitlines()[2].split() == ["source", "df", "ss", "ms", "F", "pvalue"]
    assert result.to_frame()["statistic"][0] == result.statistic

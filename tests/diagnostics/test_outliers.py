import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import oneway as ow
from support import load

Y, G = load("skewed")


def test_rows_come_largest_first_and_keep_their_place_in_the_input():
    y, g = np.array([np.nan, 1e6, *Y]), np.array([1, None, *G])
    result = ow.outliers(y, g, alpha=0.01)
    assert_array_equal(np.sort(result.index), np.arange(2, len(y)))
    assert (np.diff(np.abs(result.statistic)) <= 0).all()
    assert_array_equal([result.value, result.group], [y[result.index], g[result.index]])
    assert_allclose(result.statistic, ow.rstudent(Y, G)[result.index - 2])
    assert_allclose(result.critical_value, stats.t.isf(0.01 / 2 / len(Y), len(Y) - 6))
    assert result.n_outliers == np.sum(result.pvalue_bonferroni < 0.01) > 0


@pytest.mark.parametrize("top", [1, 3, 1000])
def test_top_shortens_the_list_and_not_the_test(top):
    short, full = ow.outliers(Y, G, top=top), ow.outliers(Y, G)
    assert_array_equal([short.index, short.pvalue_bonferroni], [full.index[:top], full.pvalue_bonferroni[:top]])
    assert short.n_outliers == full.n_outliers


def test_a_group_of_one_cannot_be_tested():
    with pytest.warns(ow.DataWarning, match="group 9 has one observation"):
        result = ow.outliers([*Y, 1e9], [*G, 9])
    assert_allclose(result.pvalue_bonferroni, ow.outliers(Y, G).pvalue_bonferroni)


def test_the_only_row_that_varies_is_infinitely_far():
    with pytest.warns(ow.DataWarning, match="without row 3"):
        result = ow.outliers([[0.1, 0.1, 0.1, 0.5], [0.7, 0.7, 0.7]])
    assert (result.statistic[0], result.pvalue[0], result.n_outliers) == (np.inf, 0, 1)

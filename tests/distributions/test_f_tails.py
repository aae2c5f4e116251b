import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from oneway.distributions._f import f_cdf, f_isf, f_sf, f_sf_and_log
from oneway.distributions._noncentral_f import ncf_cdf, ncf_sf


def exact_sf(x, df1, df2):
    """For an even df1 the tail is a finite sum."""
    a, z = mp.mpf(df2) / 2, df2 / (df2 + df1 * mp.mpf(x))
    return z**a * mp.fsum(mp.binomial(a + j - 1, j) * (1 - z) ** j for j in range(df1 // 2))


@pytest.mark.parametrize("df1", [2, 6, 50, 78])
@pytest.mark.parametrize("df2", [3, 16.5, 100, 10**4, 10**9])
def test_f_tail_and_its_inverse(df1, df2):
    tails = [0.999, 0.05, 1e-17, 1e-100, 1e-240, 1e-270, 1e-305]
    x = f_isf(tails, df1, df2)
    with mp.workdps(40):
        assert_allclose([float(exact_sf(value, df1, df2)) for value in x], tails, rtol=1e-8)
        for far in (1e4, 1e150, 1e308):
            assert_allclose(f_sf_and_log(far, df1, df2)[1], float(mp.log(exact_sf(far, df1, df2))), rtol=1e-9)
    assert_allclose(f_sf(x, df1, df2), tails, rtol=1e-8)


def test_f_at_its_ends():
    assert_array_equal(f_sf([-1, -0.0, 0, np.inf, np.nan], 3, 5), [1, 1, 1, 0, np.nan])
    assert_array_equal(f_cdf([-1, -0.0, 0, np.inf, np.nan], 3, 5), [0, 0, 0, 1, np.nan])
    assert_array_equal(f_isf([0, 1, 1e-300, np.nan], 3, 1), [np.inf, 0, np.inf, np.nan])
    assert_allclose(f_isf([0.05, 1e-80], 3, np.inf), special.chdtri(3, [0.05, 1e-80]) / 3, rtol=1e-12)
    assert_allclose(f_sf(2, 3, [1e17, 1e30, np.inf]), special.chdtrc(3, 6), rtol=1e-12)


@pytest.mark.parametrize(
    ("x", "df1", "df2", "noncentrality"),
    [(3, 3, 16, 1e-12), (3, 4, 7.5, 9), (400, 2, 300, 5), (0.5, 3, 20, 200), (60, 3, 20, 150)],
)
def test_noncentral_f_matches_the_series_in_mpmath(x, df1, df2, noncentrality):
    with mp.workdps(25):
        mean, z = mp.mpf(noncentrality) / 2, mp.mpf(df1) * x / (df1 * x + df2)
        terms = range(int(mean + 12 * mp.sqrt(mean) + 80))
        weights = [mp.exp(-mean) * mean**j / mp.factorial(j) for j in terms]
        cdf = mp.fdot(weights, [mp.betainc(df1 / 2 + j, df2 / 2, 0, z, regularized=True) for j in terms])
        sf = mp.fdot(weights, [mp.betainc(df2 / 2, df1 / 2 + j, 0, 1 - z, regularized=True) for j in terms])
    assert_allclose(ncf_cdf(x, df1, df2, noncentrality), float(cdf), rtol=1e-9)
    assert_allclose(ncf_sf(x, df1, df2, noncentrality), float(sf), rtol=1e-9)


@pytest.mark.parametrize("noncentrality", [1e-300, 0.1, 143, 145, 1999, 2001, 3999, 4001, 1e6, 1e13, 1e40, 1e300])
def test_noncentral_f_on_two_error_df_has_a_closed_form(noncentrality):
    x = np.array([0.004, 0.3, 1, 50, 1e7]) * (1 + noncentrality / 5)
    log_cdf = -2.5 * np.log1p(2 / (5 * x)) - noncentrality / (5 * x + 2)
    assert_allclose(ncf_cdf(x, 5, 2, noncentrality), np.exp(log_cdf), rtol=1e-9)
    assert_allclose(ncf_sf(x, 5, 2, noncentrality), -np.expm1(log_cdf), rtol=1e-9)


@pytest.mark.parametrize("df2", [1e15, np.inf])
def test_noncentral_f_with_a_known_variance_is_a_shifted_normal(df2):
    shift = np.array([0, 1, 10, 45, 1000])[:, None]
    limit = shift + np.array([0.5, 2, 15])
    expected = special.ndtr(shift - limit) + special.ndtr(-shift - limit)
    assert_allclose(ncf_sf(limit**2, 1, df2, shift**2), expected, rtol=1e-6)


def test_noncentral_f_at_its_ends():
    assert ncf_sf(3, 3, 16, 0) == f_sf(3, 3, 16)
    assert_array_equal(
        ncf_sf([0, np.inf, np.nan, 3, 3, 3], 3, 16, [4, 4, 4, np.inf, np.nan, 1e9]), [1, 0, np.nan, 1, np.nan, 1]
    )
    assert ncf_cdf([], 3, 16, 2).shape == (0,)

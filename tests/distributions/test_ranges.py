import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import oneway as ow
from oneway.distributions import max_f_ratio, studentized_range

BOTH = pytest.mark.parametrize("law", [studentized_range, max_f_ratio], ids=["range", "ratio"])
RECORDED = json.loads(Path(__file__).with_name("tails.json").read_text())  # Written by mpmath_tails.py.
TAILS = np.array([1e-100, 1e-30, 1e-8, 0.01, 0.4, 0.9])


@pytest.mark.parametrize(("name", "upper", "x", "k", "df", "tail"), RECORDED)
def test_tails_and_their_inverses_match_mpmath(name, upper, x, k, df, tail):
    law = getattr(ow.distributions, name)
    forward, inverse = (law.sf, law.isf) if upper else (law.cdf, law.ppf)
    assert_allclose(forward(x, k, float(df)), tail, rtol=1e-8)
    assert_allclose(inverse(tail, k, float(df)), x, rtol=1e-8)


@pytest.mark.parametrize("df", [0.8, 1, 2.99, 3, 17.5, 3999, 4001, 1e6, 1e9])
def test_two_groups_give_t_and_f(df):
    t = studentized_range.isf(TAILS, 2, df) / np.sqrt(2)
    assert_allclose(2 * special.stdtr(df, -t), TAILS, rtol=1e-8)
    ratio = max_f_ratio.isf(TAILS, 2, df)
    # At the largest df, betainc in older releases of SciPy differs by 5e-8.
    assert_allclose(2 * special.betainc(df / 2, df / 2, 1 / (1 + ratio)), TAILS, rtol=1e-7 if df == 1e9 else 1e-8)


@pytest.mark.parametrize("k", [3, 12, 100, 10_000])
@pytest.mark.parametrize("df", [2.5, 3, 5, 20, 300, 1e4])
def test_the_range_mixes_its_known_variance_tail_over_chi_square(k, df):
    """The twin takes tiny, even steps over a span wide enough for every tail."""
    v, step = np.linspace(-600 / df - 25 / np.sqrt(df), min(9, 45 / np.sqrt(df)), 20_000, retstep=True)
    weights = step * np.exp(stats.chi2.logpdf(df * np.exp(v), df) + np.log(df) + v)
    law = studentized_range
    for tail, inverse in ((law.sf, law.isf), (law.cdf, law.ppf)):
        mixed = tail(np.outer(inverse(TAILS, k, df), np.exp(v / 2)), k, np.inf) @ weights
        assert_allclose(mixed, TAILS, rtol=1e-7)


def test_infinite_df():
    x = np.array([1e-60, 0.5, 3, 30, 50])
    assert_allclose(studentized_range.sf(x, 2, np.inf), special.erfc(x / 2), rtol=1e-8)
    assert_allclose(studentized_range.cdf(x, 2, np.inf), special.erf(x / 2), rtol=1e-8)
    assert_allclose(studentized_range.sf(x, 9, 1e18), studentized_range.sf(x, 9, np.inf), rtol=1e-8)
    assert_array_equal(max_f_ratio.sf([0.5, 1, 2], 3, np.inf), [1, 0, 0])
    assert_array_equal(max_f_ratio.isf([0.01, 0.9], 3, np.inf), [1, 1])


@pytest.mark.parametrize("k", [3, 12, 500])
def test_variances_on_two_df_have_a_closed_form(k):
    """They are exponential, and the integral over the smallest is a product."""
    x = np.array([1.5, 30, 1e4, 1e12, 1e100])
    log_cdf = -np.log1p(k / np.outer(x - 1, np.arange(1, k))).sum(axis=1)
    assert_allclose(max_f_ratio.cdf(x, k, 2), np.exp(log_cdf), rtol=1e-8)
    assert_allclose(max_f_ratio.sf(x, k, 2), -np.expm1(log_cdf), rtol=1e-8)


@BOTH
@pytest.mark.parametrize("k", [2, 2.5, 7, 100, 1e4, 1e7])
def test_the_two_tails_are_integrated_apart_and_sum_to_one(law, k):
    df = np.array([0.1, 1, 3, 11, 300, 1e8])[:, None]
    x = law.isf([1e-6, 0.05, 0.5, 0.95, 1 - 1e-6], k, df)
    assert_allclose(law.sf(x, k, df) + law.cdf(x, k, df), 1, rtol=1e-7)
    assert_allclose(law.cdf(x[:, 3], k, df[:, 0]), 0.05, rtol=1e-7)


@BOTH
@pytest.mark.parametrize("df", [1e-3, 1, 40, 1e15, 1e20, 1e35, 1e300])
def test_tails_are_monotone_probabilities_over_all_floats(law, df):
    x = np.sort(np.r_[-1, 0, 5e-324, np.logspace(-300, 308, 40), 1 + np.logspace(-15, 2, 30), np.inf])
    sf, cdf = law.sf(x, 6, df), law.cdf(x, 6, df)
    assert (sf[0], sf[-1], cdf[0], cdf[-1]) == (1, 0, 0, 1)
    assert ((sf >= 0) & (sf <= 1) & (cdf >= 0) & (cdf <= 1)).all()
    assert (np.diff(sf) < 1e-9).all() and (np.diff(cdf) > -1e-9).all()


@BOTH
def test_ends_shapes_and_nan(law):
    least = 0 if law is studentized_range else 1
    assert_array_equal(law.isf([0, 1], 3, 5), [np.inf, least])
    assert_array_equal(law.ppf([0, 1], 3, 5), [least, np.inf])
    assert law.isf(1e-300, 3, 0.5) == np.inf
    assert isinstance(law.sf(3, 3, 5), float)
    assert law.sf([], 3, 5).shape == (0,)
    table = law.sf([[2], [3]], [3, 4, 3], [5, 6, 7])
    assert_array_equal(table, [[law.sf(x, k, df) for k, df in [(3, 5), (4, 6), (3, 7)]] for x in (2, 3)])
    for method in (law.sf, law.cdf, law.isf, law.ppf):
        assert np.isnan(method([np.nan, 0.5, 0.5], [3, np.nan, 3], [5, 5, np.nan])).all()
    assert pickle.loads(pickle.dumps(law)).sf(3, 3, 5) == law.sf(3, 3, 5)


@BOTH
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0.05, 1, 5), "k must"),
        ((0.05, np.inf, 5), "k must"),
        ((0.05, 3, 0), "df must"),
        ((5, 3, 5), "p must"),
        (("0.05", 3, 5), "real numbers"),
        ((1j, 3, 5), "real numbers"),
        (([0.1, 0.2], [3, 4, 5], 5), "broadcast"),
    ],
)
def test_bad_arguments_are_named(law, arguments, cause):
    with pytest.raises(ow.DataError, match=cause):
        law.isf(*arguments)

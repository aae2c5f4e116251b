"""The grouped kernel against exact arithmetic on the same float64 values."""

from fractions import Fraction
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import oneway as ow
from oneway._core import summary
from support import labels, on_every_isa

# The NIST Statistical Reference Datasets, as SciPy installs them.
NIST = Path(scipy.__file__).parent / "stats" / "tests" / "data" / "nist_anova"


def exact_table(y, g):
    """The sums of squares between and within groups, and F."""
    groups = [list(map(Fraction, y[g == level])) for level in np.unique(g)]
    fitted = sum(sum(group) ** 2 / len(group) for group in groups)
    between = fitted - sum(map(sum, groups)) ** 2 / len(y)
    within = sum(value * value for group in groups for value in group) - fitted
    return between, within, between / (len(groups) - 1) / within * (len(y) - len(groups))


def assert_exact(y, g):
    expected = list(map(float, exact_table(y, g)))
    for result in on_every_isa(lambda: ow.anova(y, g)):
        assert_allclose([result.ss_between, result.ss_within, result.statistic], expected, rtol=1e-13)


@pytest.mark.skipif(not NIST.exists(), reason="this SciPy was installed without its tests")
@pytest.mark.parametrize("name", ["SiRstv", "AtmWtAg", *(f"SmLs0{number}" for number in range(1, 10))])
def test_nist(name):
    g, y = np.loadtxt(NIST / f"{name}.dat", skiprows=60, unpack=True)
    assert_exact(y, g)


@given(
    sizes=st.lists(st.integers(1, 70), min_size=1, max_size=6),
    offset=st.sampled_from([0, 1, -1e4, 1e9, 1e14]),
    exponent=st.integers(-305, 290),
)
def test_any_sizes_offset_and_scale(sizes, offset, exponent):
    g = labels([*sizes, 5])
    y = (offset + g + np.random.default_rng(len(g)).normal(size=len(g))) * 10.0**exponent
    assert_allclose(ow.anova(y, g).statistic, float(exact_table(y, g)[2]), rtol=1e-13)


@pytest.mark.parametrize("scale", [3e-309, 1.7e307])
def test_the_ends_of_the_range_of_floats(scale):
    y, g = np.array([-10, 10, 3, 9, 10, 4, -10, -7]), np.array([0, 0, 0, 1, 1, 1, 2, 2])
    assert_allclose(ow.anova(y * scale, g).statistic, ow.anova(y, g).statistic, rtol=1e-13)


@pytest.mark.parametrize("row", [0, 17, -1])
def test_one_wild_value_anywhere(row):
    g, y = labels([40, 25, 3]), np.random.default_rng(0).normal(size=68)
    y[row] = 1e30
    assert_exact(y, g)


def test_a_quiet_group_far_from_the_others_keeps_its_variance():
    quiet = np.array([1, 2, 4]) * 1e-150
    assert_allclose(ow.group_stats([quiet, [1e150, 3e150]]).variance, [7 / 3 * 1e-300, 2e300], rtol=1e-14)


def test_rows_that_span_many_chunks():
    g = labels([70_000, 1, 3000])
    assert_exact(1e12 + g + np.random.default_rng(0).normal(size=len(g)), g)


@pytest.mark.parametrize(("shape", "k"), [((2_200_000,), 7), ((300_000,), 5000), ((40_000, 5), 3), ((33, 3000), 4)])
def test_the_same_bits_on_any_threads_and_instruction_set(shape, k):
    rng = np.random.default_rng(0)
    y, codes = rng.normal(1e6, 1, shape), rng.integers(-1, k, shape[0], dtype=np.int32)
    y.flat[::101] = np.nan

    def bits():
        return {np.array(summary.summarise(y, codes, k, threads)).tobytes() for threads in (1, 2, 7)}

    assert len(set.union(*on_every_isa(bits))) == 1


def test_log_pvalue_stays_finite_where_p_underflows():
    result = ow.anova(ow.GroupStats.from_summary(n=500, mean=[0, 10, 20], sd=1))
    # On 2 degrees of freedom the tail of F is a power.
    assert_allclose(result.log_pvalue, float(-1497 / 2 * mp.log1p(2 * result.statistic / 1497)), rtol=1e-12)
    assert result.pvalue == 0 and "2.11e-1371" in str(result)


def test_shares_of_variance():
    g, y = labels([4, 9, 6]), np.random.default_rng(1).normal(size=19)
    (between, within, _), result = map(float, exact_table(y, g)), ow.anova(y, g)
    total, error = between + within, within / 16
    assert_allclose([result.ss_total, result.ms_between, result.ms_within], [total, between / 2, error])
    shares = [between / total, 1 - error / (total / 18), (between - 2 * error) / (total + error)]
    assert_allclose([result.r_squared, result.adjusted_r_squared, result.omega_squared], shares)

"""The C++ ranks and medians, against SciPy and NumPy."""

import numpy as np
import pytest
from scipy import stats

from oneway._data import as_sample
from oneway._data.transforms import absolute_deviations, ranked

LAWS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "tied": lambda rng, n: rng.integers(-3, 4, n) * rng.choice([-1.0, 1.0], n),
    "every magnitude": lambda rng, n: rng.normal(size=n) * 10.0 ** rng.integers(-150, 150, n),
    "offset and outlier": lambda rng, n: np.append(1e9 + rng.integers(0, 9999, n - 1) / 8, -1e100),
    "falling": lambda rng, n: -np.arange(n, dtype=float),
}


def sample_of(y, g):
    return as_sample(y, g, None, "omit", many=True)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("n", [4, 24, 25, 26, 300, 2049, 70_001])
def test_one_response(law, n):
    y, g = LAWS[law](np.random.default_rng(n), n), np.arange(n) % 3
    np.testing.assert_array_equal(ranked(sample_of(y, g)).values, stats.rankdata(y))
    medians = np.array([np.median(y[g == j]) for j in range(3)])
    np.testing.assert_allclose(absolute_deviations(sample_of(y, g), "median").values, abs(y - medians[g]), rtol=1e-9)


@pytest.mark.parametrize("layout", ["C", "F"])
def test_many_responses_leave_out_their_own_rows(layout):
    rng = np.random.default_rng(1)
    y = np.asarray(rng.integers(0, 30, (60, 1500)), float, order=layout)
    y[rng.random(y.shape) < 0.05] = np.nan
    g = np.append(np.arange(59) % 4, np.nan)
    sample, used = sample_of(y, g), np.where(np.isnan(g)[:, None], np.nan, y)
    np.testing.assert_array_equal(ranked(sample).values, stats.rankdata(used, axis=0, nan_policy="omit"))
    for centre, find in {"median": np.nanmedian, "mean": np.nanmean}.items():
        centres = np.array([find(y[g == j], axis=0) for j in range(4)])[np.arange(60) % 4]
        np.testing.assert_allclose(absolute_deviations(sample, centre).values, abs(used - centres), atol=1e-13)


@pytest.mark.parametrize("sign", [1, -1])
def test_rounding_does_not_break_a_tie(sign):
    y = sign * np.array([0.1 + 0.2, 0.3, 0.2, 0.4])
    assert ranked(sample_of(y, [0, 0, 1, 1])).values[:2].tolist() == [2.5, 2.5]


@pytest.mark.parametrize("y", [2.0**52 + np.arange(6), 1 + np.arange(6) * 2.0**-52])
def test_data_that_use_every_bit_are_not_tied(y):
    assert ranked(sample_of(y, [0, 1] * 3)).values.tolist() == [1, 2, 3, 4, 5, 6]


def test_a_median_is_not_rounded_under_an_offset():
    y = 2.0**52 + np.array([0, 1, 2, 7, 0, 3])
    assert absolute_deviations(sample_of(y, list("aaaabb")), "median").values.tolist() == [1.5, 0.5, 0.5, 5.5, 1.5, 1.5]

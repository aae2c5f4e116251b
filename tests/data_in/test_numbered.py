"""Long columns with numbered groups skip the coding of labels, and must give what coded labels give."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import oneway as ow
from oneway._data.numbered import as_numbered

ROWS = (1 << 20) + 77


def data(first=0, k=7):
    rng = np.random.default_rng(k)
    return rng.normal(5, 2, ROWS), rng.integers(k, size=ROWS) + first


def assert_as_coded(y, g):
    # Labels in the other byte order are always coded.
    coded = g.astype(g.dtype.newbyteorder())
    assert as_numbered(y, coded, None, "omit") is None
    assert ow.group_stats(y, g).to_dict() == ow.group_stats(y, coded).to_dict()
    for kind in ("raw", "rstudent"):
        assert_array_equal(ow.residuals(y, g, kind=kind), ow.residuals(y, coded, kind=kind))


@pytest.mark.parametrize(("first", "k"), [(0, 2), (1, 100), (-3, 255), (-(2**63), 3), (2**63 - 3, 3)])
def test_numbered_groups_give_the_bits_of_coded_ones(first, k, isa):
    y, g = data(first, k)
    y[5::1001], y[12], g[5] = np.nan, 1e9, 2**40
    assert as_numbered(y, g, None, "omit") is not None
    assert_as_coded(y, g)


@pytest.mark.parametrize("stray", [7, -1, 2**32 + 1, -(2**63)])
def test_a_group_that_the_guess_misses_is_kept(stray):
    y, g = data()
    g[1:3] = stray
    assert stray in ow.group_stats(y, g).levels
    assert_as_coded(y, g)


def test_a_strided_response_and_an_empty_group():
    y, g = data()
    assert_as_coded(y[::-1], g)
    assert_as_coded(np.where(g == 3, np.nan, y), g)


def test_faults_are_named():
    y, g = data()
    y[9] = np.nan
    with pytest.raises(ow.DataError, match="row 9"):
        ow.rstudent(y, g, nan_policy="raise")
    y[9] = np.inf
    with pytest.raises(ow.DataError, match=r"row 9.*infinite"):
        ow.anova(y, g)
    with pytest.warns(ow.DataWarning, match="constant within every group"):
        ow.rstudent(1.0 * g, g)

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import oneway as ow
from support import labels


@pytest.mark.parametrize(("offset", "scale"), [(0, 1), (1e13, 1), (0, 1e-200), (0, 1e200)])
@pytest.mark.parametrize("shape", [(60,), (60, 3)])
def test_pieces_merge_to_the_whole(offset, scale, shape):
    g, y = labels([1, 20, 30, 9]), offset + scale * np.random.default_rng(0).normal(size=shape)
    y.flat[7::11] = np.nan
    merged, whole = sum(ow.group_stats(y[i : i + 6], g[i : i + 6]) for i in range(0, 60, 6)), ow.group_stats(y, g)
    for name in ("levels", "n", "n_missing"):
        assert_array_equal(getattr(merged, name), getattr(whole, name))
    assert_allclose([merged.mean, merged.sd], [whole.mean, whole.sd], rtol=1e-13)
    assert_allclose(ow.anova(merged).statistic, ow.anova(whole).statistic, rtol=1e-12)


def test_merging_goes_by_level_and_keeps_an_order_that_was_chosen():
    merged = ow.group_stats({"low": [1], "high": [5, 7]}) + ow.group_stats({"high": [9], "none": [0]})
    assert (list(merged.levels), list(merged.mean)) == (["low", "high", "none"], [1, 7, 0])


def test_different_responses_do_not_merge():
    with pytest.raises(ow.DataError, match="different responses"):
        ow.group_stats([1, 2], [0, 0]) + ow.group_stats([[1, 2], [3, 4]], [0, 0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"n": [3, 2.5]}, "whole number.*'b'"),
        ({"n": 0}, "whole number"),
        ({"n": 2**52, "mean": range(5000), "levels": None}, "add up"),
        ({"mean": [np.nan, 1]}, "finite.*'a'"),
        ({"sd": [1, -1]}, "not negative.*'b'"),
        ({"sd": [1, 2, 3]}, "one entry per group"),
        ({"levels": ["a", "a"]}, "must differ"),
    ],
)
def test_a_faulty_table_is_refused(change, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.GroupStats.from_summary(**{"n": 3, "mean": [1, 2], "sd": 1, "levels": ["a", "b"]} | change)

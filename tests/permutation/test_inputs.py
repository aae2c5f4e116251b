"""Where permutation tests meet the forms of data and of results."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import oneway as ow

FRAME = pd.DataFrame(
    {"u": [3.0, 9, 4, 1, 7, 2, 8, 6], "v": [1.0, 5, 2, 8, 3, 9, 4, 4], "g": list("abababab"), "site": list("xxxxyyyy")}
)


@pytest.mark.parametrize("names", [FRAME.columns[:2], FRAME.columns[:2].to_numpy(), np.array(["u", "v"])])
def test_columns_are_named_by_an_index_or_an_array_as_by_a_list(names):
    assert ow.permutation_test(names, "g", data=FRAME) == ow.permutation_test(["u", "v"], "g", data=FRAME)


def test_blocks_and_order_with_another_index_draw_a_warning():
    with pytest.warns(ow.DataWarning, match="the response and blocks have different indexes"):
        ow.permutation_test(FRAME.u, FRAME.g, blocks=FRAME.site[::-1])
    with pytest.warns(ow.DataWarning, match="the response and order have different indexes"):
        ow.independence("u", "g", order=FRAME.u.sort_values(), data=FRAME)
    assert ow.permutation_test("u", "g", blocks=FRAME.site, data=FRAME).n_blocks == 2


def test_naming_the_blocks_of_a_file_says_how_to_read_them(tmp_path):
    FRAME.to_csv(tmp_path / "trial.csv", index=False)
    data = ow.read(tmp_path / "trial.csv", "u", "g", keep=["site"])
    with pytest.raises(ow.DataError, match=r"keep=.*labels\('site'\)"):
        ow.permutation_test(data, blocks="site")
    assert ow.permutation_test(data, blocks=data.labels("site")).n_resamples == 36


def test_blocks_that_are_all_missing_are_named_as_the_cause():
    with pytest.raises(ow.DataError, match="every row has a missing value, label or block"):
        ow.permutation_test(FRAME.u, FRAME.g, blocks=[None] * 8)


def test_brown_forsythe_refuses_groups_of_two_which_would_always_be_significant():
    with pytest.raises(ow.DataError, match="a group of 3 or more"):
        ow.permutation_test(FRAME.u, list("aabbccdd"), statistic="brown-forsythe")


def test_pairs_of_a_constant_response_give_only_the_data_warning():
    with pytest.warns(ow.DataWarning) as caught:
        result = ow.pairwise([[0.1] * 3] * 3, method="permutation", n_resamples=99, rng=1)
    assert [warning.category for warning in caught] == [ow.DataWarning]
    assert result.pvalue.tolist() == [1, 1, 1]


def test_an_interval_with_no_hit_is_shown_from_zero():
    result = ow.permutation_test([range(20), range(50, 70)], method="monte-carlo", n_resamples=99, rng=1)
    assert str(result).splitlines()[3].split()[1:5] == ["0", "99", "0.01", "0"]


@pytest.mark.parametrize("backend", ["pandas", "polars", "pyarrow"])
def test_a_count_too_large_for_a_float_is_text_in_a_frame(backend):
    result = ow.permutation_test(np.arange(1200) % 97 == 0, np.arange(1200) % 2, method="exact")
    assert np.asarray(result.to_frame(backend)["n_resamples"]).tolist() == [str(math.comb(1200, 600))]


def test_each_response_has_the_interval_of_its_own_count():
    responses = np.random.default_rng(0).normal(size=(8, 40))
    result = ow.permutation_test(responses, FRAME.g, method="monte-carlo", n_resamples=19, rng=1)
    expected = [stats.binomtest(count, 19).proportion_ci() for count in result.count]
    np.testing.assert_allclose(np.c_[result.low, result.high], expected, atol=1e-9)

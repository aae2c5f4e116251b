"""What is left out, what is refused, and what draws a warning."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import oneway as ow

Y = [3, 9, 4, 1, 7, 2, 8]
G = [2, 0, 1, 2, 0, 1, 2]
NAMES = ["abc"[j] for j in G]


def with_missing_first(items):
    lists = [[missing, *items] for missing in (None, np.nan, np.float32("nan"), pd.NA, pd.NaT, np.ma.masked)]
    column = [None, *items]
    masked = np.ma.masked_array([items[0], *items], [True] + [False] * len(items))
    columns = [pd.Series(column), pd.array(column), pd.Categorical(column), pl.Series(column), pa.array(column)]
    return [*lists, masked, *columns, pa.array(column).dictionary_encode()]


def assert_first_row_left_out(y, g):
    result = ow.anova(y, g)
    assert (result.statistic, result.n_missing) == (pytest.approx(ow.anova(Y, G).statistic, rel=1e-14), 1)
    assert "1 row with a missing value left out" in str(result)
    assert_allclose(ow.rstudent(y, g), [np.nan, *ow.rstudent(Y, G)], rtol=1e-14)
    with pytest.raises(ow.DataError, match=r"row 0 .*missing"):
        ow.anova(y, g, nan_policy="raise")


@pytest.mark.parametrize("y", with_missing_first(Y))
@pytest.mark.filterwarnings("ignore:.*converting a masked element")
def test_a_missing_response(y):
    assert_first_row_left_out(y, [0, *G])


@pytest.mark.parametrize(
    "g",
    [
        *with_missing_first(G),
        *with_missing_first(NAMES),
        np.array([np.nan, *G]),
        np.array(["NaT", *G], "m8[D]"),
        pl.Series([np.nan, *map(float, G)]),
        pa.array([np.nan, *map(float, G)]),
    ],
)
def test_a_missing_label(g):
    assert_first_row_left_out([100, *Y], g)


def test_a_group_with_no_value_is_dropped():
    assert list(ow.group_stats([np.nan, *Y], ["aa", *NAMES]).levels) == ["a", "b", "c"]


def test_each_response_leaves_out_its_own_rows():
    table = np.array([Y, Y], float).T
    table[np.equal(G, 1), 0] = np.nan
    result, alone = ow.anova(table, G), [ow.anova(y, G) for y in table.T]
    assert_array_equal([result.n_missing, *result.df], [[2, 0], [1, 2], [3, 4]])
    assert_array_equal(result.pvalue, [each.pvalue for each in alone])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2, np.inf, 4], list("aabb")), r"row 2 .*group 'b'.* infinite"),
        (([1, 2, np.inf, -np.inf], list("aabb")), "row 2 .*infinite"),
        (([[1, 1], [2, 2], [3, 3], [4, -np.inf]], list("aabb")), "response 1 in row 3"),
        (([1, 2, "3", 4], list("aabb")), "row 2 .*'3'"),
        (([1, 2, 3j, 4], list("aabb")), "real numbers"),
        (([1, 2, 10**400, 4], list("aabb")), "too large"),
        ((np.arange(4).astype("M8[D]"), list("aabb")), "real numbers"),
        (({1, 2, 3, 4}, list("aabb")), "got a set"),
        ((np.zeros((4, 2, 2)), list("aabb")), "vector, or a matrix"),
        (([[1], [2, 3]], ["a", "b"]), "differ in length"),
        ((Y, G[1:]), "7 rows .* 6 group labels"),
        ((Y, np.zeros((7, 2))), "one label per row"),
        ((Y, [[j] for j in G]), "strings, numbers or categories"),
        ((Y, "group"), "data="),
        ((Y,), "groups are missing"),
        ((np.zeros((3, 4)),), "groups are missing"),
        ((None,), "groups are missing"),
        (([], []), "no observations"),
        (({},), "no observations"),
        (([np.nan] * 7, G), "every row has a missing value"),
        ((Y, ["a"] * 7), "two groups.*'a'"),
        ((Y, range(7)), "no degrees of freedom"),
        ((ow.group_stats(Y, G), G), "pass it alone"),
    ],
)
def test_unusable_data_name_the_cause(arguments, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.anova(*arguments)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pl.LazyFrame({"y": Y, "g": G}), "collect"),
        (pd.DataFrame([[1, 2, 3]], columns=["y", "y", "g"]), "2 columns are named 'y'"),
        ({"y": NAMES, "g": G}, "column 'y' must hold numbers"),
        ([Y, G], "data frame or a mapping"),
    ],
)
def test_unusable_frames_name_the_cause(data, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.anova("y", "g", data=data)


def test_series_out_of_step_warn_at_the_callers_line():
    with pytest.warns(ow.DataWarning, match="paired by position") as caught:
        ow.anova(pd.Series(Y).sort_values(), pd.Series(G))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("value", [0.0, 0.1, -1e300, 5e-324])
def test_constant_responses(value):
    with pytest.warns(ow.DataWarning, match="undefined"):
        assert np.isnan(ow.anova([value] * 7, G).statistic)
    with pytest.warns(ow.DataWarning, match="infinite"):
        result = ow.anova(np.where(np.equal(G, 0), 0.7, value), G)
    assert (result.statistic, result.pvalue) == (np.inf, 0)


def test_equal_means_give_no_effect_made_of_rounding():
    assert ow.anova([[0.1, 0.2, 0.6], [0.2, 0.3, 0.4], [0.1, 0.5]]).statistic == 0


@pytest.mark.parametrize(
    "analyse", [ow.anova, ow.rstudent, ow.kruskal, ow.equal_variance, ow.normality, ow.outliers, ow.boxcox]
)
@pytest.mark.parametrize("categorical", [False, True])
def test_inputs_are_neither_changed_nor_frozen(analyse, categorical):
    y, codes = np.array([np.nan, *Y, *Y]), np.array([1, *np.multiply(G * 2, 2)], np.int32)
    g = pd.Categorical.from_codes(codes, list("edcba")) if categorical else codes
    before = y.copy(), g.copy()
    analyse(y, g)
    assert_array_equal(y, before[0])
    assert list(g) == list(before[1]) and y.flags.writeable and codes.flags.writeable

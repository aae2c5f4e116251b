"""Every form of input gives the answer of its plain float64 values and labels."""

import datetime
import decimal
import enum
import fractions

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import oneway as ow
from oneway._data import as_sample

Y = np.array([3.0, 9, 4, 1, 7, 2, 8, 6, 12])
G = np.array([2, 0, 1, 2, 0, 1, 2, 0, 0])
NAMES = np.array(["a", "b", "c"])[G]
MEANS = [8.5, 3, 4]
FRAMES = {
    "mapping": dict,
    "pandas": pd.DataFrame,
    "pandas nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas on arrow": lambda columns: pd.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow"),
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "arrow batch": pa.record_batch,
}


class Dose(enum.IntEnum):
    LOW, MID, HIGH = range(3)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


def in_chunks(array):
    return pa.chunked_array([array[:4], array[:0], array[4:]])


LAYOUTS = [
    list,
    iter,
    read_only,
    unaligned,
    in_chunks,
    np.ma.masked_array,
    pd.Series,
    pd.Index,
    pd.array,
    pl.Series,
    pa.array,
    lambda array: tuple(array.tolist()),
    lambda array: np.repeat(array, 3)[::3],
    lambda array: array[::-1].copy()[::-1],
    lambda array: array.astype(array.dtype.newbyteorder()),
    lambda array: array.astype(object),
    lambda array: pa.array(np.tile(array, 2))[len(array) :],
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("g", [G, G / 2, NAMES], ids=["int", "float", "text"])
def test_layouts(layout, g):
    assert ow.anova(layout(Y), layout(g)) == ow.anova(Y, g)
    assert_array_equal(ow.rstudent(layout(Y), layout(g)), ow.rstudent(Y, G))


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", ">i4", "u4", "i8", "u8", "f2", "f4", ">f4", "g"])
def test_numeric_types(dtype):
    y = (Y % 3 * 40.1).astype(dtype)
    assert ow.anova(y, G) == ow.anova(y.astype(float), G)
    assert_array_equal(ow.group_stats(Y, G.astype(dtype)).n, [4, 5] if dtype == "?" else [4, 2, 3])


@pytest.mark.parametrize("number", [decimal.Decimal, fractions.Fraction])
def test_exact_numbers(number):
    y = [number(int(value)) for value in Y]
    assert ow.anova(y, G) == ow.anova(Y, G)
    if number is decimal.Decimal:
        assert ow.anova(pl.Series(y), G) == ow.anova(pa.array(y), G) == ow.anova(Y, G)


def test_memory_mapped_arrays(tmp_path):
    np.save(tmp_path / "y", Y), np.save(tmp_path / "g", G)
    assert ow.anova(*(np.load(tmp_path / f"{name}.npy", mmap_mode="r") for name in "yg")) == ow.anova(Y, G)


def test_a_contiguous_response_is_not_copied():
    assert np.shares_memory(as_sample(Y, G, None, "omit").values, Y)


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_columns_of_a_frame(frame):
    data = frame({"y": Y.tolist(), "z": [None, *range(8)], "g": NAMES.tolist(), "other": [[0]] * 9})
    assert ow.anova("y", "g", data=data) == ow.anova(Y, "g", data=data) == ow.anova(Y, NAMES)
    many = ow.anova(["z", "y"], "g", data=data)
    assert (list(many.responses), list(many.n_missing)) == (["z", "y"], [1, 0])
    assert_array_equal(many.statistic, [ow.anova(range(8), G[1:]).statistic, ow.anova(Y, G).statistic])
    with pytest.raises(ow.DataError, match="no column 'Y'; the columns are 'y', 'z'"):
        ow.anova("Y", "g", data=data)


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_a_frame_alone_has_a_column_per_group(frame):
    stats = ow.group_stats(frame({"z": [1, 2, 6], "a": [4, 5, None]}))
    assert (list(stats.levels), list(stats.mean)) == (["z", "a"], [3, 4.5])


def test_samples_keep_the_order_given():
    samples = {"c": Y[G == 2], "empty": [], "a": pd.Series(Y[G == 0]), "b": Y[G == 1].tolist()}
    stats = ow.group_stats(samples)
    assert (list(stats.levels), list(stats.mean)) == (["c", "a", "b"], [4, 8.5, 3])
    assert list(ow.group_stats(list(samples.values())).levels) == [0, 2, 3]
    assert_array_equal(ow.residuals(samples)[:3], [-1, -3, 4])


@pytest.mark.parametrize(
    "layout",
    [np.ascontiguousarray, np.asfortranarray, np.ndarray.tolist, pd.DataFrame, lambda a: np.repeat(a, 2, 1)[:, ::2]],
)
def test_many_responses(layout):
    table = np.column_stack([Y, Y[::-1], Y**2])
    assert_allclose(ow.anova(layout(table), G).statistic, [ow.anova(y, G).statistic for y in table.T], rtol=1e-14)


@pytest.mark.parametrize(
    "levels",
    [
        [2, 10, 100],
        [-(2**63), 0, 2**63 - 1],
        [2**53, 2**53 + 1, 2**70],
        [-0.5, 0.1, np.inf],
        ["10", "2", "None"],
        ["", " ", "nan"],
        ["Z", "é", "甲"],
        [b"a", b"ab", b"b"],
        [9, 10, "1"],
        [("a", 1), ("a", 2), ("b", 1)],
        [datetime.date(2020, month, 1) for month in (2, 10, 11)],
        list(Dose),
    ],
)
def test_labels_are_sorted_and_kept_as_given(levels):
    g = [levels[j] for j in G]
    for labels in (g, pd.Series(g)):
        stats = ow.group_stats(Y, labels)
        assert (list(stats.levels), list(stats.mean)) == (levels, MEANS)


@pytest.mark.parametrize(
    "labels",
    [
        pd.Categorical(NAMES, ["c", "unused", "a", "b"]),
        pd.Series(pd.Categorical(NAMES, ["c", "a", "b"])),
        pd.CategoricalIndex(NAMES, ["c", "a", "b"]),
        pl.Series(NAMES).cast(pl.Enum(["c", "unused", "a", "b"])),
        pa.DictionaryArray.from_arrays(np.array([2, 3, 0], "i1")[G], ["c", "unused", "a", "b"]),
        pa.chunked_array([pa.array(part).dictionary_encode() for part in (NAMES[:1], NAMES[1:])]),
    ],
)
def test_a_categorical_keeps_its_order_and_drops_unused_levels(labels):
    stats = ow.group_stats(Y, labels)
    assert (list(stats.levels), list(stats.mean)) == (["c", "a", "b"], [4, 8.5, 3])


def test_a_polars_categorical_has_no_order_and_is_sorted():
    assert ow.anova(Y, pl.Series(NAMES).cast(pl.Categorical)) == ow.anova(Y, NAMES)


def test_labels_that_are_equal_are_one_group():
    assert list(ow.group_stats([1, 2, 3, 4], np.array([0.0, -0.0, 0.1, 0.1], "f4")).levels) == [0, 0.1]
    assert list(ow.group_stats([1, 2, 3, 4], [1, 1.0, np.int8(1), "1"]).n) == [3, 1]


@pytest.mark.parametrize("kind", [int, float, str, object])
@pytest.mark.parametrize("stride", [1, 10**9])
def test_many_labels_are_coded_as_numpy_codes_them(kind, stride):
    g = (np.random.default_rng(0).integers(-3000, 3000, 150_000) * stride).astype(kind)
    levels, codes = np.unique(g, return_inverse=True)
    sample = as_sample(np.zeros(len(g)), g, None, "omit")
    assert list(sample.levels) == list(levels)
    assert_array_equal(sample.codes, codes)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_named_columns_of_mixed_types_come_in_the_order_asked(frame):
    columns = {"real": Y, "whole": [None, *Y[1:].astype(int).tolist()], "flag": [*(Y[:-1] > 4).tolist(), None], "g": G}
    data, names = frame(columns), ["flag", "real", "whole"]
    result = ow.anova([*names, "real"], "g", data=data)
    assert result.responses.tolist() == names
    assert_allclose(result.statistic, [ow.anova(columns[name], G).statistic for name in names])
    with pytest.raises(ow.DataError, match="there is no column 'reel'"):
        ow.anova(["whole", "reel"], "g", data=data)

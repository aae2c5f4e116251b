"""The stem-and-leaf display, read back into numbers."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oneway as ow


def read_back(display):
    """The values on the stems, the worth of a leaf, and how many values are listed apart."""
    unit = float(re.search(r"Key: 1 \| 2 is ([-+e.\d]*\d)", display)[1]) / 12
    rows = re.findall(r"^ *(-?)(\d+) \| ?(\d*)$", display, re.MULTILINE)
    values = [int(sign + stem + leaf) * unit for sign, stem, leaves in rows for leaf in leaves]
    lists = re.findall(r"^(?:low|high): (.*?)(?: and (\d+) more)?$", display, re.MULTILINE)
    return np.sort(values), unit, sum(shown.count(",") + 1 + int(more or 0) for shown, more in lists)


def test_negative_values_have_their_own_zero_stem():
    assert ow.plot.stem_and_leaf([-2.4, -1.1, -0.3, -0.7, 0, 0.2, 0.9, 2.5]).splitlines() == [
        "-2 | 4",
        "-1 | 1",
        "-0 | 37",
        " 0 | 029",
        " 1 |",
        " 2 | 5",
        "Key: 1 | 2 is 1.2.",
    ]


@given(st.lists(st.integers(-999, 999), min_size=1, max_size=50), st.integers(-200, 200), st.sampled_from([0, 10**6]))
def test_every_value_can_be_read_back_to_half_a_leaf(integers, exponent, offset):
    values = (np.array(integers) + offset) * 10.0**exponent
    display = ow.plot.stem_and_leaf(values)
    shown, unit, apart = read_back(display)
    assert len(shown) + apart == len(values)
    assert all(np.abs(values - value).min() <= 0.5001 * unit for value in shown)
    assert len(display.splitlines()) <= 23


def test_with_groups_it_shows_the_residuals():
    by_group = ow.plot.stem_and_leaf({"a": [10, 20, 60], "b": [140, 160], "lone": [5]})
    assert by_group == ow.plot.stem_and_leaf([[10, 20, 60], [140, 160]])
    assert read_back(by_group)[0].tolist() == [-20, -10, -10, 10, 30]


def test_a_column_with_missing_values():
    frame = pd.DataFrame({"y": [11, None, 25, 32]})
    assert read_back(ow.plot.stem_and_leaf("y", data=frame))[0].tolist() == [11, 25, 32]
    with pytest.raises(ow.DataError, match="missing"):
        ow.plot.stem_and_leaf(frame["y"], nan_policy="raise")


def test_a_large_sample_keeps_its_shape_on_one_screen():
    display = ow.plot.stem_and_leaf(np.random.default_rng(0).normal(size=200_000))
    shown = read_back(display)[0]
    step = int(re.search(r"up to ([\d,]+) values", display)[1].replace(",", ""))
    assert max(map(len, display.splitlines())) < 80
    assert len(shown) * step == pytest.approx(200_000, rel=0.06)
    assert np.quantile(shown, [0.25, 0.75]) == pytest.approx([-0.67, 0.67], abs=0.15)


@pytest.mark.parametrize(("values", "cause"), [([], "no observations"), ([1, np.inf], "infinite"), (["a"], "numbers")])
def test_unusable_values_are_refused(values, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.plot.stem_and_leaf(values)

"""What every result promises, tried on each analysis."""

import copy
import dataclasses
import datetime
import json
import pickle
from functools import partial

import numpy as np
import pytest

import oneway as ow
from oneway._display import p_value
from support import labels

ANALYSES = [
    *(ow.group_stats, ow.anova, ow.coefficients, ow.effects, ow.pairwise, partial(ow.contrast, weights=[1, -1, 0])),
    *(ow.equal_variance, partial(ow.equal_variance, method="bartlett"), ow.normality, ow.independence, ow.outliers),
    *(ow.welch, ow.weighted_anova, ow.rank_anova, ow.kruskal, ow.suggest_transform, ow.boxcox),
]
ON_MANY = [ow.group_stats, ow.anova, ow.equal_variance, ow.welch, ow.rank_anova, ow.kruskal]
WITHOUT_GROUPS = (ow.Normality, ow.Independence, ow.BoxCox)
HOSTILE = ["甲", "a & \x1b[31m\nb", "<script>alert(1)</script>"]
G = labels([6, 7, 8])
Y = np.random.default_rng(0).lognormal(G)


def name_of(analyse):
    return getattr(analyse, "func", analyse).__name__


@pytest.fixture(params=[*ANALYSES, *ON_MANY], ids=[*map(name_of, ANALYSES), *(f"many {name_of(a)}" for a in ON_MANY)])
def analyse(request):
    is_many = request.param_index >= len(ANALYSES)
    y = {"<script>y": Y, "log": np.log(Y)} if is_many else Y
    return lambda levels: request.param(y, [levels[j] for j in G])


def arrays_in(result):
    for value in vars(result).values():
        if dataclasses.is_dataclass(value):
            yield from arrays_in(value)
        yield from (item for item in (value if isinstance(value, tuple) else [value]) if isinstance(item, np.ndarray))


def test_results_and_their_copies_are_frozen_and_equal(analyse):
    result = analyse(HOSTILE)
    result.to_dict()
    for twin in (result, pickle.loads(pickle.dumps(result, 4)), copy.deepcopy(result)):
        assert twin == result and str(twin) == str(result)
        assert not any(array.flags.writeable for array in arrays_in(twin))
        with pytest.raises(dataclasses.FrozenInstanceError):
            twin.n_missing = 1


@pytest.mark.parametrize(
    "levels",
    [
        HOSTILE,
        [1, 2.5, "x"],
        [0.5, 1, np.inf],
        [2**70, 2**70 + 1, 2**70 + 2],
        [("a", 1), ("a", "x"), ("b", 1)],
        [datetime.date(2020, 1, day) for day in (1, 2, 3)],
        np.arange(3).astype("M8[ns]"),
        np.arange(3).astype("M8[M]"),
        np.arange(3).astype("m8[h]"),
    ],
    ids=["text", "mixed", "infinite", "huge", "tuples", "dates", "nanoseconds", "months", "hours"],
)
def test_any_labels_give_strict_json_and_a_frame_of_each_library(analyse, levels):
    result = analyse(levels)
    stored = result.to_dict()
    assert json.loads(json.dumps(stored, allow_nan=False)) == stored
    assert {field.name for field in dataclasses.fields(result)} < stored.keys()
    frames = [result.to_frame(backend) for backend in ("pandas", "polars", "pyarrow")]
    assert len({frame.shape for frame in frames}) == 1
    if "group" in frames[0]:
        assert frames[0]["group"].nunique() == 3


def test_users_text_stays_text(analyse):
    result = analyse(HOSTILE)
    text, html = str(result), result._repr_html_()
    assert "<script" not in html and "\x1b" not in html + text
    if not isinstance(result, WITHOUT_GROUPS):
        assert "<script>" in text and "&lt;script&gt;" in html


def test_a_frame_may_be_changed_without_changing_the_result():
    result = ow.pairwise(Y, G)
    frame = result.to_frame()
    frame.loc[0, "pvalue"] = 2
    assert result.pvalue[0] < 1


def test_json_has_no_nan_or_infinity():
    with pytest.warns(ow.DataWarning):
        stored = ow.anova([[1, 1], [2]]).to_dict()
    assert (stored["statistic"], stored["log_pvalue"], stored["groups"]["sd"]) == ("Infinity", "-Infinity", [0, None])


def test_times_are_stored_as_text():
    stats = ow.group_stats([1, 2], np.array(["2020-01-01", "2021-01-01"], "M8[ns]"))
    assert [level[:10] for level in stats.to_dict()["levels"]] == ["2020-01-01", "2021-01-01"]


def test_a_long_table_is_cut_in_print_and_whole_in_a_frame():
    stats = ow.group_stats(np.arange(1000), np.arange(1000) // 2)
    assert "440 more rows" in str(stats) and "440 more rows" in stats._repr_html_()
    assert len(stats.to_frame()) == 500


def test_wide_characters_keep_the_columns_in_line():
    assert str(ow.group_stats({"甲乙丙": [1, 3], "e\u0301": [10, 30]})).splitlines()[2:] == [
        "group   n  mean       sd  variance",
        "甲乙丙  2     2  1.41421         2",
        "e\u0301       2    20  14.1421       200",
    ]


@pytest.mark.parametrize(
    ("value", "log", "text"),
    [(0.012345, None, "0.01235"), (2e-300, None, "2e-300"), (0, None, "<1e-307"), (0, -1000, "5.08e-435")],
)
def test_a_small_p_is_never_shown_as_zero(value, log, text):
    assert p_value(value, log) == text

"""What a report holds, on ordinary and on awkward data."""

import io
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import oneway as ow
from support import load

Y, G = load("skewed")


def test_the_tests_agree_with_scipy():
    result, samples = ow.report(Y, G, n_resamples=99), [Y[level == G] for level in np.unique(G)]
    expected = {
        "anova": stats.f_oneway(*samples),
        "kruskal": stats.kruskal(*samples),
        "equal_variance": stats.levene(*samples),
        "bartlett": stats.bartlett(*samples),
        "normality": stats.shapiro(np.concatenate([sample - sample.mean() for sample in samples])),
    }
    for name, test in expected.items():
        assert getattr(result, name).pvalue == pytest.approx(test.pvalue, rel=1e-6, abs=0), name


def test_the_seed_repeats_the_report_and_it_survives_pickling():
    first = ow.report(Y, G, n_resamples=999)
    assert first.permutation.seed == first.seed
    assert ow.report(Y, G, n_resamples=999, rng=first.seed) == first
    assert str(pickle.loads(pickle.dumps(first))) == str(first)


def test_changing_the_data_afterwards_does_not_change_the_report():
    y = Y.copy()
    result = ow.report(y, G, n_resamples=99)
    before = str(result)
    y[:] = 0
    assert str(result) == before


def test_rows_are_named_as_the_file_counts_them():
    lines = ["Trial 7", "site,hours", "a,1", "a,NA", "a,2", "a,3", "b,4", ",8", "b,5", "b,900", "b,6"]
    data = ow.read(io.StringIO("\n".join(lines)))
    result = ow.report(data)
    assert (result.n_used, result.n_missing, result.missing_rows.tolist()) == (7, 2, [4, 8])
    assert [lines[row - 1] for row in result.outlier_rows] == ["b,900"]
    assert "2 left out for a missing value or label: lines 4 and 8." in str(result)
    with pytest.raises(ow.DataError, match=r"positive values.* line 3 "):
        ow.report(data, transform="log", offset=-1)


def test_a_row_that_is_left_out_cannot_spoil_a_transformation():
    assert ow.report([1, 2, 4, 9, -1], ["a", "a", "b", "b", None], transform="log").n_used == 4


def test_a_check_that_cannot_run_is_noted_and_the_rest_go_on():
    result = ow.report({"a": [-1, -2], "b": [4, 7], "c": [9, 8]})
    assert (result.equal_variance, result.boxcox) == (None, None)
    assert None not in (result.bartlett, result.pairwise, result.permutation, result.normality)
    assert "Not run (Brown-Forsythe): the absolute deviations are constant" in str(result)
    assert "Not run (Box-Cox): a power transformation needs positive values" in str(result)


def test_the_warnings_of_the_checks_are_kept():
    result = ow.report({"a": [1, 2, 4], "b": [7, 4, 5], "lone": [3]})
    assert result.cautions["normality"] == ("group 'lone' has one observation and is left out",)


@pytest.mark.parametrize(("second", "words"), [(1, "nothing to compare"), (2, "constant within each")])
def test_constant_groups_are_explained(second, words):
    with pytest.warns(ow.DataWarning, match="constant"):
        result = ow.report({"a": [1, 1, 1], "b": [second] * 3})
    assert result.advised_test is None
    assert words in result.advice[0]


def test_means_under_a_large_offset_can_be_told_apart():
    text = str(ow.report({"a": 1e9 + np.array([1, 2, 3]), "b": 1e9 + np.array([4, 5, 7.5])}))
    assert "1000000002 " in text and "1000000005.5 " in text


def test_very_many_groups_are_not_compared_in_pairs():
    result = ow.report(np.random.default_rng(0).normal(size=900), np.arange(900) % 300, n_resamples=9)
    assert result.pairwise is None
    assert "up to 100 groups" in str(result)


@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
@settings(max_examples=40)
@given(
    st.lists(st.lists(st.integers(-1, 6), min_size=1, max_size=4), min_size=1, max_size=3),
    st.lists(st.integers(0, 50), min_size=2, max_size=4),
    st.sampled_from([1, 1e-150, 1e150]),
)
def test_any_small_data_set_gets_a_report_in_every_text_form(others, first, scale):
    result = ow.report([np.array(sample) * scale for sample in [first, *others]], n_resamples=9, rng=0)
    assert "nan" not in " ".join(result.advice).lower()
    assert result.advice[0].split()[0] in str(result) and "## Outliers" in result.to_markdown()
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["advice"] == list(result.advice)
    assert all(getattr(result, name) is None for name in result.skipped)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"transform": "ln"}, "one of"),
        ({"transform": [1]}, "transform must be"),
        ({"offset": np.nan}, "offset must be"),
        ({"order": [1, 2]}, "one time for each"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"workers": 0}, "workers"),
        ({"rng": -1}, "rng"),
        ({"confidence_level": 95}, "confidence_level"),
    ],
)
def test_a_mistaken_argument_is_refused_not_noted(options, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.report(Y, G, **options)

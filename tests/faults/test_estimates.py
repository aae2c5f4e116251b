"""Faults that any analysis can have, tried on every estimate and comparison."""

import json
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import oneway as ow
from support import labels

POOLED = ["lsd", "bonferroni", "holm", "tukey", "scheffe", "best", "dunnett"]
ROWS = [{0: 1, 1: -1 / 3, 2: -1 / 3, 3: -1 / 3}, {1: 1, 3: -1}]
ON_SUMMARIES = {
    **{method: partial(ow.pairwise, method=method) for method in [*POOLED, "games-howell"]},
    **{f"contrast {m}": partial(ow.contrast, weights=ROWS, method=m) for m in ("t", "bonferroni", "scheffe", "best")},
    **{f"effects {weights}": partial(ow.effects, weights=weights) for weights in ("size", "equal")},
}
DIFFERENCES = ON_SUMMARIES | {"dunn": partial(ow.pairwise, method="dunn")}
CODINGS = {name: partial(ow.coefficients, coding=name) for name in ("cell-means", "dummy", "effect", "weighted-effect")}
ALL = DIFFERENCES | CODINGS

G = labels([5, 9, 4, 7])
Y = np.random.default_rng(0).integers(0, 12, len(G)) + np.array([3.0, 0, 9, 4])[G]


def each(analyses):
    return pytest.mark.parametrize("analyse", analyses.values(), ids=analyses)


def numbers(result):
    return np.array([result.estimate, result.se, result.low, result.high, result.statistic, result.pvalue])


@each(ALL)
def test_row_order_does_not_matter(analyse):
    order = np.random.default_rng(1).permutation(len(G))
    assert_allclose(numbers(analyse(Y[order], G[order])), numbers(analyse(Y, G)), rtol=1e-9)


@each(ALL)
@pytest.mark.parametrize("scale", [-1, 1e-170, 1e170, -1e300])
def test_sign_and_scale_do_not_matter(analyse, scale):
    result, plain = analyse(Y * scale, G), analyse(Y, G)
    assert_allclose([result.statistic * np.sign(scale), result.pvalue], [plain.statistic, plain.pvalue], rtol=1e-9)


@each(DIFFERENCES)
def test_an_offset_does_not_matter(analyse):
    assert_allclose(numbers(analyse(Y + 1e14, G)), numbers(analyse(Y, G)), rtol=1e-9)


@each(ALL)
def test_missing_rows_are_counted_and_not_used(analyse):
    y, g = [*Y, np.nan, np.nan, 50], [*G, 1, 7, None]
    result = analyse(y, g)
    assert_allclose(numbers(result), numbers(analyse(Y, G)), rtol=1e-9)
    assert result.n_missing == 3 and "3 rows with a missing value" in str(result)
    with pytest.raises(ow.DataError, match="missing"):
        analyse(y, g, nan_policy="raise")


@each({name: analyse for name, analyse in DIFFERENCES.items() if analyse.func is ow.pairwise})
def test_labels_stay_with_their_values(analyse):
    names = np.array(["d", "10", "b-c", "9"])
    frame = pd.DataFrame({"y": Y, "g": pd.Categorical(names[G], ["d", "unused", "9", "b-c", "10"])})
    result, plain = analyse("y", "g", data=frame), analyse(Y, G)
    expected = {}
    for first, second, estimate, pvalue in zip(plain.first, plain.second, plain.estimate, plain.pvalue, strict=True):
        expected |= {
            (names[first], names[second]): (estimate, pvalue),
            (names[second], names[first]): (-estimate, pvalue),
        }
    rows = [expected[pair] for pair in zip(result.first, result.second, strict=True)]
    assert_allclose(np.transpose([result.estimate, result.pvalue]), rows, rtol=1e-9)
    if plain.letters is not None:
        assert dict(zip(result.levels, result.letters, strict=True)) == dict(zip(names, plain.letters, strict=True))


@each({name: analyse for name, analyse in ALL.items() if name != "games-howell"})
def test_a_constant_or_lone_group_spoils_nothing(analyse):
    assert np.isfinite(numbers(analyse([[5], [2, 2, 2], [1, 4, 6], [3, 9]]))).all()


@each(ALL)
@pytest.mark.parametrize("values", [[0.1, 0.1, 0.1, 0.1], [0.1, 0.1, 0.7, 0.3]])
def test_constant_data_warn_and_still_print(analyse, values):
    y = np.array(values)[G]
    if analyse is ALL["dunn"] and len(set(values)) > 1:
        assert np.isfinite(analyse(y, G).pvalue).all()
        return
    with pytest.warns(ow.DataWarning, match="constant"):
        result = analyse(y, G)
    assert not np.isfinite(result.statistic).any()
    assert_array_equal(np.isnan(result.statistic), result.estimate == 0)
    assert "pvalue" in str(result)


@each(ALL)
@pytest.mark.parametrize("effect", [0, 1e-9, 1e3, 1e12])
def test_p_values_are_probabilities(analyse, effect):
    pvalue = analyse([np.array([-1, 0, 1] * 20) + effect * group for group in range(4)]).pvalue
    assert ((pvalue >= 0) & (pvalue <= 1)).all()


@each(ALL)
def test_confidence_level_is_used_and_checked(analyse):
    narrow, wide = (analyse(Y, G, confidence_level=level) for level in (0.8, 0.99))
    assert (wide.low < narrow.low).all() and (wide.high > narrow.high).all()
    assert "80%" in str(narrow)
    with pytest.raises(ow.DataError, match="confidence_level"):
        analyse(Y, G, confidence_level=95)


@each(ON_SUMMARIES | CODINGS)
def test_a_published_table_is_enough(analyse):
    groups = ow.group_stats(Y, G)
    table = ow.GroupStats.from_summary(n=groups.n, mean=groups.mean, sd=groups.sd)
    assert_allclose(numbers(analyse(table)), numbers(analyse(Y, G)), rtol=1e-9)
    huge = ow.GroupStats.from_summary(n=groups.n * 10**10, mean=groups.mean, sd=groups.sd)
    assert np.isfinite(numbers(analyse(huge))).all()


@each(ALL)
def test_results_can_be_stored_and_framed(analyse):
    result = analyse(Y, G)
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["low"] == list(result.low)
    assert_array_equal(result.to_frame()["pvalue"], result.pvalue)
    assert "<table>" in result._repr_html_()

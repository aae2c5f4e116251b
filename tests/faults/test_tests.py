"""Faults that any analysis can have, tried on every test, check and remedy."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import oneway as ow
from support import labels

ON_SUMMARIES = {
    **{function.__name__: function for function in (ow.anova, ow.welch, ow.weighted_anova, ow.suggest_transform)},
    **{method: partial(ow.equal_variance, method=method) for method in ("bartlett", "hartley")},
}
ON_ROWS = {
    **{function.__name__: function for function in (ow.kruskal, ow.rank_anova, ow.independence, ow.outliers)},
    **{method: partial(ow.equal_variance, method=method) for method in ("brown-forsythe", "levene")},
    **{method: partial(ow.normality, method=method) for method in ("shapiro", "lilliefors", "correlation")},
    **{f"boxcox {criterion}": partial(ow.boxcox, criterion=criterion) for criterion in ("likelihood", "bartlett")},
}
ALL = ON_SUMMARIES | ON_ROWS
POWERS = ["suggest_transform", "boxcox likelihood", "boxcox bartlett"]

G = labels([5, 9, 4, 7])
Y = np.random.default_rng(0).integers(1, 12, len(G)) * np.array([2.0, 1, 5, 3])[G] + 2 * G


def each(analyses, but=()):
    kept = {name: analyse for name, analyse in analyses.items() if name not in but}
    return pytest.mark.parametrize("analyse", kept.values(), ids=kept)


def numbers(result):
    names = ("lmbda", "low", "high", "slope_se", "statistic", "pvalue", "critical_value")
    return np.abs(np.hstack([value for name in names if (value := getattr(result, name, None)) is not None]))


def assert_same(first, second):
    # The place of a maximum holds half of the digits.
    assert_allclose(numbers(first), numbers(second), rtol=1e-9, atol=1e-6 * isinstance(first, ow.BoxCox) + 1e-13)


@each(ALL)
def test_row_order_does_not_matter(analyse):
    rows = np.random.default_rng(1).permutation(len(G))
    times = {"order": rows} if analyse is ow.independence else {}
    assert_same(analyse(Y[rows], G[rows], **times), analyse(Y, G))


@each(ALL)
@pytest.mark.parametrize("scale", [1e-300, 1e-170, 0.1, 1e170, 1e300])
def test_scale_does_not_matter(analyse, scale):
    assert_same(analyse(Y * scale, G), analyse(Y, G))


@each(ALL, but=POWERS)
@pytest.mark.parametrize("y", [-Y, Y + 1e14], ids=["sign", "offset"])
def test_sign_and_offset_do_not_matter(analyse, y):
    assert_same(analyse(y, G), analyse(Y, G))


@each(ALL)
def test_missing_rows_are_counted_and_not_used(analyse):
    y, g = [np.nan, -50, *Y, np.nan], [1, None, *G, 7]
    result = analyse(y, g)
    assert_same(result, analyse(Y, G))
    assert result.n_missing == 3 and "3 rows with a missing value" in str(result)
    with pytest.raises(ow.DataError, match="missing"):
        analyse(y, g, nan_policy="raise")


@each(ALL)
def test_labels_stay_with_their_values(analyse):
    names = np.array(["d", "10", "b-c", "9"])
    frame = pd.DataFrame({"y": Y, "g": pd.Categorical(names[G], ["d", "unused", "9", "b-c", "10"])})
    result = analyse("y", "g", data=frame)
    assert_same(result, analyse(Y, G))
    groups = getattr(result, "groups", result)
    if hasattr(groups, "levels"):
        ranked = analyse in (ow.kruskal, ow.rank_anova)
        means = (frame.y.rank() if ranked else frame.y).groupby(frame.g, observed=True).mean()
        assert_allclose(groups.mean_rank if analyse is ow.kruskal else groups.mean, means[list(groups.levels)])


@each(ALL, but=["welch", "weighted_anova"])
@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
@pytest.mark.parametrize("extra", [[7.3], [7.3] * 3], ids=["lone", "constant"])
def test_a_constant_or_lone_group_spoils_nothing(analyse, extra):
    assert not np.isnan(numbers(analyse([*Y, *extra], [*G, *[9] * len(extra)]))).any()


@each(ALL)
def test_rounding_noise_is_never_a_result(analyse):
    y = np.where(np.arange(len(G)) % 2, 0.1 + 0.2, 0.3)
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((ow.DataError, ow.DataWarning), match=r"constant|spread"),
    ):
        analyse(y, G)


@each(ALL, but=POWERS)
@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
def test_awkward_data_give_a_probability_or_a_reason(analyse):
    rng, answered = np.random.default_rng(2), 0
    for _ in range(80):
        g = labels(rng.integers(1, 7, rng.integers(2, 5)), rng)
        y = rng.choice([rng.integers(0, 3, len(g)) / 10, rng.normal(size=len(g)), rng.standard_cauchy(len(g)) ** 9])
        try:
            result = analyse(y + g * rng.choice([0, 1e-9, 1e9]), g)
        except ow.DataError:
            continue
        answered += 1
        assert np.all((result.pvalue >= 0) & (result.pvalue <= 1)) or np.ptp(y) == 0, (y, g)
        assert "pvalue" in str(result)
    assert answered > 25


@pytest.mark.parametrize("name", ["anova", "rank_anova", *POWERS[1:]])
def test_confidence_level_is_used_and_checked(name):
    narrow, wide = (ALL[name](Y, G, confidence_level=level) for level in (0.8, 0.99))
    high = "high" if name in POWERS else "eta_squared_high"
    assert getattr(wide, high) > getattr(narrow, high) and "80%" in str(narrow)
    with pytest.raises(ow.DataError, match="confidence_level"):
        ALL[name](Y, G, confidence_level=95)


@each(ON_SUMMARIES)
def test_a_published_table_is_enough(analyse):
    groups = ow.group_stats(Y, G)
    assert_same(analyse(ow.GroupStats.from_summary(n=groups.n, mean=groups.mean, sd=groups.sd)), analyse(Y, G))
    huge = ow.GroupStats.from_summary(n=groups.n * 10**10, mean=groups.mean, sd=groups.sd)
    assert np.isfinite(numbers(analyse(huge))).all()


@each(ON_ROWS)
def test_a_published_table_is_refused_where_it_is_not_enough(analyse):
    with pytest.raises(ow.DataError, match="needs the observations"):
        analyse(ow.group_stats(Y, G))


@pytest.fixture(scope="module")
def million():
    rng = np.random.default_rng(3)
    return rng.normal(10, 1, 10**6), rng.integers(0, 50, 10**6)


@each(ALL, but=["boxcox bartlett"])
@pytest.mark.filterwarnings("ignore:Shapiro")
def test_a_million_rows_that_fit_the_model_pass(analyse, million):
    result = analyse(*million)
    if analyse is ow.suggest_transform:
        assert result.suggested == "none"
    elif isinstance(result, ow.BoxCox):
        assert result.suggested == 1 and result.high - result.low < 0.05
    else:
        assert np.min(getattr(result, "pvalue_bonferroni", result.pvalue)) > 0.005

"""The advice follows from the checks, on data built to have one fault at a time."""

import numpy as np
import pytest
from scipy import stats

import oneway as ow
from support import load


def shaped(law, n):
    """A sample that is as typical of its law as can be, in an order without runs."""
    values = law.ppf((np.arange(n) + 0.5) / n)
    return values[np.column_stack([np.arange(n // 2), n - 1 - np.arange(n // 2)]).ravel()]


def report(*samples, **options):
    return ow.report(dict(zip("abcdef", samples, strict=False)), n_resamples=999, rng=1, **options)


def said(result):
    return " ".join(result.advice)


NORMAL = shaped(stats.norm, 16)


def test_clean_data_keeps_the_f_test():
    result = ow.report(*load("etch"))
    assert (result.doubts, result.advised_test, result.advised_transform) == ((), "anova", None)
    assert result.advised_pairwise is None
    assert "finds that the means differ (F = 66.8 on 3 and 16 df" in said(result)


def test_no_difference_is_not_called_equality():
    assert "no proof that they are equal" in said(report(NORMAL, NORMAL + 0.1))


def test_unequal_variances_call_for_welch_beside_the_f_test_not_in_its_place():
    samples = 50 + NORMAL, 51 + 6 * NORMAL, 52 + NORMAL
    result = report(*samples)
    assert (result.advised_test, result.advised_transform) == ("welch", None)
    assert (result.pairwise.method, result.advised_pairwise.method) == ("tukey", "games-howell")
    assert result.anova.pvalue == pytest.approx(stats.f_oneway(*samples).pvalue)
    assert "6 times the smallest" in said(result)
    assert "Unlike the F test, it finds a difference" in said(result)


@pytest.mark.parametrize(
    ("undo", "how"), [(np.exp, "log"), (np.square, "sqrt"), (lambda z: 1 / z, "reciprocal"), (np.sqrt, 2)]
)
def test_the_transformation_that_undoes_the_distortion_is_advised_and_clears_the_doubts(undo, how):
    samples = [undo(mean + 0.3 * NORMAL) for mean in (1, 3, 9)]
    assert report(*samples).advised_transform == how
    assert f"--transform {how} " in said(report(*samples))
    again = report(*samples, transform=how)
    assert (again.doubts, again.advised_transform) == ((), None)
    assert again.anova.statistic == pytest.approx(stats.f_oneway(*(m + 0.3 * NORMAL for m in (1, 3, 9))).statistic)


def test_small_skewed_groups_get_the_logarithm_though_brown_forsythe_misses_them():
    result = report([2, 41, 9, 30, 4], [1, 3, 17, 5, 2], [60, 22, 310, 35, 95])
    assert result.equal_variance.pvalue > 0.05
    assert "variance" in result.doubts
    assert result.advised_transform == "log"


def test_a_wrong_transformation_is_followed_by_the_right_one():
    assert report(*(np.exp(mean + 0.3 * NORMAL) for mean in (1, 3, 9)), transform="sqrt").advised_transform == "log"


def test_counts_with_zeros_get_a_transformation_that_can_run():
    samples = [np.floor(np.exp(mean + 0.8 * NORMAL)) for mean in (1, 3, 5)]
    result = report(*samples)
    assert (result.advised_transform, result.advised_offset) == ("log", 1)
    assert '--transform log --offset 1 (in Python, transform="log", offset=1)' in said(result)


def test_a_typo_is_named_and_kept_and_not_hidden_by_a_transformation():
    y, g = load("etch")
    y[7] *= 10
    result = ow.report(y, g)
    assert result.outlier_rows.tolist() == [7]
    assert (result.n_used, result.advised_transform, result.advised_test) == (20, None, "kruskal")
    assert "Unlike the F test, it finds a difference" in said(result)
    assert "row 7 (from 0). Nothing was dropped. Look for a mistake" in said(result)


def test_non_normal_errors_call_for_permutation_only_in_small_groups():
    small, large = (shaped(stats.beta(0.3, 0.3), n) - 5 for n in (16, 200))
    result = report(small, small + 1, small)
    assert (result.doubts, result.advised_test, result.advised_pairwise.method) == (
        ("normality",),
        "permutation",
        "dunn",
    )
    assert report(large, large + 1).advised_test == "anova"


def test_a_significant_but_slight_difference_in_spread_is_no_doubt():
    errors = shaped(stats.norm, 20_000)
    result = report(errors, 1.05 * errors)
    assert result.equal_variance.pvalue < 1e-6
    assert result.doubts == ()
    assert "too little to matter" in str(result)


def test_drift_is_found_in_the_order_given():
    times = np.random.default_rng(0).permutation(40)
    y, g = np.tile(shaped(stats.norm, 20), 2)[times] + times / 4, np.arange(40) % 2
    assert "independence" not in ow.report(y, g).doubts
    assert "Independence is in doubt" in said(ow.report(y, g, order=times))
    assert "If the rows are in the order of collection" in said(ow.report(y[times.argsort()], g[times.argsort()]))


def test_rows_sorted_by_the_response_are_not_taken_for_drift():
    result = report(np.sort(NORMAL), np.sort(NORMAL))
    assert result.doubts == ()
    assert "sorted by the response" in result.skipped["independence"]


def test_the_confidence_level_sets_the_verdicts_and_intervals():
    strict, lax = (report(NORMAL, NORMAL + 0.8, confidence_level=level) for level in (0.99, 0.9))
    assert 0.01 < strict.anova.pvalue < 0.1
    assert "does not show" in strict.advice[0] and "finds that" in lax.advice[0]
    assert strict.pairwise.low[0] < 0 < lax.pairwise.low[0]

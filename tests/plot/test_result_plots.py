"""What the plots of results draw."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import oneway as ow
from support import load

Y, G = load("etch")
SAMPLES = {"a": [1, 2, 4], "b": [3, 5, 6], "c": [7, 8, 11]}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def bars(ax):
    return np.array([(bar.get_x(), bar.get_width(), bar.get_height()) for bar in ax.patches]).T


def test_pairwise_intervals_are_scipys_and_marked_by_significance():
    ax, expected = ow.plot.pairwise(SAMPLES), stats.tukey_hsd(*SAMPLES.values())
    limits = expected.confidence_interval()
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["b − a", "c − a", "c − b"]
    pairs = list(itertools.combinations(range(3), 2))
    for intervals, differ in zip(ax.collections, (True, False), strict=True):
        assert len(intervals.get_segments()) > 0
        for (low, row), (high, _) in intervals.get_segments():
            first, second = pairs[int(row)]
            assert_allclose([low, high], [limits.low[second, first], limits.high[second, first]], rtol=1e-6)
            assert (expected.pvalue[second, first] < 0.05) == differ


def test_of_many_pairs_the_strongest_are_drawn_and_the_title_says_so():
    samples = {i: [i * i, i * i + 1.0] for i in range(12)}
    ax = ow.plot.pairwise(samples, top=3)
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["11 − 0", "11 − 1", "11 − 2"]
    assert "3 smallest p of 66 pairs" in ax.get_title()
    assert len(ow.plot.pairwise(samples, top=None).get_yticks()) == 66


@pytest.mark.parametrize("method", ["tukey", "games-howell"])
def test_means_have_t_intervals_and_the_letters(method):
    result = ow.pairwise(Y, G, method=method, confidence_level=0.9)
    ax, groups = ow.plot.means(result), Y.reshape(4, 5)
    variance, df = groups.var(axis=1, ddof=1), 4
    if method == "tukey":
        variance, df = variance.mean(), 16
    expected = stats.t.interval(0.9, df, groups.mean(axis=1), np.sqrt(variance / 5))
    assert_allclose(np.array(ax.collections[0].get_segments())[:, :, 1].T, expected)
    assert [text.get_text() for text in ax.texts] == result.letters.tolist()


def test_means_after_dunn_are_ranks_and_a_control_has_no_letters():
    assert_allclose(ow.plot.means(ow.pairwise(SAMPLES, method="dunn")).lines[0].get_ydata(), [7 / 3, 14 / 3, 8])
    assert len(ow.plot.means(ow.pairwise(SAMPLES, method="dunnett")).texts) == 0


@pytest.mark.parametrize("criterion", ["likelihood", "bartlett"])
def test_the_boxcox_profile_crosses_its_threshold_at_the_ends_of_the_shaded_interval(criterion):
    result = ow.boxcox(*load("skewed"), criterion=criterion)
    ax = ow.plot.boxcox(result)
    profile, threshold, best = ax.lines
    shaded = ax.transData.inverted().transform(ax.patches[0].get_verts())[:, 0]
    assert_allclose([shaded.min(), shaded.max()], [result.low, result.high])
    assert_allclose(np.interp([result.low, result.high], *profile.get_data()), threshold.get_ydata())
    assert best.get_xdata()[0] == result.lmbda
    assert ax.get_xlim()[0] < 1 < ax.get_xlim()[1]


def test_the_permutation_distribution_with_its_curve_and_observed_value():
    result = ow.permutation_test(SAMPLES, keep_null=True)
    ax = ow.plot.distribution(result)
    left, width, height = bars(ax)
    assert_allclose(
        width * height * 1680, np.histogram(result.null_distribution, [*left, ax.patches[-1].get_bbox().x1 + 1e-9])[0]
    )
    curve, observed = ax.lines
    assert_allclose(curve.get_ydata(), stats.f.pdf(curve.get_xdata(), 2, 6))
    assert_allclose(observed.get_xdata(), stats.f_oneway(*SAMPLES.values()).statistic)


def test_a_far_observed_value_does_not_squeeze_the_histogram():
    ax = ow.plot.distribution(ow.permutation_test(Y, G, method="monte-carlo", n_resamples=999, keep_null=True, rng=1))
    assert ax.get_xlim()[1] < 20
    assert legend(ax) == ["999 arrangements", "F(3, 16)", "observed 66.8"]
    assert ax.get_title() == "Permutation p ≤ 0.001"


def test_a_statistic_that_is_not_f_has_no_f_curve():
    ax = ow.plot.distribution(ow.permutation_test(SAMPLES, statistic="kruskal", keep_null=True))
    assert legend(ax) == ["1,680 arrangements", "observed 6.489"]


def test_a_simulated_null_distribution_follows_the_curve():
    result = ow.simulate([0] * 4, n=6, tests=("kruskal", "f"), n_simulations=40_000, keep_statistics=True, rng=1)
    ax = ow.plot.distribution(result, test="f", observed=2.5)
    left, width, height = bars(ax)
    assert_allclose(width * height, stats.f.cdf(left + width, 3, 20) - stats.f.cdf(left, 3, 20), atol=0.006)
    assert legend(ax)[1:] == ["F(3, 20)", f"critical value {stats.f.isf(0.05, 3, 20):.4g}", "observed 2.5"]
    assert ow.plot.distribution(result).get_xlabel() == "kruskal statistic"


def test_power_curves_run_along_sorted_sizes():
    ax = ow.plot.power_curve(ow.power_curve(effect_size=[0.2, 0.5], k=3, n=[20, 5, 10]), target=0.9)
    n = np.array([5, 10, 20])
    for curve, f in zip(ax.lines, (0.2, 0.5), strict=False):
        power = stats.ncf.sf(stats.f.isf(0.05, 2, 3 * n - 3), 2, 3 * n - 3, 3 * n * f * f)
        assert_allclose(curve.get_data(), [n, power], rtol=1e-7)
    assert ax.lines[-1].get_ydata()[0] == 0.9


def test_simulated_power_curves_name_their_tests_and_show_their_intervals():
    result = ow.power_curve(effect_size=[0, 0.3, 0.6], k=3, n=8, tests=("f", "kruskal"), n_simulations=500, rng=1)
    ax = ow.plot.power_curve(result)
    assert legend(ax) == ["f", "kruskal"]
    assert ax.collections[1].get_paths()[0].vertices[:, 1].max() == result.high[3:].max()


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: ow.plot.distribution(ow.permutation_test(SAMPLES)), "keep_null=True"),
        (lambda: ow.plot.distribution(ow.simulate([0, 1], n=3, n_simulations=10)), "keep_statistics=True"),
        (lambda: ow.plot.distribution(ow.anova(SAMPLES)), "result of permutation_test or simulate"),
        (lambda: ow.plot.power_curve(ow.power([0, 1], n=3)), "result of power_curve"),
        (lambda: ow.plot.means(ow.pairwise(SAMPLES), G), "pass it alone"),
    ],
)
def test_a_refusal_names_its_cause(draw, cause):
    with pytest.raises(ow.DataError, match=cause):
        draw()

"""What the plots of the data and the residuals draw, against SciPy, Matplotlib's own box plot and plain NumPy."""

from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib import cbook, dates
from matplotlib import pyplot as plt
from scipy import stats

import oneway as ow
from support import load

assert_allclose = partial(np.testing.assert_allclose, atol=1e-12)

Y, G = load("skewed")
LEVELS = np.unique(G)
MEANS = np.array([Y[level == G].mean() for level in LEVELS])
RESIDUALS = Y - MEANS[np.searchsorted(LEVELS, G)]
ON_ONE_AXES = [
    "box",
    "residuals",
    "run_order",
    "qq",
    "qq_by_group",
    "histogram",
    "spread",
    "boxcox",
    "pairwise",
    "means",
]


def points(ax):
    return np.asarray(ax.collections[-1].get_offsets()).T


def line(ax, gid):
    return next(drawn for drawn in ax.lines if drawn.get_gid() == gid)


@pytest.mark.parametrize("name", ON_ONE_AXES)
def test_a_plot_draws_on_the_axes_given_and_opens_no_other_figure(name):
    figure, (other, ax) = plt.subplots(1, 2)
    assert getattr(ow.plot, name)(Y, G, ax=ax) is ax
    assert ax.has_data() and not other.has_data()
    assert plt.get_fignums() == [figure.number]


def test_boxes_are_those_of_matplotlib():
    ax = ow.plot.box(Y, G)
    expected = cbook.boxplot_stats([Y[level == G] for level in LEVELS])
    assert any(len(box["fliers"]) for box in expected)
    whiskers = line(ax, "whiskers").get_ydata().reshape(len(LEVELS), -1)[:, [0, 1, 3, 4]]
    assert_allclose(whiskers, [[box[key] for key in ("whislo", "q1", "q3", "whishi")] for box in expected])
    assert_allclose(line(ax, "medians").get_ydata()[::3], [box["med"] for box in expected])
    assert_allclose(line(ax, "means").get_ydata(), MEANS)


def test_each_observation_is_drawn_once_beside_its_own_group():
    ax = ow.plot.box([5, 1, np.nan, 2, 7, 9, 3], ["b", "a", "a", "a", "b", None, "a"])
    x, y = points(ax)
    assert y.tolist() == [5, 1, 2, 7, 3]
    assert np.rint(x).tolist() == [1, 0, 0, 1, 0]
    assert len(set(x)) == 5


def test_jitter_is_spread_out_when_the_groups_take_turns():
    x = points(ow.plot.box(np.arange(105.0), np.arange(105) % 21))[0]
    assert np.ptp(x.reshape(5, 21), axis=0).min() > 0.25


@pytest.mark.parametrize("kind", ["raw", "semistudentized", "studentized", "deleted", "rstudent"])
def test_residuals_of_each_kind_against_the_fitted_values(kind):
    x, y = points(ow.plot.residuals(Y, G, kind=kind))
    assert_allclose(x, Y - RESIDUALS)
    assert_allclose(y, ow.residuals(Y, G, kind=kind))


def test_a_group_of_one_has_no_residual_to_draw():
    assert points(ow.plot.residuals({"a": [1, 3], "b": [9], "c": [4, 8]}))[1].tolist() == [-1, 1, -2, 2]


def test_residuals_against_a_numeric_column():
    age = np.arange(len(Y)) ** 2.0
    age[3] = np.nan
    ax = ow.plot.residuals("y", "g", "age", data=pl.DataFrame({"y": Y, "g": G, "age": age}))
    assert_allclose(points(ax), np.delete([age, RESIDUALS], 3, axis=1))
    assert ax.get_xlabel() == "age"


@pytest.mark.parametrize(
    ("against", "names", "places"),
    [
        (["y", "x", None, "y"], ["x", "y"], [1, 0, 1]),
        (pd.Categorical([2, 1, 1, 2], categories=[2, 1]), ["2", "1"], [0, 1, 1, 0]),
        ([True, False, False, True], ["False", "True"], [1, 0, 0, 1]),
    ],
)
def test_residuals_against_categories(against, names, places):
    ax = ow.plot.residuals([1, 3, 4, 8], list("aabb"), against)
    assert [tick.get_text() for tick in ax.get_xticklabels()] == names
    assert np.rint(points(ax)[0]).tolist() == places


@pytest.mark.parametrize("wrap", [pd.Series, pl.Series, lambda days: days.tolist()])
def test_residuals_against_dates_keep_their_spacing(wrap):
    days = np.array(["2024-01-01", "2024-01-02", "2024-03-01", "2024-12-31"], "datetime64[D]")
    assert_allclose(points(ow.plot.residuals([1, 3, 4, 8], list("aabb"), wrap(days)))[0], dates.date2num(days))


def test_run_order_follows_the_times():
    times = np.random.default_rng(0).permutation(len(Y))
    assert_allclose(points(ow.plot.run_order(Y, G, times)), [np.arange(len(Y)) + 1, RESIDUALS[np.argsort(times)]])
    assert_allclose(points(ow.plot.run_order(Y, G))[1], RESIDUALS)


def test_qq_points_line_and_band():
    ax, n, sd = ow.plot.qq(Y, G, confidence_level=0.9), len(Y), RESIDUALS.std(ddof=1)
    scores = stats.norm.ppf((np.arange(1, n + 1) - 3 / 8) / (n + 1 / 4))
    assert_allclose(points(ax), [scores, np.sort(RESIDUALS)])
    assert_allclose(ax.lines[0].get_ydata(), sd * scores[[0, -1]])
    # The greatest of n normal values has the distribution function Φ to the power n.
    outline = ax.collections[0].get_paths()[0].vertices
    last = outline[np.isclose(outline[:, 0], scores[-1]), 1]
    assert_allclose([last.min(), last.max()], sd * stats.norm.ppf(np.array([0.05, 0.95]) ** (1 / n)))


def test_qq_by_group_gives_each_group_its_own_panel_or_its_own_colour():
    panels = ow.plot.qq_by_group(Y, G)
    overlaid = ow.plot.qq_by_group(Y, G, ax=plt.subplots()[1])
    for level, panel, marks in zip(LEVELS, panels.flat, overlaid.collections, strict=True):
        assert panel.get_title() == str(level)
        assert_allclose(points(panel)[1], np.sort(RESIDUALS[level == G]))
        assert_allclose(marks.get_offsets(), points(panel).T)


def test_histogram_counts_every_residual_under_a_curve_of_the_same_area():
    ax = ow.plot.histogram(Y, G, bins=7)
    counts, edges = np.histogram(RESIDUALS, 7)
    assert [bar.get_height() for bar in ax.patches] == counts.tolist()
    x, height = ax.lines[0].get_data()
    assert_allclose(height, len(Y) * np.diff(edges)[0] * stats.norm.pdf(x, 0, RESIDUALS.std(ddof=1)))


def test_spread_on_log_axes_has_the_least_squares_line():
    sds = [Y[level == G].std(ddof=1) for level in LEVELS]
    assert_allclose(points(ow.plot.spread(Y, G)), [MEANS, sds])
    ax = ow.plot.spread(Y, G, log=True)
    fit = np.polyfit(np.log(MEANS), np.log(sds), 1)
    x, y = ax.lines[0].get_data()
    assert_allclose(np.log(y), np.polyval(fit, np.log(x)))
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert f"slope {fit[0]:.2f}" in ax.get_legend().get_texts()[0].get_text()


def test_the_sheet_holds_four_different_plots():
    given = plt.subplots(1, 4)[1]
    assert ow.plot.diagnostics("y", "g", "day", data={"y": Y, "g": G, "day": -np.arange(len(Y))}, ax=given) is given
    assert [ax.get_xlabel().split()[0] for ax in given] == ["fitted", "normal", "order", "residual"]
    assert_allclose(points(given[2])[1], RESIDUALS[::-1])


@pytest.mark.parametrize("name", ["box", "residuals", "run_order", "qq"])
def test_of_very_many_points_few_are_drawn_and_no_stray_one_is_lost(name):
    rng = np.random.default_rng(1)
    y, g = rng.normal(size=300_000), rng.integers(3, size=300_000)
    y[[17, 123_456, 250_000]] = 9, -12, 7
    drawn = points(getattr(ow.plot, name)(y, g))[1]
    assert len(drawn) < 25_000
    assert_allclose(np.sort(drawn[np.abs(drawn) > 6]), [-12, 7, 9], atol=0.02)


@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
@pytest.mark.parametrize(
    "samples",
    [
        {"a": [1, 1, 1], "b": [2, 2]},
        {"a": [0, 0], "b": [0, 0]},
        {"a": [4], "b": [2, 2, 2], "c": [-5, 1, 9]},
        {"a": [1e200, 3e200, 4e200], "b": [-2e200, 5e200]},
        {"a": [1e15, 1e15 + 1, 1e15 + 3], "b": [1e15 + 2, 1e15 + 5]},
    ],
)
def test_awkward_data_is_drawn(samples):
    _, panels = plt.subplots(2, 5)
    for name, ax in zip(ON_ONE_AXES, panels.flat, strict=True):
        if name != "boxcox":
            assert getattr(ow.plot, name)(samples, ax=ax).has_data()
            assert np.isfinite(ax.axis()).all()


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: ow.plot.box(Y, G, ax=plt.subplots(2)[1]), "one Matplotlib Axes"),
        (lambda: ow.plot.diagnostics(Y, G, ax=plt.subplots()[1]), "must hold 4 axes"),
        (lambda: ow.plot.residuals(Y, G, [1, 2]), "one value for each of the 54 rows"),
        (lambda: ow.plot.residuals(Y, G, ["a", "b"]), "one value for each of the 54 rows"),
        (lambda: ow.plot.residuals(Y, G, kind="pearson"), "kind must be one of"),
        (lambda: ow.plot.spread(-Y, G, log=True), "positive means"),
        (lambda: ow.plot.qq_by_group(np.arange(200.0), np.arange(200) % 100), "too many for a panel each"),
        (lambda: ow.plot.histogram(Y, G, bins=0), "bins must be a whole number"),
        (lambda: ow.plot.box(ow.group_stats(Y, G)), "needs the observations"),
    ],
)
def test_a_refusal_names_its_cause(draw, cause):
    with pytest.raises(ow.DataError, match=cause):
        draw()

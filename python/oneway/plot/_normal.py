"""The shape of the residuals beside the normal law."""

import math
from typing import Any

import numpy as np

from oneway._data import as_sample, group_stats
from oneway._diagnostics.order_statistics import normal_limits, normal_scores, sorted_by_group
from oneway._display import percent
from oneway._errors import DataError, as_count, require_probability
from oneway._model.residuals import Kind
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, Response
from oneway.plot._canvas import DATA, MODEL, QUIET, Axes, AxesArray, Style, axes_for, from_extra, panels_for
from oneway.plot._labels import add_legend, as_typed, fitted, name_axes
from oneway.plot._points import scatter
from oneway.plot._residuals import residual_name, residuals_to_draw

_BAND_POINTS = 120
_MOST_PANELS = 48
_MOST_BINS = 80
_MARKERS = "os^Dv"


def qq(
    y: Response,
    groups: Labels | None = None,
    *,
    kind: Kind = "raw",
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Plot the ordered residuals of all groups against normal scores, with a band.

    Normal errors of one variance follow the line. A bow shows skew, an S heavy or light tails, and a point far off
    the end an outlier. Unequal variances look like heavy tails: `qq_by_group` tells them apart.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`. Groups of one have no residual to draw.
    kind : str
        Any kind that `oneway.residuals` takes.
    confidence_level : float
        The chance that each point, by itself, lies in the band, for a normal sample with the line's mean and spread.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> ax = ow.plot.qq({"a": [1, 2, 6], "b": [4, 6]})
    >>> ax.collections[-1].get_offsets()[:, 1].tolist()
    [-2.0, -1.0, -1.0, 1.0, 3.0]
    """
    require_probability("confidence_level", confidence_level)
    values = residuals_to_draw(as_sample(y, groups, data, nan_policy), kind)
    ordered = np.sort(_finite(values, kind))
    ax = axes_for(ax)
    band = _draw_qq(ax, ordered, confidence_level)
    add_legend(ax, [band], [f"{percent(confidence_level)} pointwise band"], loc="upper left")
    name_axes(ax, "normal score", residual_name(kind))
    return ax


def _finite(values: Floats, kind: Kind) -> Floats:
    values = values[np.isfinite(values)]
    if len(values) < 2:
        raise DataError(f"there is nothing to draw: the {residual_name(kind)}s of these data are undefined")
    return values


def _mean_and_sd(values: Floats) -> tuple[float, float]:
    """From the core, which no scale overflows."""
    stats = group_stats([values])
    return float(stats.mean[0]), float(stats.sd[0])


def _draw_qq(ax: Axes, ordered: Floats, confidence_level: float) -> Any:
    """Returns the band."""
    scores, (mean, sd) = normal_scores(len(ordered)), _mean_and_sd(ordered)
    knots = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], _BAND_POINTS)))
    low, high = normal_limits(knots + 1, len(ordered), confidence_level)
    band = ax.fill_between(scores[knots], mean + sd * low, mean + sd * high, color=QUIET, alpha=0.18, linewidth=0)
    ax.plot(scores[[0, -1]], mean + sd * scores[[0, -1]], color=MODEL, linewidth=1)
    scatter(ax, scores, ordered)
    return band


def qq_by_group(
    y: Response,
    groups: Labels | None = None,
    *,
    kind: Kind = "raw",
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: Any = None,
) -> "Axes | AxesArray":
    """Draw a normal quantile plot of the residuals within each group.

    The slope of a group's points is its standard deviation, so straight lines of different slopes show normal errors
    of unequal variance. In a small group only a gross departure shows.

    Parameters
    ----------
    y, groups, kind, confidence_level, data, nan_policy
        As for `qq`.
    ax : array of Axes, or Axes, optional
        A panel for each group, or one Axes on which to overlay them all, without bands. By default, a new grid.

    Examples
    --------
    >>> panels = ow.plot.qq_by_group({"a": [1, 2, 6], "b": [4, 6, 7]})
    >>> [panel.get_title() for panel in panels.flat]
    ['a', 'b']
    """
    require_probability("confidence_level", confidence_level)
    sample = as_sample(y, groups, data, nan_policy)
    k = len(sample.levels)
    parts = sorted_by_group(residuals_to_draw(sample, kind), sample.codes, k)
    if isinstance(ax, from_extra("matplotlib.axes").Axes):
        return _overlaid(ax, parts, sample.levels, kind)
    if ax is None and k > _MOST_PANELS:
        raise DataError(f"{k:,} groups are too many for a panel each; pass one Axes as ax to overlay them")
    columns = k if k <= 3 else math.ceil(math.sqrt(k))
    panels = panels_for(ax, k, columns, (3.0, 2.5) if k <= 6 else (2.0, 1.7), share=True)
    for panel, ordered, text in zip(panels.flat, parts, fitted(sample.levels, lines=2), strict=False):
        if len(ordered) > 1:
            _draw_qq(panel, ordered, confidence_level)
        else:
            panel.text(0.5, 0.5, "no residuals", color=QUIET, ha="center", va="center", transform=panel.transAxes)
        if ax is not None:
            name_axes(panel, "normal score", residual_name(kind))
        panel.set_title(text, fontsize="small", **as_typed())
    if ax is None:
        panels.flat[0].figure.supxlabel("normal score", fontsize="medium")
        panels.flat[0].figure.supylabel(residual_name(kind), fontsize="medium")
    return panels


def _overlaid(ax: Axes, parts: list[Floats], levels: Levels, kind: Kind) -> Axes:
    drawn = [
        scatter(ax, normal_scores(len(part)), part, color=f"C{i % 10}", marker=_MARKERS[i // 10 % len(_MARKERS)])
        for i, part in enumerate(parts)
    ]
    if len(parts) <= _MOST_PANELS:
        for i, marks in enumerate(drawn):
            ax.plot(*np.transpose(marks.get_offsets()), color=f"C{i % 10}", linewidth=0.6, alpha=0.6)
        beside = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "fontsize": "x-small", "labelspacing": 0.3}
        add_legend(ax, drawn, fitted(levels), ncols=1 + len(parts) // 25, **beside)
    name_axes(ax, "normal score", residual_name(kind))
    return ax


def histogram(
    y: Response,
    groups: Labels | None = None,
    *,
    kind: Kind = "raw",
    bins: Any = None,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Draw a histogram of the residuals, with the normal curve of their mean and spread.

    It shows skew and second humps in a sample of some size. With a few dozen residuals or fewer, trust `qq` instead.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`. Groups of one have no residual to draw.
    kind : str
        Any kind that `oneway.residuals` takes.
    bins : int, optional
        How many bars; by default, twice the cube root of the number of residuals, up to 80.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> ax = ow.plot.histogram({"a": [1, 2, 6], "b": [4, 6]}, bins=2)
    >>> [int(bar.get_height()) for bar in ax.patches]
    [3, 2]
    """
    values = _finite(residuals_to_draw(as_sample(y, groups, data, nan_policy), kind), kind)
    counts, edges = np.histogram(values, bar_count(len(values)) if bins is None else as_count("bins", bins))
    ax = axes_for(ax)
    draw_bars(ax, edges, counts)
    mean, sd = _mean_and_sd(values)
    if sd > 0:
        z = np.linspace(-3.5, 3.5, 141)
        heights = len(values) * ((edges[1] - edges[0]) / sd) * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        ax.plot(mean + sd * z, heights, color=MODEL)
    ax.locator_params(axis="y", integer=True)
    name_axes(ax, residual_name(kind), "count")
    return ax


def bar_count(n: int) -> int:
    """Rice's rule. Unlike rules that use the quartiles, it gives no more bars for one wild value."""
    return min(math.ceil(2 * n ** (1 / 3)), _MOST_BINS)


def draw_bars(ax: Axes, edges: Floats, heights: Any) -> Any:
    look: Style = {"color": DATA, "alpha": 0.6, "edgecolor": ax.get_facecolor(), "linewidth": 0.4}
    return ax.bar(edges[:-1], heights, np.diff(edges), align="edge", **look)

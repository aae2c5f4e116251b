"""The groups side by side, and their spreads against their means."""

import numpy as np

from oneway._data import as_sample, as_stats
from oneway._diagnostics.order_statistics import box_of, sorted_by_group
from oneway._display import plural
from oneway._errors import DataError
from oneway._remedies.guide import log_log_line
from oneway._types import Frame, Labels, NanPolicy, Response
from oneway.plot._canvas import MODEL, QUIET, Axes, Style, axes_for, from_extra
from oneway.plot._labels import add_legend, as_typed, fitted, name_axes, oriented, place_groups, row_inches
from oneway.plot._points import scatter, strip

_HALF_BOX = 0.3
_MOST_NAMED_POINTS = 12


def box(
    y: Response,
    groups: Labels | None = None,
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Draw a box plot of each group, with its observations jittered and its mean marked by a diamond.

    Look at this first: for differences in level, spreads that grow with the level, skew and stray values. A box spans
    the quartiles, and its whiskers reach the farthest values within 1.5 box lengths. Groups whose labels do not fit
    side by side are drawn one above another.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> ax = ow.plot.box({"$5 or $10": [1, 2, 4], "free": [3, 5, 6]})
    >>> [tick.get_text() for tick in ax.get_xticklabels()]
    ['$5 or $10', 'free']
    """
    sample = as_sample(y, groups, data, nan_policy)
    ax = axes_for(ax, row_inches(sample.levels))
    axis = place_groups(ax, sample.levels)
    places = np.arange(len(sample.levels), dtype=float)
    low, first, median, third, high = np.array(
        [box_of(part) for part in sorted_by_group(sample.values, sample.codes, len(places))]
    ).T
    left, right, gap = places - _HALF_BOX, places + _HALF_BOX, np.full(len(places), np.nan)
    ink = from_extra("matplotlib").rcParams["axes.edgecolor"]

    # One broken line for all the groups stays quick with thousands of them.
    def trace(name: str, along: list[np.ndarray], across: list[np.ndarray], width: float) -> None:
        path = np.transpose([*along, gap]).ravel(), np.transpose([*across, gap]).ravel()
        ax.plot(*oriented(axis, *path), color=ink, linewidth=width, solid_capstyle="butt", zorder=3, gid=name)

    trace("boxes", [left, right, right, left, left], [first, first, third, third, first], 0.7)
    trace("whiskers", [places, places, gap, places, places], [low, first, gap, third, high], 0.7)
    trace("medians", [left, right], [median, median], 1.6)
    strip(ax, axis, sample.codes, sample.values)
    ax.plot(*oriented(axis, places, sample.stats.mean), "D", color=MODEL, markersize=4.5, zorder=4, gid="means")
    name_axes(ax, *oriented(axis, sample.group_name, sample.response_name))
    return ax


def spread(
    y: Response,
    groups: Labels | None = None,
    *,
    log: bool = False,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Plot each group's standard deviation against its mean.

    A spread that rises with the mean calls for a transformation. On logarithmic axes the slope says which: about ½
    for the square root, 1 for the logarithm and 2 for the reciprocal (see `suggest_transform`).

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`, or a `GroupStats`. Groups of one have no spread to draw.
    log : bool
        Use logarithmic axes and draw the least-squares line. It needs positive means, and leaves out constant groups.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> table = ow.GroupStats.from_summary(n=10, mean=[5, 20, 80], sd=[1.1, 3.9, 17])
    >>> ow.plot.spread(table, log=True).get_legend().get_texts()[0].get_text()
    'slope 0.99 (se 0.13), so λ = 0.01'
    """
    stats = as_stats(y, groups, data, nan_policy)
    shown = stats.sd > 0 if log else stats.n > 1
    if not shown.any():
        raise DataError("the response is constant within every group, and a spread of 0 has no logarithm")
    line = log_log_line(stats) if log else None
    mean, sd = stats.mean[shown], stats.sd[shown]
    ax = axes_for(ax)
    scatter(ax, mean, sd, clip_on=False)
    if len(mean) <= _MOST_NAMED_POINTS:
        for text, point in zip(fitted(stats.levels[shown], width=16), zip(mean, sd, strict=True), strict=True):
            side = 1 if point[0] <= np.median(mean) else -1
            place: Style = {
                "xytext": (4 * side, 3),
                "textcoords": "offset points",
                "ha": "left" if side > 0 else "right",
            }
            ax.annotate(text, point, fontsize="small", color=QUIET, **place | as_typed())
    ax.margins(0.1)
    if line is None:
        ax.set_ylim(0, 1.15 * sd.max() or 1)
    else:
        _use_log_axes(ax)
        if np.isfinite(line.slope):
            ends = np.array([mean.min(), mean.max()])
            drawn = ax.plot(ends, np.exp(line.intercept + line.slope * np.log(ends)), color=MODEL)
            add_legend(ax, drawn, [f"slope {line.slope:z.2f} (se {line.se:.2f}), so λ = {1 - line.slope:z.2f}"])
    hidden = int(np.count_nonzero(~shown))
    name_axes(
        ax,
        "group mean",
        "standard deviation",
        f"{plural(hidden, 'group')} without a spread not drawn" if hidden else "",
    )
    return ax


def _use_log_axes(ax: Axes) -> None:
    """With plain numbers at a few ticks. Matplotlib's own, such as 6 × 10², collide within a single decade."""
    ticker = from_extra("matplotlib.ticker")
    ax.set(xscale="log", yscale="log")
    for axis, (low, high) in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
        if high < 1000 * low:
            axis.set_major_locator(ticker.MaxNLocator(5) if high < 6 * low else ticker.LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:.10g}")
            axis.set_minor_locator(ticker.NullLocator())

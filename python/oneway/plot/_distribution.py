"""The permutation or simulated distribution of a statistic."""

from typing import Any, NamedTuple

import numpy as np

from oneway._display import p_value, plural
from oneway._errors import DataError, require_choice
from oneway._planning import Simulation
from oneway._remedies.transform import as_finite
from oneway._resampling.result import STATISTIC_NAMES, PermutationTest
from oneway._types import Floats
from oneway.plot._canvas import GUIDE, MODEL, Axes, axes_for
from oneway.plot._labels import add_legend, name_axes
from oneway.plot._normal import bar_count, draw_bars

_SHOWN_SHARE = 0.998
# An observed value is drawn to scale if that leaves the histogram at least this share of the axis.
_LEAST_WIDTH = 1 / 3
_COMPARED_WITH_F = ("f", "rank", "weighted", "brown-forsythe", "levene", "permutation")
_MARK = "C3"
# A share of the axes, which leaves the legend clear.
_MARK_HEIGHT = 0.7


def distribution(
    result: PermutationTest | Simulation,
    *,
    test: str | None = None,
    observed: float | None = None,
    ax: "Axes | None" = None,
) -> Axes:
    """Draw the permutation or simulated distribution of a statistic, with the observed value and the F curve.

    The p-value is the area beyond the observed value. Where the bars follow the curve of normal theory, the F test's
    p-value can be trusted; in a simulation with unequal means they lie to its right, and the area beyond the critical
    value is the power. The curve is drawn for statistics that are compared with one F distribution. The last 0.2% of
    the distribution may lie beyond the axis, and an observed value far beyond it is shown by an arrow.

    Parameters
    ----------
    result : PermutationTest or Simulation
        Run with ``keep_null=True`` or ``keep_statistics=True``. With many responses, the largest statistic is drawn.
    test : str, optional
        Which of a simulation's tests; by default, the first.
    observed : float, optional
        The value to mark; by default, a permutation test's own.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> result = ow.permutation_test({"a": [1, 2, 4], "b": [3, 5, 6], "c": [7, 8, 11]}, keep_null=True)
    >>> [entry.get_text() for entry in ow.plot.distribution(result).get_legend().get_texts()]
    ['1,680 arrangements', 'F(2, 6)', 'observed 10.26']
    """
    if isinstance(result, Simulation):
        drawn = _simulated(result, test)
    elif not isinstance(result, PermutationTest):
        raise DataError(f"this plot takes the result of permutation_test or simulate; got a {type(result).__name__}")
    elif test is not None:
        raise DataError("test chooses among the tests of a simulation; a permutation test has one statistic")
    else:
        drawn = _permuted(result)
    marks = drawn.marks if observed is None else drawn.marks | {"observed": as_finite("observed", observed)}
    values = drawn.values[np.isfinite(drawn.values)]
    if len(values) == 0:
        raise DataError("there is nothing to draw: the statistic is never finite")
    ax = axes_for(ax)
    end = float(np.quantile(values, _SHOWN_SHARE, method="higher")) or 1.0
    edge = 1.05 * max([end, *(mark for mark in marks.values() if mark * _LEAST_WIDTH <= end)])
    counts, edges = np.histogram(values, min(bar_count(len(values)), 50), (0, end))
    heights = counts / len(drawn.values) / np.diff(edges)
    entries = {plural(len(drawn.values), drawn.unit): draw_bars(ax, edges, heights)}
    top = heights.max()
    if drawn.df is not None:
        from scipy import stats

        # From the middle of the first bar: with one degree of freedom the density has no bound at 0.
        x = np.linspace(edges[1] / (8 if drawn.df[0] > 1 else 2), edge, 400)
        density = stats.f.pdf(x, *drawn.df)
        entries[f"F({drawn.df[0]}, {drawn.df[1]})"] = ax.plot(x, density, color=MODEL)[0]
        top = max(top, density.max())
    for name, value in marks.items():
        entries[f"{name} {value:.4g}"] = _mark(ax, value, edge, {"color": _MARK} if name == "observed" else GUIDE)
    ax.set(xlim=(0, edge), ylim=(0, 1.25 * top))
    add_legend(ax, list(entries.values()), list(entries), loc="upper right")
    name_axes(ax, drawn.name, "density", drawn.title)
    return ax


class _Distribution(NamedTuple):
    values: Floats
    name: str
    unit: str
    title: str
    df: tuple[int, int] | None
    marks: dict[str, float]


def _permuted(result: PermutationTest) -> _Distribution:
    if result.null_distribution is None:
        raise DataError("the distribution was not kept: run permutation_test with keep_null=True")
    name, title = STATISTIC_NAMES[result.statistic_name], ""
    if result.responses is None:
        is_bound = result.count == 0
        title = f"Permutation p {'≤' if is_bound else '='} {p_value(result.pvalue)}"
    else:
        name = f"largest {name} of {plural(len(result.responses), 'response')}"
    largest = float(np.fmax.reduce(np.atleast_1d(result.statistic)))
    marks = {} if np.isnan(largest) else {"observed": largest}
    return _Distribution(result.null_distribution, name, "arrangement", title, result.df, marks)


def _simulated(result: Simulation, test: str | None) -> _Distribution:
    if result.statistics is None:
        raise DataError("the distribution was not kept: run simulate with keep_statistics=True")
    test = next(iter(result.statistics)) if test is None else test
    require_choice("test", test, result.statistics)
    marks = {"critical value": result.critical_value[test]} if test in result.critical_value else {}
    name = "F" if test in ("f", "permutation") else f"{test} statistic"
    title = f"Share rejected at α = {result.alpha:g}: {result.power[test]:.3g}"
    df = result.df if test in _COMPARED_WITH_F else None
    return _Distribution(result.statistics[test], name, "simulated data set", title, df, marks)


def _mark(ax: Axes, value: float, edge: float, style: dict[str, Any]) -> Any:
    if value <= edge:
        return ax.axvline(value, ymax=_MARK_HEIGHT, **style)
    return ax.plot([0.975], [0.06], ">", color=style["color"], markersize=8, transform=ax.transAxes)[0]

"""Power curves."""

import numpy as np

from oneway._errors import DataError, require_probability
from oneway._planning import PowerCurve
from oneway.plot._canvas import GUIDE, Axes, axes_for
from oneway.plot._labels import add_legend, name_axes


def power_curve(result: PowerCurve, *, target: float | None = 0.8, ax: "Axes | None" = None) -> Axes:
    """Draw power against the group size or the effect size, with a curve for each test and each value of the other.

    Read off where a curve crosses the target. A simulated curve has its Monte-Carlo interval shaded.

    Parameters
    ----------
    result : PowerCurve
        From `oneway.power_curve`.
    target : float or None
        The power at which to draw a line.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> curves = ow.power_curve(effect_size=[0.25, 0.4], k=3, n=range(5, 60, 5))
    >>> [entry.get_text() for entry in ow.plot.power_curve(curves).get_legend().get_texts()]
    ['f = 0.25', 'f = 0.4']
    """
    if not isinstance(result, PowerCurve):
        raise DataError(f"this plot takes the result of power_curve; got a {type(result).__name__}")
    if target is not None:
        require_probability("target", target)
    ax = axes_for(ax)
    is_over_n, tests = result.over == "n", len(set(result.test))
    x, curves = getattr(result, result.over), int(result.curve.max()) + 1
    lines, names = [], []
    for curve in range(curves):
        rows = np.flatnonzero(result.curve == curve)
        rows = rows[np.argsort(x[rows])]
        (line,) = ax.plot(x[rows], result.power[rows], marker="o" if len(rows) <= 15 else "", markersize=3.5)
        if result.method == "simulation":
            ax.fill_between(x[rows], result.low[rows], result.high[rows], color=line.get_color(), alpha=0.2, lw=0)
        held = f"f = {result.effect_size[rows[0]]:.3g}" if is_over_n else f"n = {result.n[rows[0]]:,}"
        lines.append(line)
        names.append(", ".join([result.test[rows[0]]] * (tests > 1) + [held] * (curves > tests)))
    if target is not None:
        ax.axhline(target, **GUIDE)
    if curves > 1:
        add_legend(ax, lines, names)
    ax.set_ylim(0, 1.02)
    ax.locator_params(axis="x", integer=is_over_n)
    along = "group size (the smallest, if they differ)" if is_over_n else "effect size (Cohen's f)"
    name_axes(ax, along, "power", f"α = {result.alpha:g}, by {result.method}")
    return ax

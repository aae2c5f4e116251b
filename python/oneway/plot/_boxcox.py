"""The Box-Cox profile."""

import numpy as np

from oneway import _remedies
from oneway._data.inputs import require_alone
from oneway._remedies import BoxCox
from oneway._types import Frame, Labels, NanPolicy, Response
from oneway.plot._canvas import DATA, GUIDE, MODEL, QUIET, Axes, axes_for
from oneway.plot._labels import name_axes

# How far from its best the profile is shown, in units of the step to the interval's threshold.
_PROFILE_DEPTH = 8


def boxcox(
    y: Response,
    groups: Labels | None = None,
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Draw the Box-Cox profile, with its best power and its interval shaded.

    Any power in the interval will do, so take a round one. If the interval holds 1, no transformation is needed.

    Parameters
    ----------
    y, groups, data, nan_policy
        The result of `oneway.boxcox`; or data, for its default criterion.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> ow.plot.boxcox({"a": [1, 2, 2, 4], "b": [9, 14, 22, 41], "c": [90, 170, 260, 380]}).get_title()
    'λ = -0.02, 95% interval -0.25 to 0.21'
    """
    if isinstance(y, BoxCox):
        require_alone(groups, data, "the result of boxcox")
    result = y if isinstance(y, BoxCox) else _remedies.boxcox(y, groups, data=data, nan_policy=nan_policy)
    grid, profile = result.grid, result.profile
    best = float(np.interp(result.lmbda, grid, profile))
    near = grid[np.abs(profile - best) <= _PROFILE_DEPTH * abs(result.threshold - best)]
    # Keep 1 in view: it is what the interval is read against.
    shown = (grid >= min(near[0], 0.75, result.lmbda - 0.5)) & (grid <= max(near[-1], 1.25, result.lmbda + 0.5))
    ax = axes_for(ax)
    ax.plot(grid[shown], profile[shown], color=DATA)
    ax.axvspan(max(result.low, grid[0]), min(result.high, grid[-1]), color=QUIET, alpha=0.18, linewidth=0)
    ax.axhline(result.threshold, **GUIDE)
    ax.axvline(result.lmbda, color=MODEL, linewidth=1)
    height = "log-likelihood" if result.criterion == "likelihood" else "Bartlett's statistic"
    name_axes(ax, "Box-Cox power λ", height, result._estimate())
    return ax

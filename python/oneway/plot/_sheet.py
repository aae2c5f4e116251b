"""Four views of the residuals on one sheet."""

from typing import Any

from oneway._data import as_sample, column_beside
from oneway._model.residuals import Kind
from oneway._types import Frame, Labels, NanPolicy, Response
from oneway.plot._canvas import AxesArray, panels_for
from oneway.plot._normal import histogram, qq
from oneway.plot._residuals import residuals, run_order


def diagnostics(
    y: Response,
    groups: Labels | None = None,
    order: Any = None,
    *,
    kind: Kind = "raw",
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: Any = None,
) -> AxesArray:
    """Draw the usual four checks of the residuals: `residuals`, `qq`, `run_order` and `histogram`.

    The first shows unequal spreads, the third drift, and the other two the shape of the errors.

    Parameters
    ----------
    y, groups, order, kind, data, nan_policy
        As for `run_order`.
    ax : array of Axes, optional
        Four axes to draw on; by default, a new grid of two by two.

    Examples
    --------
    >>> ow.plot.diagnostics({"a": [1, 2, 6], "b": [4, 6, 7]}).shape
    (2, 2)
    """
    sample = as_sample(y, groups, data, nan_policy)
    panels = panels_for(ax, 4, 2, (4.2, 3.0))
    residuals(sample, kind=kind, ax=panels.flat[0])
    qq(sample, kind=kind, ax=panels.flat[1])
    run_order(sample, order=column_beside(y, order, data, "order"), kind=kind, nan_policy=nan_policy, ax=panels.flat[2])
    histogram(sample, kind=kind, ax=panels.flat[3])
    return panels

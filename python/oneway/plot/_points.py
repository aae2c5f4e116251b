"""Scatters that are quick at any size."""

from typing import Any, Literal

import numpy as np

from oneway._diagnostics.order_statistics import rows_by_group
from oneway._types import Codes, Floats
from oneway.plot._canvas import DATA, Axes, Style
from oneway.plot._labels import oriented

_MOST_POINTS = 5000
_GRID = 200
_JITTER = 0.2
_GOLDEN = (5**0.5 - 1) / 2


def scatter(ax: Axes, x: Floats, y: Floats, **style: Any) -> Any:
    """Draw the finite points. Of very many, one in each cell of a fine grid stands for those it would cover."""
    finite = np.isfinite(x) & np.isfinite(y)
    x, y = x[finite], y[finite]
    size, alpha = (22, 0.8) if len(x) <= 200 else (10, 0.5) if len(x) <= _MOST_POINTS else (7, 0.6)
    if crowded := len(x) > _MOST_POINTS:
        owners = np.full(_GRID * _GRID, -1)
        owners[_cells(x) * _GRID + _cells(y)] = np.arange(len(x))
        shown = np.union1d(owners[owners >= 0], [x.argmin(), x.argmax(), y.argmin(), y.argmax()])
        x, y = x[shown], y[shown]
    look: Style = {"s": size, "alpha": alpha, "color": DATA, "linewidths": 0, "rasterized": crowded, "zorder": 2}
    return ax.scatter(x, y, **look | style)


def _cells(values: Floats) -> Any:
    halves = values / 2
    return ((halves - halves.min()) / (np.ptp(halves) or 1) * (_GRID - 1)).astype(np.intp)


def strip(ax: Axes, axis: Literal["x", "y"], codes: Codes, values: Floats) -> None:
    """Points beside their group's place. Steps of the golden ratio spread them evenly, and the same way each time."""
    jitter = np.empty(len(codes))
    jitter[rows_by_group(codes)] = 2 * _JITTER * ((np.arange(len(codes)) * _GOLDEN + 0.5) % 1 - 0.5)
    scatter(ax, *oriented(axis, np.where(codes >= 0, codes + jitter, np.nan), values))

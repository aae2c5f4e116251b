"""Figures, axes and the look that all plots share. Matplotlib is imported only when something is drawn."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from oneway._errors import DataError

if TYPE_CHECKING:
    import matplotlib.axes

Axes: TypeAlias = "matplotlib.axes.Axes"
AxesArray: TypeAlias = NDArray[Any]
Style: TypeAlias = dict[str, Any]

# The first colours of the user's cycle, and a grey that shows on light and dark grounds.
DATA, MODEL, QUIET = "C0", "C1", "0.5"
GUIDE: Style = {"color": QUIET, "linewidth": 0.8, "linestyle": "--", "zorder": 1}

_MARGIN_INCHES = 1.1
_MOST_INCHES = 14.0


def from_extra(module: str) -> ModuleType:
    """Import a module that the plot extra brings."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"plots and the HTML report need {package}: pip install 'oneway[plot]'") from error


def height_for(row_inches: float, least: float) -> float:
    """Of a figure whose labelled rows need this much room."""
    return max(least, min(_MARGIN_INCHES + row_inches, _MOST_INCHES))


def axes_for(ax: "Axes | None", row_inches: float = 0) -> Axes:
    """The caller's axes, or those of a new figure that is tall enough for its rows."""
    if ax is None:
        pyplot = from_extra("matplotlib.pyplot")
        width, height = pyplot.rcParams["figure.figsize"]
        ax = pyplot.subplots(figsize=(width, height_for(row_inches, height)), layout="constrained")[1]
    if not isinstance(ax, from_extra("matplotlib.axes").Axes):
        raise DataError(f"ax must be one Matplotlib Axes; got a {type(ax).__name__}")
    checked: Axes = ax
    return checked


def panels_for(ax: Any, count: int, columns: int, panel_inches: tuple[float, float], share: bool = False) -> AxesArray:
    """The caller's array of axes, or a new grid without its spare cells."""
    if ax is not None:
        panels = np.asarray(ax, dtype=object)
        if panels.size < count:
            raise DataError(f"ax must hold {count} axes, as from plt.subplots; got {panels.size}")
        for panel in panels.flat:
            axes_for(panel)
        return panels
    rows = -(-count // columns)
    size = columns * panel_inches[0], rows * panel_inches[1] + 0.5
    grid: AxesArray = from_extra("matplotlib.pyplot").subplots(
        rows, columns, figsize=size, layout="constrained", squeeze=False, sharex=share, sharey=share
    )[1]
    for spare in range(count, grid.size):
        grid.flat[spare].remove()
        grid.flat[spare - columns].tick_params(labelbottom=True)
    return grid if count == grid.size else grid.ravel()[:count]

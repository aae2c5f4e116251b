"""Residuals against the fitted values, the order of collection, or another variable."""

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oneway import _model
from oneway._data import Sample, as_sample, column_beside
from oneway._data.frames import is_name
from oneway._data.labels import code_labels
from oneway._data.values import as_values, is_missing
from oneway._diagnostics.caveats import warned
from oneway._diagnostics.independence import in_order
from oneway._errors import DataError
from oneway._model.residuals import Kind
from oneway._types import Floats, Frame, Labels, NanPolicy, Response
from oneway.plot._canvas import DATA, GUIDE, Axes, axes_for, from_extra
from oneway.plot._labels import name_axes, oriented, place_groups, row_inches
from oneway.plot._points import scatter, strip

_MOST_JOINED = 200


def residuals_to_draw(sample: Sample, kind: Kind) -> Floats:
    """NaN in a group of one, whose residual is 0 whatever its error."""
    values = _model.residuals(sample, kind=kind)
    if (lone := sample.stats.n == 1).any():
        values[lone[sample.codes]] = np.nan
    return values


def residual_name(kind: Kind) -> str:
    return {"raw": "residual", "rstudent": "studentized deleted residual"}.get(kind, f"{kind} residual")


def residuals(
    y: Response,
    groups: Labels | None = None,
    against: Any = None,
    *,
    kind: Kind = "raw",
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Plot residuals against the fitted values, or against another variable.

    They should form a level band about 0. A funnel shows a spread that follows the mean, and any pattern against
    another variable shows that the model leaves out something that matters.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`. Groups of one have no residual to draw.
    against : array-like or str, optional
        A value for each row, or the name of a column of `data`. Numbers and times make a scatter; text, booleans and
        categoricals make a strip for each category. By default, the group means.
    kind : str
        Any kind that `oneway.residuals` takes.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> runs = {"rate": [5, 7, 6, 9, 12, 10], "power": [1, 1, 1, 2, 2, 2], "shift": ["day", "night", "day"] * 2}
    >>> ow.plot.residuals("rate", "power", against="shift", kind="rstudent", data=runs).get_xlabel()
    'shift'
    """
    sample = as_sample(y, groups, data, nan_policy)
    values = residuals_to_draw(sample, kind)
    if against is None:
        return _against_numbers(ax, sample.stats.mean[sample.codes], values, "fitted value (group mean)", kind)
    column = column_beside(y, against, data, "against")
    name = str(against if is_name(against) else getattr(column, "name", None) or "")
    if (numbers := _as_numbers(column)) is not None:
        _require_one_per_row(numbers, values)
        return _against_numbers(ax, numbers, values, name, kind)
    codes, levels = code_labels(column, "against")
    _require_one_per_row(codes, values)
    if len(levels) == 0:
        raise DataError("against is missing in every row")
    ax = axes_for(ax, row_inches(levels))
    axis = place_groups(ax, levels)
    strip(ax, axis, codes, values)
    (ax.axhline if axis == "x" else ax.axvline)(0, **GUIDE)
    name_axes(ax, *oriented(axis, name, residual_name(kind)))
    return ax


def _as_numbers(column: Any) -> NDArray[Any] | None:
    """Floats or times; None for a variable that is categorical."""
    declared = str(getattr(column, "dtype", getattr(column, "type", ""))).lower()
    first = next((item for item in column if not is_missing(item)), None) if np.iterable(column) else None
    if declared.startswith(("categor", "enum", "dictionary", "bool")) or isinstance(first, bool):
        return None
    if declared.startswith(("date", "timestamp")) or isinstance(first, datetime.date):
        return np.asarray(column, dtype="datetime64[us]")
    try:
        return as_values(column, "against")
    except DataError:
        return None


def _require_one_per_row(against: NDArray[Any], values: Floats) -> None:
    if against.shape != values.shape:
        raise DataError(f"against must hold one value for each of the {len(values):,} rows; got {against.size:,}")


def _against_numbers(ax: "Axes | None", x: NDArray[Any], values: Floats, name: str, kind: Kind) -> Axes:
    ax = axes_for(ax)
    if x.dtype.kind == "M":
        dates = from_extra("matplotlib.dates")
        x, locator = dates.date2num(x), dates.AutoDateLocator(minticks=3, maxticks=7)
        ax.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
    scatter(ax, x, values)
    ax.axhline(0, **GUIDE)
    name_axes(ax, name, residual_name(kind))
    return ax


def run_order(
    y: Response,
    groups: Labels | None = None,
    order: Any = None,
    *,
    kind: Kind = "raw",
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Plot residuals in the order in which the data were collected.

    Long runs on one side of 0, or a trend, show errors that are not independent; `independence` tests for them.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.
    order : array-like or str, optional
        Each row's time or run number, or the name of such a column of `data`. By default, the order of the rows.
    kind : str
        Any kind that `oneway.residuals` takes.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> ax = ow.plot.run_order([1, 3, 10, 14], ["a", "a", "b", "b"], order=[4, 1, 3, 2])
    >>> ax.collections[0].get_offsets().tolist()
    [[1.0, 1.0], [2.0, 2.0], [3.0, -2.0], [4.0, -1.0]]
    """
    sample = as_sample(y, groups, data, nan_policy)
    rows = np.flatnonzero(sample.used)
    if order is not None:
        sample, rows, caveats = in_order(sample, column_beside(y, order, data, "order"), nan_policy)
        warned(caveats)
    values, runs = residuals_to_draw(sample, kind)[rows], np.arange(1.0, len(rows) + 1)
    ax = _against_numbers(ax, runs, values, "order of the rows" if order is None else "order of collection", kind)
    if len(rows) <= _MOST_JOINED:
        ax.plot(runs, values, color=DATA, linewidth=0.6, alpha=0.5)
    ax.locator_params(axis="x", integer=True, nbins=6)
    return ax

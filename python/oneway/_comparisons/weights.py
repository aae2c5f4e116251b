"""The weights of linear combinations, from each way of writing them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from oneway._data.frames import library_of
from oneway._data.labels import as_levels
from oneway._data.values import as_values
from oneway._errors import DataError, listed
from oneway._types import Floats, Levels


def as_weights(weights: Any, levels: Levels) -> tuple[Levels, Floats]:
    """The rows' names, and a matrix with a column for each level."""
    rows = _named_rows(weights)
    if not rows:
        raise DataError("weights is empty; give a weight for each group, or a row of them for each combination")
    matrix = np.array([_as_row(row, levels, f"row {name!r} of the weights") for name, row in rows])
    return as_levels(name for name, _ in rows), matrix


def _named_rows(weights: Any) -> list[tuple[Any, Any]]:
    if library_of(weights) == "pandas":
        return list(weights.iterrows()) if weights.ndim == 2 else [(0, weights)]
    if isinstance(weights, Mapping):
        return list(weights.items()) if any(map(_is_row, weights.values())) else [(0, weights)]
    if not _is_row(weights) or isinstance(weights, set | frozenset):
        raise DataError(f"weights must hold a number for each group, or rows of them; got {weights!r}")
    items = list(np.asarray(weights) if isinstance(weights, np.matrix) else weights)
    return list(enumerate(items if not items or any(map(_is_row, items)) else [items]))


def _is_row(item: Any) -> bool:
    return np.iterable(item) and not isinstance(item, str | bytes)


def _as_row(row: Any, levels: Levels, what: str) -> Floats:
    has_labels = library_of(row) == "pandas" and type(row.index).__name__ != "RangeIndex"
    if has_labels or isinstance(row, Mapping):
        by_level = dict(row.items())
        if len(by_level) < len(row):
            raise DataError(f"{what} names a group twice")
        if unknown := sorted(by_level.keys() - set(levels), key=str):
            raise DataError(f"{what} names {listed(unknown)}, but the groups with observations are {listed(levels)}")
        row = [by_level.get(level, 0) for level in levels]
    values = as_values(row, what)
    if values.shape != levels.shape:
        raise DataError(f"{what} has {values.size} numbers for the {len(levels)} groups {listed(levels)}")
    if not np.isfinite(values).all():
        raise DataError(f"{what} is missing or infinite for group {listed(levels[~np.isfinite(values)])}")
    if not values.any():
        raise DataError(f"{what} is all zero")
    return values

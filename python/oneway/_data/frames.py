"""Columns of any data-frame library, without importing one."""

import numbers
import sys
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from oneway._errors import DataError, listed
from oneway._types import Frame

_BUILT_IN = ("builtins", "numpy")


def library_of(value: object) -> str:
    """The top-level package of the first class in the value's ancestry that is a known frame library, or its own."""
    kind: type = type(value)
    return _library_of_class(kind)


@lru_cache(maxsize=64)
def _library_of_class(kind: type) -> str:
    packages = [ancestor.__module__.partition(".")[0] for ancestor in kind.__mro__]
    return next((name for name in packages if name in ("pandas", "polars", "pyarrow", "numpy")), packages[0])


def as_narwhals(value: object) -> Any:
    """A Narwhals frame or series, or None if the value is neither."""
    if library_of(value) in _BUILT_IN:
        return None
    import narwhals.stable.v2 as nw

    if library_of(value) == "pyarrow":
        arrow = sys.modules["pyarrow"]
        if isinstance(value, arrow.Array):
            value = arrow.chunked_array([value])
        elif isinstance(value, arrow.RecordBatch):
            value = arrow.Table.from_batches([value])
    wrapped = nw.from_native(value, pass_through=True, allow_series=True)
    if isinstance(wrapped, nw.LazyFrame):
        raise DataError("the frame is lazy; collect it first")
    return wrapped if isinstance(wrapped, nw.DataFrame | nw.Series) else None


def columns_of(frame: Frame) -> Mapping[Any, Any] | None:
    """A frame or mapping as columns by name, or None if it is neither."""
    if isinstance(frame, Mapping):
        return frame
    if library_of(frame) == "numpy":
        names = frame.dtype.names
        return {name: frame[name] for name in names} if names else None
    if library_of(frame) == "pandas" and hasattr(frame, "columns"):
        return _Columns(frame.columns.tolist(), frame.__getitem__)
    wrapped = as_narwhals(frame)
    if wrapped is None or not hasattr(wrapped, "columns"):
        return None
    if library_of(frame) in ("polars", "pyarrow"):
        return _Columns(wrapped.columns, wrapped.to_native().__getitem__)
    return _Columns(wrapped.columns, lambda name: wrapped.get_column(name).to_native())


class _Columns(Mapping[Any, Any]):
    """Fetches a column only when it is asked for, so the others may hold anything."""

    def __init__(self, names: list[Any], fetch: Any) -> None:
        self._fetch = fetch
        self._counts: dict[Any, int] = {}
        for name in names:
            self._counts[name] = self._counts.get(name, 0) + 1

    def __getitem__(self, name: Any) -> Any:
        if self._counts[name] > 1:
            raise DataError(f"{self._counts[name]} columns are named {name!r}")
        return self._fetch(name)

    def __iter__(self) -> Any:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)


def is_name(value: object) -> bool:
    return isinstance(value, str | numbers.Integral)


def named_column(columns: Mapping[Any, Any], name: Any) -> Any:
    try:
        return columns[name]
    except KeyError:
        raise DataError(f"there is no column {name!r}; the columns are {listed(columns)}") from None


def select_columns(frame: Frame, columns: Mapping[Any, Any], names: list[Any]) -> Frame:
    """Those of the frame's `columns` that are named. pandas is far quicker to give them all at once."""
    if library_of(frame) == "pandas" and frame.columns.is_unique and all(map(set(columns).__contains__, names)):
        return frame[list(dict.fromkeys(names))]
    return {name: named_column(columns, name) for name in names}

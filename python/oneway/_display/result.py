"""The base of every result: one view, shown as text, HTML, a frame or JSON."""

import dataclasses
import datetime
import importlib
import json
import math
import os
import sys
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from oneway._atomic import write_whole
from oneway._display.render import as_html, as_text
from oneway._display.view import Column, Table, View

FORMAT_VERSION = 1
_FRAME_TYPES = (str, int, float, datetime.date)


def plain(value: Any) -> Any:
    """Strict JSON types. JSON has no NaN or infinity: they become None, "Infinity" and "-Infinity"."""
    if isinstance(value, Result):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind not in "mM":
        is_plain = value.dtype.kind in "iub" or (value.dtype.kind == "f" and np.isfinite(value).all())
        return value.tolist() if is_plain else plain(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if value is None or isinstance(value, str | int | float) else str(value)


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Result:
    """Subclasses are ``@dataclass(frozen=True, repr=False, eq=False)`` and define `_view`."""

    # Properties, worked out when first asked for, that `to_dict` includes beside the fields.
    _derived: ClassVar[tuple[str, ...]] = ()

    def _view(self) -> View:
        raise NotImplementedError

    def _table(self) -> Table:
        """What `to_frame` holds."""
        return self._view().tables[0]

    def _tidy(self) -> Table:
        """Its rows in a table of many such results."""
        return self._table()

    def __post_init__(self) -> None:
        for value in vars(self).values():
            _freeze(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Arrays come back from a pickle or a copy writeable."""
        vars(self).update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        return as_text(self._view())

    def _repr_html_(self) -> str:
        return as_html(self._view())

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and isinstance(other, Result) and self.to_dict() == other.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """The attributes as plain JSON types, after the name of the result and the version of this format."""
        names = [field.name for field in dataclasses.fields(self) if not field.name.startswith("_")]
        attributes = {name: plain(getattr(self, name)) for name in [*names, *self._derived]}
        return {"result": type(self).__name__, "format_version": FORMAT_VERSION} | attributes

    def _json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write `to_dict` as JSON, whole or not at all. `oneway.load` opens it."""
        write_whole(path, self._json())

    def to_frame(self, backend: str | None = None) -> Any:
        """The main table as a data frame of `backend`: "pandas", "polars" or "pyarrow", by default the first found."""
        import narwhals.stable.v2 as nw

        columns = {column.name: _frame_column(column) for column in self._table().columns}
        for name in [backend] if backend else ["pandas", "polars", "pyarrow"]:
            try:
                library = importlib.import_module(name)
            except ImportError:
                continue
            return nw.from_dict(columns, backend=library).to_native()
        raise ImportError(f"to_frame needs {backend or 'pandas, Polars or PyArrow'}; to_dict needs nothing")


def _freeze(value: Any) -> None:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            _freeze(item)


def _frame_column(column: Column) -> Any:
    """Values of one type that every frame can hold. Labels that are not so become text, which keeps them apart.

    So do counts that are too large for a float.
    """
    if isinstance(column.values, np.ndarray) and column.values.dtype != object:
        return column.values.copy()
    items = [
        item.item() if isinstance(item, np.generic) and item.dtype.kind not in "mM" else item for item in column.values
    ]
    kinds = {type(item) for item in items if item is not None}
    largest = max((abs(item) for item in items if isinstance(item, int)), default=0)
    is_huge = largest >= 2**63
    if not column.is_text and largest <= sys.float_info.max and (is_huge or kinds == {int, float}):
        return [None if item is None else float(item) for item in items]
    if kinds == {np.datetime64}:
        return np.array(items, "M8[ns]" if np.array(items).dtype == "M8[ns]" else "M8[us]")
    is_plain = len(kinds) <= 1 and not is_huge and all(issubclass(kind, _FRAME_TYPES) for kind in kinds)
    return items if is_plain else [None if item is None else str(item) for item in items]

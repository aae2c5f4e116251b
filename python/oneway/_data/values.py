"""Responses as float64, with NaN for whatever is missing."""

import decimal
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oneway._data.frames import as_narwhals, library_of
from oneway._errors import DataError
from oneway._types import Floats


def is_missing(value: Any) -> bool:
    """None, NaN, a masked entry, or pandas' NA or NaT."""
    if type(value) in (int, str):
        return False
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, numbers.Number | np.datetime64 | np.timedelta64) and bool(value != value)


def as_values(response: Any, what: str) -> Floats:
    """`response` as an aligned float64 array, which is the array itself if it is one already."""
    if isinstance(response, np.ma.MaskedArray):
        mask = np.ma.getmaskarray(response)
        return np.where(mask, np.nan, as_values(response.filled(0), what))
    if (column := _from_frame_library(response)) is not None:
        response = column
    elif isinstance(response, set | frozenset | str | bytes):
        raise DataError(f"{what} must be a sequence of numbers; got a {type(response).__name__}")
    elif hasattr(response, "__iter__") and not hasattr(response, "__getitem__") and not hasattr(response, "__array__"):
        response = list(response)
    try:
        array = np.asarray(response)
    except ValueError:
        raise DataError(f"the rows of {what} differ in length") from None
    if array.ndim == 0:
        got = repr(response) if response is None or np.isscalar(response) else f"a {type(response).__name__}"
        raise DataError(f"{what} must be a sequence of numbers; got {got}")
    if array.dtype.kind in "fiub":
        return np.require(array, np.float64, "A")
    if array.dtype.kind in "OUST":
        return _from_objects(np.asarray(response, dtype=object), what)
    raise DataError(f"{what} must hold real numbers; it holds {array.dtype}")


def _from_frame_library(response: Any) -> Any:
    """A column or frame that NumPy cannot read by itself, as an array; or None.

    The common columns do without Narwhals, whose time to wrap one adds up over thousands of responses.
    """
    library = library_of(response)
    if library == "narwhals":
        return _from_frame_library(response.to_native())
    if library == "polars" and hasattr(response, "dtype"):
        return response.to_numpy()
    if library == "pyarrow" and hasattr(response, "null_count"):
        # PyArrow turns the nulls of a dictionary-encoded column into values when it hands the column to NumPy.
        is_encoded = hasattr(response.type, "index_type")
        return np.asarray(response.cast(response.type.value_type) if is_encoded else response)
    wrapped = None if library == "pandas" else as_narwhals(response)
    return None if wrapped is None else wrapped.to_numpy()


def _from_objects(items: NDArray[np.object_], what: str) -> Floats:
    flat = items.ravel().tolist()
    kinds = set(map(type, flat))
    if not all(issubclass(kind, numbers.Real | decimal.Decimal | np.bool_ | type(None)) for kind in kinds):
        flat = [None if is_missing(item) else item for item in flat]
        for at, item in enumerate(flat):
            if not isinstance(item, numbers.Real | decimal.Decimal | np.bool_ | None):
                row = at // max(1, items[0:1].size)
                raise DataError(f"{what} must hold numbers, but row {row} (from 0) holds {item!r}")
    try:
        return np.array(flat, dtype=np.float64).reshape(items.shape)
    except OverflowError:
        raise DataError(f"{what} holds a number too large for float64") from None

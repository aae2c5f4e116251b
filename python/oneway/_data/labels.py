"""Labels as codes: 0, 1, … in the order of the levels, and -1 where the label is missing."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oneway._core import labels as core
from oneway._data.frames import as_narwhals, library_of
from oneway._data.values import is_missing
from oneway._errors import DataError
from oneway._machine import thread_count
from oneway._types import Codes, Labels, Levels


def as_levels(labels: Iterable[Any]) -> Levels:
    """Plain Python labels in a one-dimensional array, even if they are tuples."""
    return np.fromiter((label.item() if _has_plain_twin(label) else label for label in labels), dtype=object)


def _has_plain_twin(label: Any) -> bool:
    return isinstance(label, np.generic) and not isinstance(label, np.datetime64 | np.timedelta64)


def sorted_order(labels: Sequence[Any] | Levels) -> list[int]:
    """Positions in sorted order. Labels that cannot be compared go numbers first, then by their text."""
    positions = range(len(labels))
    try:
        return sorted(positions, key=lambda i: labels[i])
    except TypeError:
        keys = [(0, label) if isinstance(label, numbers.Real) else (1, str(label)) for label in labels]
        return sorted(positions, key=keys.__getitem__)


def keep_levels(codes: Codes, levels: Levels, order: Sequence[int] | NDArray[np.intp]) -> tuple[Codes, Levels]:
    """Keep the levels at the positions `order`, in that order. Changes `codes` in place."""
    order = np.asarray(order, dtype=np.intp)
    if len(order) != len(levels) or (np.diff(order) < 0).any():
        mapping = np.full(len(levels), -1, dtype=np.int32)
        mapping[order] = np.arange(len(order))
        core.recode(codes, mapping, thread_count())
    return codes, levels[order]


def code_labels(labels: Labels, what: str) -> tuple[Codes, Levels]:
    """Fresh codes and their levels: a categorical's own order, else sorted. A level may have no row."""
    codes, found, ordered = _distinct(labels, what)
    if ordered and isinstance(found, np.ndarray) and found.dtype.kind == "i":
        return codes, found.astype(object)
    levels = as_levels(found)
    present = [i for i, level in enumerate(levels) if not is_missing(level)]
    return keep_levels(codes, levels, present if ordered else [present[i] for i in sorted_order(levels[present])])


def _distinct(labels: Labels, what: str) -> tuple[Codes, Iterable[Any], bool]:
    """Codes, the labels they stand for, and whether those are in their final order."""
    library = library_of(labels)
    if library == "pandas" and not hasattr(labels, "columns") and not _is_plain_number(labels):
        values = getattr(labels, "array", labels) if labels.dtype.name == "category" else None
        if values is not None:
            return values.codes.astype(np.int32), values.categories, True
        codes, found = labels.factorize()
        return codes.astype(np.int32), found, False
    series = None if library == "pandas" else as_narwhals(labels)
    if series is not None and not hasattr(series, "columns"):
        return _distinct_in_series(series, what)
    if isinstance(labels, np.ma.MaskedArray):
        codes, found, ordered = _distinct(labels.data, what)
        codes[np.ma.getmaskarray(labels)] = -1
        return codes, found, ordered
    return _distinct_in_array(_as_array(labels, what), what)


def _is_plain_number(labels: Any) -> bool:
    return isinstance(labels.dtype, np.dtype) and labels.dtype.kind in "iufb"


def _distinct_in_series(series: Any, what: str) -> tuple[Codes, Iterable[Any], bool]:
    import narwhals.stable.v2 as nw

    if series.dtype.is_numeric() and series.null_count() == 0:
        return _distinct_in_array(series.to_numpy(), what)
    native = series.to_native()
    if library_of(native) == "pyarrow":
        ordered = hasattr(native.type, "index_type")
        encoded = (native if ordered else native.dictionary_encode()).combine_chunks()
        return encoded.indices.cast("int32").fill_null(-1).to_numpy().copy(), encoded.dictionary.to_pylist(), ordered
    # A Polars Categorical has no order of its own; an Enum has.
    ordered = series.dtype == nw.Enum
    found = list(series.dtype.categories) if ordered else series.drop_nulls().unique().to_list()
    if not found:
        return np.full(len(series), -1, dtype=np.int32), [], True
    if ordered or series.dtype == nw.Categorical:
        series = series.cast(nw.String)
    codes = series.replace_strict(found, list(range(len(found))), return_dtype=nw.Int32)
    return codes.fill_null(-1).to_numpy().copy(), found, ordered


def _as_array(labels: Labels, what: str) -> NDArray[Any]:
    if isinstance(labels, str | bytes | set | frozenset | dict) or not hasattr(labels, "__iter__"):
        raise DataError(f"{what} must be a sequence with one label per row; got a {type(labels).__name__}")
    # NumPy would turn [1, "a", nan] into text, and tuples into rows.
    array = np.asarray(labels) if hasattr(labels, "__array__") else np.fromiter(labels, dtype=object)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise DataError(f"{what} must have one label per row; got an array of shape {array.shape}")
    return array


def _distinct_in_array(array: NDArray[Any], what: str) -> tuple[Codes, Iterable[Any], bool]:
    array = np.require(array, requirements="A")
    if array.dtype.kind in "iu" and array.dtype.str[1:] != "u8" and (coded := core.integers(array, thread_count())):
        return coded[0], coded[1], True
    if array.dtype.kind == "f":
        # Adding 0 makes -0.0 and 0.0 one label.
        array = np.add(array, 0, dtype=np.float64 if array.itemsize > 8 else None)
    if array.dtype.kind not in "OT":
        codes, first_rows = core.fixed_width(np.ascontiguousarray(array))
        found = array[first_rows]
        # Widening float32's 0.1 would name the group 0.10000000149.
        return codes, [float(str(x)) for x in found] if array.dtype.kind == "f" else found, False
    try:
        codes, first_rows = core.objects(np.ascontiguousarray(array, dtype=object))
    except TypeError as error:
        # A masked entry that was taken out of its array cannot be hashed.
        if (masked := np.array([label is np.ma.masked for label in array.tolist()])).any():
            return _distinct_in_array(np.where(masked, np.array(None), array), what)
        raise DataError(f"{what} must be strings, numbers or categories: {error}") from None
    return codes, array[first_rows], False

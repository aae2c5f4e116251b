"""The inverse of `plain`: from JSON types back to the types that a dataclass's annotations name."""

import dataclasses
import inspect
import math
from collections.abc import Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from oneway._display.result import FORMAT_VERSION, Result
from oneway._types import Codes, Floats, Ints, Levels

T = TypeVar("T")

_NOT_FINITE = {None: math.nan, "Infinity": math.inf, "-Infinity": -math.inf}
_ARRAYS: dict[Any, type] = {Floats: np.float64, Ints: np.int64, Codes: np.int32, NDArray[np.bool_]: np.bool_}


class Misfit(ValueError):
    """A stored value is not what its place calls for."""


def subclass_named(base: type[T], name: object) -> type[T]:
    """Only classes that are already defined: a file can make nothing be imported or run."""
    kinds = base.__subclasses__()
    for kind in kinds:
        if kind.__name__ == name and not inspect.isabstract(kind):
            return kind
        kinds += kind.__subclasses__()
    raise Misfit(f"this release has no {base.__name__.lower()} of the kind {name!r}")


def revive(kind: Any, value: Any) -> Any:
    """`value` as the annotation `kind`. JSON's null is None where `kind` allows that, and otherwise NaN."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind is Any:
        return _inferred(value)
    if kind == Levels:
        return np.fromiter(map(_label, _expect(list, value)), dtype=object)
    if kind in _ARRAYS:
        return _array(_expect(list, value), _ARRAYS[kind])
    if origin in (Union, UnionType):
        return None if value is None and NoneType in parts else _first_that_fits(parts, value)
    if origin is Literal:
        return _expect(type(parts[0]), value)
    if origin in (dict, Mapping):
        return {key: revive(parts[1], item) for key, item in _expect(dict, value).items()}
    if origin in (tuple, list, Sequence):
        items = _expect(list, value)
        kinds = parts if origin is tuple and parts[-1] is not ... else parts[:1] * len(items)
        if len(kinds) != len(items):
            raise Misfit(f"{len(kinds)} entries were expected, not {len(items)}")
        return (list if origin is list else tuple)(map(revive, kinds, items))
    if dataclasses.is_dataclass(kind):
        return _instance(kind, _expect(dict, value))
    return _real(value) if kind is float else _expect(kind, value)


def _expect(kind: type[T], value: Any) -> T:
    if not isinstance(value, kind):
        raise Misfit(f"{kind.__name__} was expected, not {value!r:.40}")
    return value


def _real(value: Any) -> Any:
    if isinstance(value, int | float):
        return value
    if isinstance(value, list | dict) or value not in _NOT_FINITE:
        raise Misfit(f"a number was expected, not {value!r:.40}")
    return _NOT_FINITE[value]


def _label(value: Any) -> Any:
    if isinstance(value, dict):
        raise Misfit(f"a label was expected, not {value!r:.40}")
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _array(values: list[Any], dtype: type | None) -> NDArray[Any]:
    """Without a `dtype`, the one that holds the values. Counts past 64 bits stay Python's integers."""
    cells = np.array(values, dtype=object)
    kinds = set(map(type, cells.flat))
    if not kinds <= {bool, int, float}:
        cells, kinds = np.frompyfunc(_real, 1, 1)(cells), {float}
    if float in kinds or not kinds:
        if kinds and dtype not in (None, np.float64):
            raise Misfit("whole numbers were expected")
        return cells.astype(dtype or np.float64)
    try:
        return cells.astype(dtype or (np.int64 if int in kinds else np.bool_))
    except OverflowError:
        if dtype is not None:
            raise Misfit("a number is too large") from None
        return cells


def _inferred(value: Any) -> Any:
    """A number or an array of them, as `PerResponse` is; failing that, what JSON gave."""
    try:
        return _array(value, None) if isinstance(value, list) else _real(value)
    except Misfit:
        return value


def _first_that_fits(kinds: tuple[Any, ...], value: Any) -> Any:
    misfits = []
    for kind in kinds:
        try:
            return revive(kind, value)
        except Misfit as misfit:
            misfits.append(misfit)
    raise misfits[0]


@cache
def _annotations(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)


def _instance(kind: Any, stored: dict[str, Any]) -> Any:
    """A field that the file lacks takes its default, so a later release may add one."""
    if issubclass(kind, Result):
        if stored.get("format_version") != FORMAT_VERSION:
            raise Misfit(
                f"its format version is {stored.get('format_version')!r}, and this release reads {FORMAT_VERSION}"
            )
        kind = kind if stored.get("result") == kind.__name__ else subclass_named(kind, stored.get("result"))
    found = {}
    for field in dataclasses.fields(kind):
        if field.name not in stored:
            if field.default is field.default_factory is dataclasses.MISSING:
                raise Misfit(f"{field.name} is missing")
        elif stored[field.name] is not None or field.default is not None:
            try:
                found[field.name] = revive(_annotations(kind)[field.name], stored[field.name])
            except Misfit as misfit:
                raise Misfit(f"{field.name}: {misfit}") from None
    return kind(**found)

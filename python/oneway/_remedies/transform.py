"""Transformations of the response."""

import math
import numbers
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from oneway._data import Sample, column_of
from oneway._data.values import as_values
from oneway._errors import DataError, warn
from oneway._types import Floats, Frame, Response

# Where every y^λ is below this, subtracting 1 costs half of the digits.
_SWAMPED = 1e-8


class _Domain(NamedTuple):
    description: str
    excludes: Callable[[Floats], NDArray[np.bool_]]


_ANY = _Domain("finite values", np.isinf)
_POSITIVE = _Domain("positive values (offset= adds a constant first)", lambda y: y <= 0)
_NOT_NEGATIVE = _Domain("values of 0 or more (offset= adds a constant first)", lambda y: y < 0)
_PROPORTION = _Domain("proportions from 0 to 1", lambda y: (y < 0) | (y > 1))

_NAMED: dict[str, tuple[Callable[[Floats], Floats], _Domain]] = {
    "none": (np.asarray, _ANY),
    "sqrt": (np.sqrt, _NOT_NEGATIVE),
    "freeman-tukey": (lambda y: np.sqrt(y) + np.sqrt(y + 1), _NOT_NEGATIVE),
    "log": (np.log, _POSITIVE),
    "reciprocal": (np.reciprocal, _POSITIVE),
    "reciprocal-sqrt": (lambda y: 1 / np.sqrt(y), _POSITIVE),
    "arcsine": (lambda y: 2 * np.arcsin(np.sqrt(y)), _PROPORTION),
}


def transform(y: Response, how: str | float, *, offset: float = 0, data: Frame | None = None) -> Any:
    """Transform a response, to even out its variance or its skew.

    `suggest_transform` and `boxcox` say which transformation to use; pass their `suggested` as `how`. Conclusions
    then hold on the new scale: a difference of mean logarithms is the logarithm of a ratio. The two reciprocals
    reverse the order of the values, and the others keep it. The result has the input's shape, with NaN where a value
    is missing; a value outside the domain is refused.

    Parameters
    ----------
    y : array-like, str or mapping
        The values, or the name of a column of `data`. A mapping of samples, or what `read` returned, comes back in
        the same form, ready for any analysis.
    how : str or float
        "sqrt" or "freeman-tukey" (√y + √(y + 1)) for counts; "log" (natural), "reciprocal-sqrt" or "reciprocal" as
        the spread grows ever faster with the mean; "arcsine" (2 asin √y) for proportions; or "none". A number is the
        Box-Cox power λ: (y^λ - 1)/λ, and log y at 0.
    offset : float
        Added to `y` first.
    data : data frame or mapping, optional

    Examples
    --------
    >>> ow.transform([1, 4, None, 9], "sqrt")
    array([ 1.,  2., nan,  3.])
    >>> ow.transform([0, 3, 8], 0.5, offset=1)
    array([0., 2., 4.])
    """
    if isinstance(y, Sample):
        return transformed(y, how, offset)
    if isinstance(y, Mapping):
        return {level: _of_values(sample, f"group {level!r}", how, offset) for level, sample in y.items()}
    return _of_values(column_of(y, data, "the response"), "the response", how, offset)


def transformed(sample: Sample, how: str | float, offset: float = 0) -> Sample:
    """The sample on another scale. Rows left out stay out, and a refusal names the row as the sample counts it."""
    return sample._with_values(_apply(np.where(sample.used, sample.values, np.nan).T, how, offset, sample._locate).T)


def _of_values(values: Any, what: str, how: str | float, offset: float) -> Floats:
    return _apply(as_values(values, what), how, offset, lambda flags: f"{_place(flags)} of {what}")


def _apply(values: Floats, how: str | float, offset: float, place: Callable[[NDArray[np.bool_]], str]) -> Floats:
    def refuse(faulty: NDArray[np.bool_], rule: str) -> None:
        if faulty.any():
            raise DataError(f"{name} {rule}, but {place(faulty)} holds {float(values[faulty][0])!r}")

    function, domain = _look_up(how)
    shift = as_finite("offset", offset)
    name = f"the transformation {how!r}" if isinstance(how, str) else f"the Box-Cox power {float(how):g}"
    refuse(np.isinf(values), "needs finite values")
    with np.errstate(all="ignore"):
        shifted = values + shift
        refuse(domain.excludes(shifted), f"needs {domain.description}")
        result = function(shifted)
    refuse(np.isinf(result), "overflows unless the response is rescaled")
    if not isinstance(how, str) and 0 < np.sum(np.abs(1 + float(how) * result) < _SWAMPED) == np.sum(~np.isnan(result)):
        warn(
            f"{name} loses most digits at this scale, where y^λ is nothing beside 1; divide y by a typical value first"
        )
    return result


def as_finite(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool) or not math.isfinite(value):
        raise DataError(f"{name} must be a finite number; got {value!r}")
    return float(value)


def _look_up(how: Any) -> tuple[Callable[[Floats], Floats], _Domain]:
    if isinstance(how, str) and how in _NAMED:
        return _NAMED[how]
    if not isinstance(how, numbers.Real):
        raise DataError(f"the transformation must be a Box-Cox power or one of {', '.join(_NAMED)}; got {how!r}")
    power = as_finite("a Box-Cox power", how)
    return lambda y: np.asarray(special.boxcox(y, power), float), _NOT_NEGATIVE if power > 0 else _POSITIVE


def _place(flags: NDArray[np.bool_]) -> str:
    row, *column = np.unravel_index(np.argmax(flags), flags.shape)
    return f"row {row}{f', column {column[0]}' if column else ''} (from 0)"

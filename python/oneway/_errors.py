"""The package's error and warning, and checks of the arguments that many functions share."""

import math
import numbers
import sys
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).with_name("_"))[:-1]
_NAMES_SHOWN = 5


class DataError(ValueError):
    """The data or the request cannot be used. The message names the cause."""

    __module__ = "oneway"


class DataWarning(UserWarning):
    """The answer is defined, but something in the data makes it suspect."""

    __module__ = "oneway"


def warn(message: str) -> None:
    """Issue a `DataWarning` that points at the caller's line, outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


def listed(names: Iterable[object]) -> str:
    """The first few names, quoted, for a message."""
    every = list(names)
    shown = ", ".join(repr(name) for name in every[:_NAMES_SHOWN])
    return shown if len(every) <= _NAMES_SHOWN else f"{shown} and {len(every) - _NAMES_SHOWN:,} more"


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise DataError(f"{name} must be one of {', '.join(choices)}; got {value!r}")


def require_probability(name: str, value: object) -> None:
    if not isinstance(value, numbers.Real) or not 0 < float(value) < 1:
        raise DataError(f"{name} must lie strictly between 0 and 1; got {value!r}")


def as_count(name: str, value: object, minimum: int = 1) -> int:
    """A whole number that fits 63 bits, which may be written as a float such as 1e7."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and minimum <= value < 2**63:  # type: ignore[operator]
        count = math.floor(value)
        if count == value:
            return int(count)
    raise DataError(f"{name} must be a whole number from {minimum} to 2**63 - 1; got {value!r}")

"""The studentized range and the maximum F ratio: the ranges of k means and of k log variances."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oneway._core import tails as core
from oneway._errors import DataError
from oneway._machine import thread_count
from oneway._types import Floats

# Making a tail tabulates it for its k, which costs as much as some hundreds of values.
_range_tail = lru_cache(maxsize=256)(core.studentized_range)

_RULES: dict[str, tuple[str, Callable[[Floats], Any]]] = {
    "x": ("be a number", lambda x: np.False_),
    "p": ("lie from 0 to 1", lambda p: (p < 0) | (p > 1)),
    "k": ("be 2 or more, and finite", lambda k: (k < 2) | np.isinf(k)),
    "df": ("be positive", lambda df: df <= 0),
}


def _checked(name: str, argument: ArrayLike) -> Floats:
    rule, is_broken = _RULES[name]
    values = np.asarray(argument)
    if values.dtype.kind not in "fiub":
        try:
            values = np.array([value + 0.0 for value in values.ravel().tolist()], float).reshape(values.shape)
        except (TypeError, OverflowError):
            raise DataError(f"{name} must hold real numbers; got {argument!r}") from None
    if (broken := is_broken(values)).any():
        raise DataError(f"{name} must {rule}; got {values[broken][0]:g}")
    return values.astype(float)


def _for_each_k(evaluate: Callable[[Floats, float, Floats], Floats], **arguments: ArrayLike) -> Any:
    arrays = [_checked(name, argument) for name, argument in arguments.items()]
    try:
        values, k, df = np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise DataError(f"the shapes of {', '.join(arguments)} do not broadcast: {shapes}") from None
    results = np.full(values.shape, np.nan)
    for groups in np.unique(arrays[1][~np.isnan(arrays[1])]):
        chosen = k == groups
        results[chosen] = evaluate(values[chosen], float(groups), df[chosen])
    return results[()]


class _Range(ABC):
    """The arguments of each method broadcast against each other, and NaN gives NaN."""

    @abstractmethod
    def _probability(self, x: Floats, k: float, df: Floats, upper: bool) -> Floats: ...

    @abstractmethod
    def _quantile(self, p: Floats, k: float, df: Floats, upper: bool) -> Floats: ...

    def sf(self, x: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The probability of a value above `x`, which is the p-value of `x`."""
        return _for_each_k(partial(self._probability, upper=True), x=x, k=k, df=df)

    def cdf(self, x: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The probability of a value of at most `x`."""
        return _for_each_k(partial(self._probability, upper=False), x=x, k=k, df=df)

    def isf(self, p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The value that is exceeded with probability `p`, which is the critical value at level `p`."""
        return _for_each_k(partial(self._from_smaller_tail, upper=True), p=p, k=k, df=df)

    def ppf(self, p: ArrayLike, k: ArrayLike, df: ArrayLike) -> Any:
        """The value with probability `p` below it."""
        return _for_each_k(partial(self._from_smaller_tail, upper=False), p=p, k=k, df=df)

    def _from_smaller_tail(self, p: Floats, k: float, df: Floats, upper: bool) -> Floats:
        x, is_large = np.empty_like(p), p > 0.5
        for chosen, tail, side in ((~is_large, p, upper), (is_large, 1 - p, not upper)):
            if chosen.any():
                x[chosen] = self._quantile(tail[chosen], k, df[chosen], side)
        return x


class StudentizedRange(_Range):
    """The range of `k` normal means over their standard error, which is estimated on `df` degrees of freedom.

    Use it for Tukey's and Games and Howell's comparisons: `isf` is the q of the printed tables, and `sf` of √2·|t| is
    a pair's adjusted p-value. `df` is any positive number, or infinity. Arguments broadcast, and both tails are right
    to a relative 1e-7 down to 1e-100.

    Examples
    --------
    >>> q = ow.distributions.studentized_range
    >>> q.isf([0.05, 0.01], 4, 16).round(3)
    array([4.046, 5.192])
    >>> print(f"{q.sf(30, 5, 1000):.5g}")
    9.353e-82
    """

    def _probability(self, x: Floats, k: float, df: Floats, upper: bool) -> Floats:
        return _range_tail(k, upper).probability(x, df, thread_count())

    def _quantile(self, p: Floats, k: float, df: Floats, upper: bool) -> Floats:
        return _range_tail(k, upper).quantile(p, df, thread_count())


class MaxFRatio(_Range):
    """Hartley's ratio of the largest to the smallest of `k` sample variances, each on `df` degrees of freedom.

    Use it to judge the variances of equal groups of normal data: a ratio above ``isf(alpha, k, n - 1)`` is evidence
    that they differ. `df` is any positive number; at infinity the ratio is 1. Arguments broadcast, and both tails are
    right to a relative 1e-7 down to 1e-100.

    Examples
    --------
    >>> ow.distributions.max_f_ratio.isf(0.05, [3, 4], [4, 7]).round(2)
    array([15.46,  8.44])
    """

    def _probability(self, x: Floats, k: float, df: Floats, upper: bool) -> Floats:
        log_x = np.where(np.isinf(df) & (x >= 1), np.inf, np.log(np.maximum(x, 1)))
        return core.log_variance_ratio(k, upper).probability(log_x, df, thread_count())

    def _quantile(self, p: Floats, k: float, df: Floats, upper: bool) -> Floats:
        at_one = np.where(np.isinf(df) & ~np.isnan(p), float(upper), p)
        return np.exp(core.log_variance_ratio(k, upper).quantile(at_one, df, thread_count()))


studentized_range = StudentizedRange()
max_f_ratio = MaxFRatio()

"""What all estimates share: the pooled error, t ratios, their intervals and their table."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from oneway._data import GroupStats
from oneway._data.stats import standardised
from oneway._display import Column, Result, p_value
from oneway._errors import warn
from oneway._types import Floats
from oneway.distributions._f import f_isf, f_sf

_ROUNDING = 2 * np.finfo(float).eps


class PooledError(NamedTuple):
    """The root of the mean square within groups. Unlike the mean square, it neither overflows nor underflows."""

    sd: float
    df: int


def pooled_error(stats: GroupStats) -> PooledError:
    units = standardised(stats)
    if units.pooled_variance == 0:
        warn("the response is constant within every group, so each statistic is infinite or undefined")
    return PooledError(units.scale * math.sqrt(units.pooled_variance), units.df_within)


def mean_differences(stats: GroupStats, first: ArrayLike, second: ArrayLike) -> Floats:
    """The mean of each group numbered in `second` less that of `first`, with the digits that an offset would hide."""
    first, second = np.asarray(first), np.asarray(second)
    return np.asarray((stats.mean[second] - stats.mean[first]) + (stats.mean_low[second] - stats.mean_low[first]))


def without_noise(estimate: Floats, se: Floats, size: ArrayLike) -> Floats:
    """An estimate with no error that is only the rounding of terms of this `size` is 0, not infinitely significant."""
    return np.where((se == 0) & (np.abs(estimate) <= np.multiply(_ROUNDING, size)), 0.0, estimate)


def t_ratio(estimate: Floats, se: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return estimate / se


def t_pvalue(t: Floats, df: float) -> Floats:
    """Two-sided."""
    with np.errstate(over="ignore"):
        return f_sf(t * t, 1, df)


def t_multiplier(alpha: float, df: float) -> float:
    """The |t| that is exceeded with probability alpha."""
    return math.sqrt(f_isf(alpha, 1, df))


def mean_margins(stats: GroupStats, confidence_level: float, *, pooled: bool) -> Floats:
    """Half the t interval of each mean, from the pooled variance or from the group's own (NaN for a group of one)."""
    sd, df = pooled_error(stats) if pooled else (stats.sd, np.maximum(stats.n - 1, 1))
    return np.asarray(np.sqrt(f_isf(1 - confidence_level, 1, df) / stats.n) * sd)


@dataclass(frozen=True, repr=False, eq=False)
class Estimates(Result):
    """Rows that each hold an estimate, its interval, and the test that it is zero."""

    estimate: Floats
    se: Floats
    low: Floats
    high: Floats
    statistic: Floats
    pvalue: Floats
    confidence_level: float
    n_missing: int

    def _columns(self) -> list[Column]:
        numbers = [Column(name, getattr(self, name)) for name in ("estimate", "se", "low", "high", "statistic")]
        return [*numbers, Column("pvalue", self.pvalue, p_value)]


def estimate_fields(estimate: Floats, se: Floats, multiplier: ArrayLike, pvalue: Floats) -> dict[str, Any]:
    """The columns of an `Estimates`."""
    with np.errstate(over="ignore", invalid="ignore"):
        margin = np.multiply(multiplier, se)
        limits = {"low": estimate - margin, "high": estimate + margin}
    return {"estimate": estimate, "se": se, "statistic": t_ratio(estimate, se), "pvalue": pvalue} | limits

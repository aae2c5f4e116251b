"""What the ordered values show: the numbers behind box plots and normal quantile plots."""

from typing import NamedTuple

import numpy as np
from scipy import special

from oneway._core.order import sorted_rows
from oneway._machine import thread_count
from oneway._types import Codes, Floats, Ints

_WHISKER_REACH = 1.5


class Box(NamedTuple):
    """The quartiles, between the farthest values that lie within 1.5 interquartile ranges of them."""

    low: float
    first_quartile: float
    median: float
    third_quartile: float
    high: float


def rows_by_group(codes: Codes) -> Ints:
    """The rows, a group at a time, each group's in their own order."""
    return sorted_rows(codes.astype(float), thread_count())


def sorted_by_group(values: Floats, codes: Codes, groups: int) -> list[Floats]:
    """Each group's values in rising order, without those that are not finite."""
    kept = np.isfinite(values) & (codes >= 0)
    values, codes = values[kept], codes[kept]
    ends = np.cumsum(np.bincount(codes, minlength=groups))
    return [np.sort(part) for part in np.split(values[rows_by_group(codes)], ends[:-1])]


def box_of(ordered: Floats) -> Box:
    first, median, third = np.quantile(ordered, [0.25, 0.5, 0.75]).tolist()
    reach = _WHISKER_REACH * (third - first)
    low = ordered[np.searchsorted(ordered, first - reach)]
    high = ordered[np.searchsorted(ordered, third + reach, side="right") - 1]
    return Box(min(float(low), first), first, median, third, max(float(high), third))


def normal_scores(n: int) -> Floats:
    """Blom's approximation to the expected values of an ordered standard normal sample. Exactly symmetric."""
    lower = special.ndtri((np.arange(n // 2) + 5 / 8) / (n + 1 / 4))
    return np.concatenate([lower, np.zeros(n % 2), -lower[::-1]])


def normal_limits(ranks: Ints, n: int, confidence_level: float) -> tuple[Floats, Floats]:
    """The central range of the value at each of these ranks, from 1, in a standard normal sample of n."""
    tail = (1 - confidence_level) / 2
    both_ways = np.array([ranks, n + 1 - ranks], dtype=float)
    low, mirrored = np.asarray(special.ndtri(special.betaincinv(both_ways, both_ways[::-1], tail)))
    return low, -mirrored

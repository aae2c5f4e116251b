"""A long column whose groups are numbered without gaps, which the core can read in place of fresh codes."""

from dataclasses import dataclass

import numpy as np

from oneway._core import summary as core
from oneway._data.stats import GroupStats, from_core
from oneway._machine import thread_count
from oneway._types import Floats, Frame, Ints, Labels, NanPolicy, Response, Summary

_LEAST_ROWS = 1_000_000
# With more groups, the one for strays would change how rows are chunked, and so the last bits.
_MOST_GROUPS = 255


@dataclass(frozen=True, eq=False)
class Numbered:
    """The caller's own arrays, and the first group's label. `summary` ends with an empty group for stray labels."""

    values: Floats
    labels: tuple[Ints, int]
    summary: Summary
    stats: GroupStats


def as_numbered(y: Response, groups: Labels | None, data: Frame | None, nan_policy: NanPolicy) -> Numbered | None:
    """None for any other data and for any fault, which `Sample` then takes or names."""
    if data is not None or nan_policy != "omit" or type(y) is not np.ndarray or type(groups) is not np.ndarray:
        return None
    is_plain = y.dtype == np.float64 and groups.dtype == np.int64 and y.flags.aligned and groups.flags.aligned
    if not (is_plain and y.shape == groups.shape == (y.size,) and y.size >= _LEAST_ROWS and groups.flags.contiguous):
        return None
    # The levels are guessed from a few rows, at a step that few periodic designs share.
    levels = np.unique(groups[:: len(groups) >> 13 | 1])
    first = int(levels[0])
    if not 2 <= len(levels) == int(levels[-1]) - first + 1 <= _MOST_GROUPS:
        return None
    n, mean, mean_low, variance, sd = summary = core.summarise_numbered(
        y, (groups, first), len(levels) + 1, thread_count()
    )
    if n[-1] > 0 or n[:-1].min() < 2 or np.isinf(mean).any():
        return None
    known = n[:-1], mean[:-1], mean_low[:-1], variance[:-1], sd[:-1]
    return Numbered(y, (groups, first), summary, from_core(known, levels.astype(object), len(y) - int(n.sum()), None))

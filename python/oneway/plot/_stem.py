"""The stem-and-leaf display."""

import itertools
import math
from decimal import Decimal

import numpy as np

from oneway._data import as_sample, column_of, group_stats
from oneway._data.frames import columns_of
from oneway._data.values import as_values
from oneway._display import number
from oneway._types import Floats, Frame, Ints, Labels, NanPolicy, Response
from oneway.plot._residuals import residuals_to_draw

_MOST_LINES, _LEAST_LINES = 20, 8
_MOST_LEAVES = 60
_MOST_LISTED = 5
# Tukey's outer fences, in interquartile ranges.
_FAR = 3
_DIGITS = 15
_LEAST_EXPONENT = -307


def stem_and_leaf(
    y: Response, groups: Labels | None = None, *, data: Frame | None = None, nan_policy: NanPolicy = "omit"
) -> str:
    """Write a stem-and-leaf display of the residuals, or of one vector of values. It needs no Matplotlib.

    It is a histogram on its side that keeps the digits: each value, rounded, is a stem and one leaf. Values more than
    three interquartile ranges beyond the quartiles are listed apart, so that they do not squeeze the rest. In a large
    sample each leaf stands for several values, and the key says how many.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`, for its raw residuals; or a single vector or column, without `groups`.

    Examples
    --------
    >>> print(ow.plot.stem_and_leaf([12, 15, 21, 23, 23, 28, 34, 36, 47, 52, 240]))
    1 | 25
    2 | 1338
    3 | 46
    4 | 7
    5 | 2
    high: 240
    Key: 1 | 2 is 12.
    """
    ordered = np.sort(_values(y, groups, data, nan_policy))
    first, third = np.quantile(ordered, [0.25, 0.75]).tolist()
    reach = _FAR * (third - first) or math.inf
    low, high = ordered[ordered < first - reach], ordered[ordered > third + reach]
    body = ordered[len(low) : len(ordered) - len(high)]

    exponent, width, units = _scale(body)
    lines = _line_of(units, width)
    parts = np.split(units, np.searchsorted(lines, np.arange(lines[0], lines[-1]) + 1))
    step = math.ceil(max(map(len, parts)) / _MOST_LEAVES)
    stems = [
        f"{'-' * (line < 0)}{(~line if line < 0 else line) * width // 10}" for line in range(lines[0], lines[-1] + 1)
    ]
    leaves = ["".join(map(str, np.sort(np.abs(part) % 10)[::step])) for part in parts]
    rows = [f"{stem:>{max(map(len, stems))}} | {row}".rstrip() for stem, row in zip(stems, leaves, strict=True)]
    example = Decimal(12).scaleb(exponent)
    key = f"Key: 1 | 2 is {example:{'f' if abs(exponent) < 7 else 'e'}}"
    key += f"; a leaf stands for up to {step:,} values." if step > 1 else "."
    return "\n".join([*_listed("low", low), *rows, *_listed("high", high[::-1]), key])


def _values(y: Response, groups: Labels | None, data: Frame | None, nan_policy: NanPolicy) -> Floats:
    if groups is None and _is_vector(column := column_of(y, data, "the response")):
        # As a single group, the vector gets the checks that all data gets.
        group_stats([values := as_values(column, "the response")], nan_policy=nan_policy)
    else:
        values = residuals_to_draw(as_sample(y, groups, data, nan_policy), "raw")
    return values[np.isfinite(values)]


def _is_vector(y: Response) -> bool:
    if columns_of(y) is not None or not hasattr(y, "__len__"):
        return False
    return not any(hasattr(item, "__len__") and not isinstance(item, str) for item in itertools.islice(y, 1))


def _scale(ordered: Floats) -> tuple[int, int, Ints]:
    """The finest display that is short enough: the leaves' power of ten, digits to a line, and the values in leaves."""
    most = min(max(round(2 * math.sqrt(len(ordered))), _LEAST_LINES), _MOST_LINES)
    ends = ordered[[0, -1]]
    size = float(np.abs(ends).max()) or 1.0
    half_span = float(ends[1] / 2 - ends[0] / 2)
    finest = math.log10(half_span) - 2 if half_span else math.log10(size) - 1
    start = max(math.floor(finest), math.ceil(math.log10(size)) - _DIGITS, _LEAST_EXPONENT)
    is_whole = bool((ordered == np.rint(ordered)).all())

    def in_leaves(values: Floats, exponent: int) -> Ints:
        return np.rint(values / 10.0**exponent).astype(np.int64)

    exponent, width = next(
        (exponent, width)
        for exponent in itertools.count(max(start, 0) if is_whole else start)
        for width in ((1, 2, 5, 10) if is_whole and exponent == 0 else (2, 5, 10))
        if np.ptp(_line_of(in_leaves(ends, exponent), width)) < most
    )
    return exponent, width, in_leaves(ordered, exponent)


def _line_of(units: Ints, width: int) -> Ints:
    """Lines count up from 0 and down from -1, so that -3 is on the stem -0."""
    return np.where(units < 0, ~(-units // width), units // width)


def _listed(side: str, farthest_first: Floats) -> list[str]:
    if len(farthest_first) == 0:
        return []
    more = len(farthest_first) - _MOST_LISTED
    return [f"{side}: {', '.join(map(number, farthest_first[:_MOST_LISTED]))}{f' and {more:,} more' * (more > 0)}"]

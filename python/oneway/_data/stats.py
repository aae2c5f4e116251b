"""Sizes, means and variances by group."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from oneway._core import summary as core
from oneway._data.labels import as_levels, sorted_order
from oneway._data.values import as_values
from oneway._display import Column, Result, Table, View, missing_note
from oneway._errors import DataError, listed, warn
from oneway._types import Floats, Ints, Levels, PerResponse, Summary

# The summary of a group without observations.
_EMPTY = (0, np.nan, 0.0, np.nan, np.nan)


class Standardised(NamedTuple):
    """One response's groups in units that no offset or scale can spoil: y = centre + scale * value."""

    n: Floats
    mean: Floats
    variance: Floats
    centre: float
    scale: float

    @property
    def df_within(self) -> int:
        return int(self.n.sum()) - len(self.n)

    @property
    def pooled_variance(self) -> float:
        return float(np.nansum((self.n - 1) * self.variance)) / self.df_within


@dataclass(frozen=True, repr=False, eq=False)
class GroupStats(Result):
    """Size, mean and variance of each group: all that most analyses need.

    Make one with `group_stats` or `GroupStats.from_summary`. ``a + b`` merges two by level, as if their rows had
    been summarised together. With many responses each array has a row per group and a column per response.

    Attributes
    ----------
    levels : ndarray
        The groups' labels.
    n, mean, variance, sd : ndarray
        The variance divides by n - 1, and is NaN for a group of one.
    mean_low : ndarray
        What float64 could not hold of each mean. It keeps differences of means right under a large offset.
    n_missing : int or ndarray
        Rows left out.
    responses : ndarray or None
        The responses' names, when there are many.
    """

    levels: Levels
    n: Ints
    mean: Floats
    variance: Floats
    sd: Floats
    mean_low: Floats
    n_missing: PerResponse = 0
    responses: Levels | None = None

    @classmethod
    def from_summary(
        cls, *, n: ArrayLike, mean: ArrayLike, sd: ArrayLike, levels: Iterable[Any] | None = None
    ) -> "GroupStats":
        """Enter a published table. One `n` or `sd` serves for all groups; `levels` default to 0, 1, ….

        Examples
        --------
        >>> table = ow.GroupStats.from_summary(n=5, mean=[551.2, 587.4, 625.4, 707.0], sd=[20.0, 16.7, 20.5, 15.2])
        >>> round(ow.anova(table).statistic)
        67
        """
        means, sizes, sds = (as_values(np.atleast_1d(x), name) for name, x in {"mean": mean, "n": n, "sd": sd}.items())
        names = as_levels(range(len(means)) if levels is None else levels)
        if means.ndim != 1 or {sizes.shape, sds.shape} - {means.shape, (1,)} or len(names) != len(means):
            raise DataError("n, mean, sd and levels must each have one entry per group")
        if len(set(names)) != len(names):
            raise DataError(f"levels must differ from each other; got {listed(names)}")
        sizes, sds = np.broadcast_to(sizes, means.shape), np.where(sizes == 1, np.nan, sds * np.ones_like(means))
        rules = {
            "n must be a whole number, 1 or more": (sizes >= 1) & (sizes < 2**53) & (sizes == np.floor(sizes)),
            "n must add up to less than 2**62": np.cumsum(sizes) < 2**62,
            "mean must be finite": np.isfinite(means),
            "sd must be finite and not negative": (sizes == 1) | (np.isfinite(sds) & (sds >= 0)),
        }
        for rule, holds in rules.items():
            if not holds.all():
                raise DataError(f"{rule}; see group {listed(names[~holds])}")
        with np.errstate(over="ignore", under="ignore"):
            return cls(names, sizes.astype(np.int64), means.copy(), sds**2, sds, np.zeros_like(means))

    def __add__(self, other: "GroupStats") -> "GroupStats":
        if not isinstance(other, GroupStats):
            return NotImplemented
        if not np.array_equal(np.asarray(self.responses), np.asarray(other.responses)):
            raise DataError("summaries of different responses cannot be merged")
        levels = as_levels(dict.fromkeys([*self.levels, *other.levels]))
        if twins := [text for text, count in Counter(map(str, levels)).items() if count > 1]:
            warn(
                f"groups written {listed(twins)} have labels of two types, such as a date and text, and are kept apart"
            )
        if all(sorted_order(part.levels) == list(range(len(part.levels))) for part in (self, other)):
            levels = levels[sorted_order(levels)]
        merged = core.merge(_spread(self, levels), _spread(other, levels))
        return from_core(merged, levels, self.n_missing + other.n_missing, self.responses)

    def __radd__(self, other: int) -> "GroupStats":
        """Lets `sum` start from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def _view(self) -> View:
        names = [Column.of_labels("group", np.tile(self.levels, self.n.size // len(self.levels)))]
        if self.responses is not None:
            names.insert(0, Column.of_labels("response", np.repeat(self.responses, len(self.levels))))
        numbers = [Column(name, getattr(self, name).T.ravel()) for name in ("n", "mean", "sd", "variance")]
        return View("Groups", [Table(names + numbers)], missing_note(self.n_missing))


def to_core(stats: GroupStats) -> Summary:
    return (
        stats.n.T.ravel(),
        stats.mean.T.ravel(),
        stats.mean_low.T.ravel(),
        stats.variance.T.ravel(),
        stats.sd.T.ravel(),
    )


def from_core(summary: Summary, levels: Levels, n_missing: PerResponse, responses: Levels | None) -> GroupStats:
    shape = (len(levels),) if responses is None else (len(responses), len(levels))
    n, mean, mean_low, variance, sd = summary
    floats = [column.reshape(shape).T for column in (mean, variance, sd, mean_low)]
    return GroupStats(levels, n.reshape(shape).T, floats[0], floats[1], floats[2], floats[3], n_missing, responses)


def _spread(stats: GroupStats, levels: Levels) -> Any:
    """The summary laid out over `levels`, which include its own."""
    place = {level: i for i, level in enumerate(levels)}
    places = [place[level] for level in stats.levels]
    columns = []
    for column, empty in zip(to_core(stats), _EMPTY, strict=True):
        wide = np.full((1 if stats.responses is None else len(stats.responses), len(levels)), empty)
        wide[:, places] = column.reshape(len(wide), len(places))
        columns.append(wide.ravel())
    return tuple(columns)


def standardised(stats: GroupStats) -> Standardised:
    """Work in these units wherever means are subtracted or variances multiplied."""
    base = int(np.argmax(stats.n))
    offsets = (stats.mean - stats.mean[base]) + (stats.mean_low - stats.mean_low[base])
    size = float(np.nan_to_num(stats.sd).max()) or float(np.abs(offsets).max()) or 1.0
    scale = math.ldexp(0.5, math.frexp(size)[1])
    return Standardised(stats.n.astype(float), offsets / scale, (stats.sd / scale) ** 2, float(stats.mean[base]), scale)


def sums_of_squares(stats: GroupStats) -> tuple[PerResponse, PerResponse, PerResponse]:
    """Between groups, within groups, and their ratio, which is right even where the two overflow."""
    table = core.sums_of_squares(to_core(stats), len(stats.levels))
    between, within, ratio = table[:, 0] if stats.responses is None else table
    return between, within, ratio

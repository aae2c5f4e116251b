"""The table of pairwise comparisons."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from oneway._comparisons import procedures
from oneway._comparisons.letters import compact_letters
from oneway._comparisons.procedures import Family, Procedure
from oneway._data import GroupStats
from oneway._data.labels import as_levels
from oneway._display import Column, Table, View, missing_note, number, percent, plural
from oneway._model.inference import Estimates
from oneway._types import Floats, Ints, Levels

PROCEDURE_NAMES = {
    "t": "t intervals",
    "lsd": "Fisher's least significant difference",
    "bonferroni": "Bonferroni",
    "holm": "Holm",
    "tukey": "Tukey-Kramer",
    "scheffe": "Scheffé",
    "games-howell": "Games-Howell",
    "dunnett": "Dunnett",
    "dunn": "Dunn's test on mean ranks",
    "permutation": "permutation of the largest |t|",
}
_UNPOOLED = ("games-howell", "dunn")


def coverage_note(method: str, confidence_level: float, multiplier: float | None, df: float | None) -> str:
    """What the intervals and p-values promise. `multiplier` and `df` are None where no one value describes them."""
    level = percent(confidence_level)
    if method in ("t", "lsd"):
        promise = f"Each interval holds by itself at {level}; the p-values are not adjusted"
    elif method in ("holm", "dunn"):
        promise = f"The p-values are adjusted by Holm's method; the intervals are Bonferroni's, jointly at {level}"
    else:
        promise = f"The intervals hold jointly at {level}, and the p-values are adjusted"
    details = "" if multiplier is None else f" (multiplier {number(multiplier)}{f', {df:,.0f} df' if df else ''})"
    return f"{promise}{details}."


@dataclass(frozen=True, repr=False, eq=False)
class Pairwise(Estimates):
    """A row for each pair of groups.

    Attributes
    ----------
    first, second : ndarray
        The levels compared: (1, 2), (1, 3), …, (2, 3), …, or the control and each other level.
    estimate, se, low, high, multiplier : ndarray
        The second mean less the first (mean ranks for Dunn's test), and the interval ``estimate ± multiplier * se``.
    statistic, df, pvalue : ndarray
        ``estimate / se``, its degrees of freedom, and its two-sided p-value as adjusted by `method`.
    letters : ndarray or None
        A string for each of `levels`. Two groups share a character unless their `pvalue` is below
        ``1 - confidence_level``; the highest mean has "a". None when only the pairs with a control were compared.
    lsd, hsd : float or None
        Fisher's least and Tukey's honestly significant difference, for groups of one size with a pooled variance.
    groups : GroupStats
        What was compared: the groups, or their ranks for Dunn's test.
    method : str
        The method used; for ``best``, the one that it chose.
    seed, n_resamples : int or None
        Of the permutation method. Passing `seed` as ``rng`` repeats the result.
    """

    first: Levels
    second: Levels
    multiplier: Floats
    df: Floats
    method: str
    groups: GroupStats
    seed: int | None = None
    n_resamples: int | None = None

    _derived: ClassVar[tuple[str, ...]] = ("levels", "letters", "lsd", "hsd")

    @property
    def levels(self) -> Levels:
        return self.groups.levels

    @cached_property
    def letters(self) -> Levels | None:
        k = len(self.levels)
        if len(self.pvalue) < k * (k - 1) // 2:
            return None
        differ = np.zeros((k, k), bool)
        differ[np.triu_indices(k, 1)] = self.pvalue < 1 - self.confidence_level
        order = np.lexsort((-self.groups.mean_low, -self.groups.mean))
        letters = as_levels(compact_letters(~(differ | differ.T)[np.ix_(order, order)]))[np.argsort(order)]
        letters.flags.writeable = False
        return letters

    @property
    def lsd(self) -> float | None:
        return self._significant_difference(procedures.unadjusted)

    @property
    def hsd(self) -> float | None:
        return self._significant_difference(procedures.tukey)

    def _significant_difference(self, procedure: Callable[[Family], Procedure]) -> float | None:
        if self.method in _UNPOOLED or np.ptp(self.groups.n) > 0:
            return None
        family = Family(len(self.se), len(self.levels), self.df[0], 1 - self.confidence_level)
        return float(procedure(family).multiplier) * float(self.se[0])

    def _strongest(self, count: int) -> Ints:
        """The rows of the `count` smallest p-values, in their own order. Statistics part those that underflow."""
        return np.sort(np.lexsort((-np.abs(self.statistic), self.pvalue))[:count])

    def _view(self) -> View:
        own_df = [Column("df", self.df)] if self.method == "games-howell" else []
        tables = [Table([*self._pair_columns(), *own_df]), self._group_table()]
        return View(f"Pairwise comparisons: {PROCEDURE_NAMES[self.method]}", tables, self._notes())

    def _table(self) -> Table:
        return Table([*self._pair_columns(), Column("df", self.df), Column("multiplier", self.multiplier)])

    def _pair_columns(self) -> list[Column]:
        return [Column.of_labels("first", self.first), Column.of_labels("second", self.second), *self._columns()]

    def _group_table(self) -> Table:
        mean = Column("mean_rank" if self.method == "dunn" else "mean", self.groups.mean)
        letters = [] if self.letters is None else [Column.of_labels("letters", self.letters)]
        columns = [Column.of_labels("group", self.levels), Column("n", self.groups.n), mean, *letters]
        return Table(columns, most_rows=200)

    def _notes(self) -> list[str]:
        multiplier = None if self.method == "games-howell" else self.multiplier[0]
        df = None if self.method == "permutation" or math.isinf(self.df[0]) else self.df[0]
        notes = [
            "Each estimate is second minus first.",
            coverage_note(self.method, self.confidence_level, multiplier, df),
        ]
        if self.letters is not None:
            notes.append("Groups that share a letter are not shown to differ.")
        if self.method in ("lsd", "tukey") and self.lsd is not None:
            notes.append(f"Least significant difference {number(self.lsd)}; honestly significant {number(self.hsd)}.")
        if self.n_resamples is not None:
            notes.append(f"{plural(self.n_resamples, 'resample')}, seed {self.seed}.")
        if undefined := int(np.isnan(self.pvalue).sum()):
            notes.append(f"{plural(undefined, 'pair')} could not be tested.")
        return notes + missing_note(self.n_missing)

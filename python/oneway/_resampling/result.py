"""The result of a permutation test."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from oneway._display import Column, Result, Table, View, missing_note, number, p_value, percent, plural
from oneway._errors import listed
from oneway._types import Floats, Levels, PerResponse

STATISTIC_NAMES = {"f": "F", "welch": "Welch's F", "kruskal": "Kruskal-Wallis H", "brown-forsythe": "Brown-Forsythe F"}


@dataclass(frozen=True, repr=False, eq=False)
class PermutationTest(Result):
    """A permutation p-value. With many responses, each number is an array with one entry per response.

    Attributes
    ----------
    statistic, pvalue
        The observed statistic, and the chance that an arrangement of the labels gives one at least as large.
    count, n_resamples
        How many arrangements reached the observed statistic, and how many there were or were drawn. Splitting
        counts none: its `count` is None.
    method, statistic_name : str
        The method that ran, which is never "auto", and the statistic.
    seed : int or None
        Pass it as `rng` to repeat a sampled result.
    low, high
        The interval, at `confidence_level`, in which the exact p-value lies; None if `pvalue` is exact.
    pvalue_fwer, pvalue_fdr : ndarray or None
        With many responses: adjusted by Westfall and Young's step-down method, and by Benjamini and Hochberg's.
    df : tuple or None
        For the F statistic of one response without blocks: those of the F distribution that it has for normal errors.
    null_distribution : ndarray or None
        With `keep_null`, each arrangement's statistic; with many responses, its largest.
    levels, responses : ndarray
        The names of the groups, and of the responses if there are many.
    n_blocks : int or None
    n_missing
        Rows left out.
    """

    statistic: PerResponse
    pvalue: PerResponse
    count: PerResponse | None
    n_resamples: PerResponse
    method: str
    statistic_name: str
    levels: Levels
    responses: Levels | None
    n_blocks: int | None
    n_missing: PerResponse
    confidence_level: float
    seed: int | None = None
    low: PerResponse = None
    high: PerResponse = None
    pvalue_fwer: Floats | None = None
    pvalue_fdr: Floats | None = None
    df: tuple[int, int] | None = None
    null_distribution: Floats | None = None

    def _table(self) -> Table:
        columns = [] if self.responses is None else [Column.of_labels("response", self.responses)]
        rows = np.size(self.pvalue)
        for name in ("statistic", "count", "n_resamples", "pvalue", "low", "high", "pvalue_fwer", "pvalue_fdr"):
            if (value := getattr(self, name)) is not None:
                write = {"statistic": number, "count": _count, "n_resamples": _count, "low": _low}.get(name, p_value)
                columns.append(Column(name, value if isinstance(value, np.ndarray) else [value] * rows, write))
        return Table(columns)

    def _view(self) -> View:
        within = "" if self.n_blocks is None else f", permuted within {plural(self.n_blocks, 'block')}"
        notes = [f"Groups: {listed(self.levels)}{within}."]
        if self.seed is not None:
            notes.append(f"Seed {self.seed}. The exact p lies from low to high, at {percent(self.confidence_level)}.")
        if self.method != "exact" and self.count is not None and np.any(np.equal(self.count, 0)):
            remedy = 'method="splitting"' if self.responses is None else 'method="splitting" on that response'
            notes.append(f"Where count is 0, p is only an upper bound; {remedy} estimates a smaller one.")
        table = self._table()
        if self.pvalue_fwer is not None and len(self.pvalue_fwer) > table.most_rows:
            order = np.lexsort((self.pvalue, self.pvalue_fwer))
            table = Table([replace(c, values=np.asarray(c.values)[order]) for c in table.columns], most_rows=20)
            notes.append("The smallest p-values are shown first; to_frame() has every response, in the order given.")
        title = f"Permutation test of {STATISTIC_NAMES[self.statistic_name]} ({self.method})"
        return View(title, [table], notes + missing_note(self.n_missing))


def _low(value: float) -> str:
    return "0" if value == 0 else p_value(value)


def _count(value: int) -> str:
    """Past 2**63 a count is right to 12 digits, and more would only be long."""
    return number(value) if value < 2**63 else f"{Decimal(value):.6e}"


@dataclass(frozen=True, eq=False)
class Observed:
    """The part of the result that is known before anything is counted."""

    statistic: PerResponse
    statistic_name: str
    levels: Levels
    responses: Levels | None
    n_blocks: int | None
    n_missing: PerResponse
    confidence_level: float
    df: tuple[int, int] | None = None

    def with_counts(self, **found: Any) -> PermutationTest:
        return PermutationTest(**vars(self), **found)

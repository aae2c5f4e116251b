"""The Bonferroni test of the largest studentized deleted residuals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from oneway._core import order
from oneway._data import as_sample
from oneway._diagnostics.caveats import lone_groups, require_residuals, sentences, warned
from oneway._display import Column, Result, Table, View, missing_note, number, p_value, plural
from oneway._errors import as_count, require_probability
from oneway._machine import thread_count
from oneway._model.residuals import residuals_of
from oneway._types import Floats, Frame, Ints, Labels, Levels, NanPolicy, Response
from oneway.distributions._f import f_isf

_ROWS_SHOWN = 5, 60


@dataclass(frozen=True, repr=False, eq=False)
class Outliers(Result):
    """The observations, farthest from their group first.

    Attributes
    ----------
    index, group, value : ndarray
        Each one's row in the input (from 0), its label and its response.
    statistic : ndarray
        Its `rstudent`, with its sign.
    pvalue, pvalue_bonferroni : ndarray
        Two-sided: for a row chosen in advance, and multiplied by `n_tested` because it was not.
    critical_value : float
        The size of `statistic` beyond which `pvalue_bonferroni` is below `alpha`.
    n_outliers, n_tested : int
        How many rows lie beyond it, and of how many.
    df : int
        N - k - 1.
    caveats : tuple of str
        What makes the answer suspect; each was also a warning.
    n_missing : int
        Rows left out.
    """

    index: Ints
    group: Levels
    value: Floats
    statistic: Floats
    pvalue: Floats
    pvalue_bonferroni: Floats
    critical_value: float
    n_outliers: int
    n_tested: int
    df: int
    alpha: float
    caveats: tuple[str, ...]
    n_missing: int

    def _place(self) -> tuple[Column, str]:
        """Where to find each one, and how to read that."""
        return Column("index", self.index), "Rows count from 0."

    def _view(self) -> View:
        place, counting = self._place()
        columns = [
            place,
            Column.of_labels("group", self.group),
            Column("value", self.value),
            Column("statistic", self.statistic),
            Column("pvalue", self.pvalue, p_value),
            Column("pvalue_bonferroni", self.pvalue_bonferroni, p_value),
        ]
        table = Table(columns, most_rows=int(np.clip(self.n_outliers, *_ROWS_SHOWN)))
        verdict = (
            f"{plural(self.n_outliers, 'outlier')} in {plural(self.n_tested, 'row')} at α = {self.alpha:g}: "
            f"the critical value is {number(self.critical_value)} on {self.df:,} df. {counting}"
        )
        notes = [verdict, *sentences(self.caveats), *missing_note(self.n_missing)]
        return View("Bonferroni outlier test", [table], notes)


def outliers(
    y: Response,
    groups: Labels | None = None,
    *,
    alpha: float = 0.05,
    top: int | None = None,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Outliers:
    """Test whether any observation lies too far from its group to be a normal error.

    Read `pvalue_bonferroni`, which allows for having picked the worst of all rows. A small one is a reason to check
    that record, not to drop it: skew and unequal variances also give large residuals, and several outliers in one
    group can hide each other.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.
    alpha : float
        The chance of calling any row an outlier when none is.
    top : int, optional
        List only this many rows. All are tested, and by default all are listed.

    Examples
    --------
    >>> result = ow.outliers([1, 2, 3, 4, 5, 16], ["a", "a", "a", "b", "b", "b"])
    >>> result.n_outliers, int(result.index[0]), round(float(result.pvalue_bonferroni[0]), 3)
    (1, 5, 0.012)
    """
    require_probability("alpha", alpha)
    sample = as_sample(y, groups, data, nan_policy)
    stats = sample.stats
    require_residuals(stats, "the outlier test")
    rstudent = residuals_of(sample, "rstudent")
    size = np.abs(rstudent)
    n, df = int(stats.n[stats.n > 1].sum()), int(stats.n.sum()) - len(stats.levels) - 1
    index = _largest_first(size, n if top is None else min(n, as_count("top", top)))
    pvalue = 2 * special.stdtr(df, -size[index])
    critical_value = float(np.sqrt(f_isf(alpha / n, 1, df)))

    caveats = lone_groups(stats)
    if np.isinf(size[index[0]]):
        caveats.append(f"without row {index[0]} (from 0) every group is constant, so its statistic is infinite")
    return Outliers(
        index=index,
        group=stats.levels[sample.codes[index]],
        value=sample.values[index],
        statistic=rstudent[index],
        pvalue=pvalue,
        pvalue_bonferroni=np.minimum(n * pvalue, 1),
        critical_value=critical_value,
        n_outliers=int(np.count_nonzero(size > critical_value)),
        n_tested=n,
        df=df,
        alpha=float(alpha),
        caveats=warned(caveats),
        n_missing=stats.n_missing,
    )


def _largest_first(size: Floats, count: int) -> Ints:
    """The rows of the `count` largest, passing over NaN. Ties keep the order of the rows."""
    keys = -size
    rows = np.flatnonzero(keys <= np.partition(keys, count - 1)[count - 1])
    return rows[order.sorted_rows(keys[rows], thread_count())[:count]]

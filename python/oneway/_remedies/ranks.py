"""Tests on mid-ranks."""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import special

from oneway._data import GroupStats, as_sample
from oneway._data.stats import sums_of_squares
from oneway._data.transforms import ranked
from oneway._diagnostics.tables import statistic_table
from oneway._display import Column, Result, Table, View, missing_note
from oneway._errors import require_probability
from oneway._model.anova import Anova, anova_table, per_response, warn_if_degenerate
from oneway._types import Floats, Frame, Ints, Labels, Levels, NanPolicy, PerResponse, Response


@dataclass(frozen=True, repr=False, eq=False)
class RankAnova(Anova):
    """An `Anova` of the mid-ranks: its sums of squares, effect sizes and `groups` describe ranks."""

    def _view(self) -> View:
        return replace(super()._view(), title="One-way ANOVA on ranks")


@dataclass(frozen=True, repr=False, eq=False)
class Kruskal(Result):
    """The Kruskal-Wallis test. With many responses, each number is an array with one entry per response.

    Attributes
    ----------
    statistic, pvalue, df
        H, corrected for ties, and its upper tail as χ² on k - 1 degrees of freedom.
    levels, n, mean_rank : ndarray
        A row per group. A high mean rank marks a group of large values.
    n_missing
        Rows left out.
    """

    statistic: PerResponse
    pvalue: PerResponse
    df: PerResponse
    levels: Levels
    n: Ints
    mean_rank: Floats
    n_missing: PerResponse
    responses: Levels | None

    def _view(self) -> View:
        tables = [statistic_table(self.statistic, self.df, self.pvalue, self.responses)]
        if self.responses is None:
            names = Column.of_labels("group", self.levels)
            tables.append(Table([names, Column("n", self.n), Column("mean_rank", self.mean_rank)]))
        return View("Kruskal-Wallis test", tables, missing_note(self.n_missing))


def rank_anova(
    y: Response,
    groups: Labels | None = None,
    *,
    data: Frame | None = None,
    confidence_level: float = 0.95,
    nan_policy: NanPolicy = "omit",
) -> RankAnova:
    """Test whether the groups share one distribution, by the F test on mid-ranks.

    Use it for skewed data or outliers, when the groups have about the same shape and are not tiny. A small `pvalue`
    says that some groups tend to larger values than others. It orders data sets as `kruskal` does; only the
    approximation to p differs, and F is usually the closer.

    Parameters
    ----------
    y, groups, data, confidence_level, nan_policy
        As for `anova`: one response or many.

    Examples
    --------
    >>> result = ow.rank_anova({"a": [1, 2, 4], "b": [3, 5, 6], "c": [7, 8, 900]})
    >>> round(result.statistic, 3), result.df, round(result.pvalue, 4)
    (12.882, (2, 6), 0.0067)
    """
    require_probability("confidence_level", confidence_level)
    table = anova_table(ranked(as_sample(y, groups, data, nan_policy, many=True)).stats, confidence_level)
    warn_if_degenerate(table.statistic, table.responses)
    return RankAnova(**{field.name: getattr(table, field.name) for field in fields(table)})


def kruskal(
    y: Response, groups: Labels | None = None, *, data: Frame | None = None, nan_policy: NanPolicy = "omit"
) -> Kruskal:
    """Test whether the groups share one distribution, by Kruskal and Wallis's H.

    Use it for skewed or ordinal data, or outliers. A small `pvalue` says that some groups tend to larger values than
    others, and ``pairwise(method="dunn")`` says which. It is no remedy for unequal variances. The χ² approximation
    wants about five observations a group; with fewer, use ``permutation_test(statistic="kruskal")``.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`: one response or many.

    Examples
    --------
    >>> result = ow.kruskal({"a": [1, 2, 4], "b": [3, 5, 6], "c": [7, 8, 900]})
    >>> round(result.statistic, 3), result.df, round(result.pvalue, 4)
    (6.489, 2, 0.039)
    """
    stats = ranked(as_sample(y, groups, data, nan_policy, many=True)).stats
    df = np.maximum((stats.n > 0).sum(axis=0) - 1, 0)
    statistic = kruskal_statistic(stats)
    warn_if_degenerate(statistic, stats.responses)
    pvalue = per_response(special.chdtrc(df, statistic))
    return Kruskal(
        statistic, pvalue, per_response(df), stats.levels, stats.n, stats.mean, stats.n_missing, stats.responses
    )


def kruskal_statistic(ranked_stats: GroupStats) -> PerResponse:
    """H = (N - 1) R² of the mid-ranks, which holds the correction for ties. Without warnings; NaN if all values tie."""
    ratio = sums_of_squares(ranked_stats)[2]
    with np.errstate(all="ignore"):
        statistic = (ranked_stats.n.sum(axis=0) - 1) / (1 + 1 / ratio)
    return per_response(np.where((ranked_stats.n > 0).sum(axis=0) > 1, statistic, np.nan))

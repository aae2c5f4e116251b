"""Tests of means that weight each group by its precision: Welch's test and weighted least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from oneway._data import GroupStats, as_stats
from oneway._data.inputs import holds_groups
from oneway._data.values import as_values
from oneway._diagnostics.tables import statistic_table
from oneway._display import Column, Result, Table, View, missing_note, p_value
from oneway._errors import DataError, listed, warn
from oneway._model.anova import per_response, warn_if_degenerate
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, PerResponse, Response
from oneway.distributions._f import f_sf

_EPSILON = np.finfo(float).eps


@dataclass(frozen=True, repr=False, eq=False)
class Welch(Result):
    """Welch's test. With many responses, each number is an array with one entry per response.

    Attributes
    ----------
    statistic, pvalue
    df : tuple
        k - 1, and Welch's fractional degrees of freedom.
    groups : GroupStats
    n_missing
        Rows left out.
    """

    statistic: PerResponse
    pvalue: PerResponse
    df: tuple[PerResponse, PerResponse]
    groups: GroupStats
    n_missing: PerResponse
    responses: Levels | None

    def _view(self) -> View:
        tables = [statistic_table(self.statistic, self.df, self.pvalue, self.responses)]
        if self.responses is None:
            tables.append(self.groups._table())
        return View("Welch's test of equal means", tables, missing_note(self.n_missing))


@dataclass(frozen=True, repr=False, eq=False)
class WeightedAnova(Result):
    """The ANOVA table of weighted least squares.

    Attributes
    ----------
    statistic, pvalue, df, ss_between, ss_within, ms_between, ms_within
        As in `Anova`, with each squared deviation multiplied by its group's weight.
    weights : ndarray
        One per group.
    weights_estimated : bool
        Whether they are 1/s² from these data, which makes `pvalue` too small in small groups.
    groups : GroupStats
    n_missing : int
        Rows left out.
    """

    statistic: float
    pvalue: float
    df: tuple[int, int]
    ss_between: float
    ss_within: float
    ms_between: float
    ms_within: float
    weights: Floats
    weights_estimated: bool
    groups: GroupStats
    n_missing: int

    def _view(self) -> View:
        table = Table(
            [
                Column.of_labels("source", ["between", "within"]),
                Column("df", self.df),
                Column("ss", [self.ss_between, self.ss_within]),
                Column("ms", [self.ms_between, self.ms_within]),
                Column("statistic", [self.statistic, None]),
                Column("pvalue", [self.pvalue, None], p_value),
            ]
        )
        groups = Table([*self.groups._table().columns, Column("weight", self.weights)])
        liberal = (
            "Estimated weights make this test liberal in small groups: p is too small. Welch's test allows for it."
        )
        notes = [liberal] if self.weights_estimated else []
        return View("Weighted least squares", [table, groups], notes + missing_note(self.n_missing))


def welch(
    y: Response, groups: Labels | None = None, *, data: Frame | None = None, nan_policy: NanPolicy = "omit"
) -> Welch:
    """Test whether the groups share one mean, without assuming that they share one variance.

    Use it in place of `anova` when the spreads differ, above all if the sizes differ too; it costs little power when
    they do not. A small `pvalue` says that some means differ, and ``pairwise(method="games-howell")`` says which.
    Each group needs a variance, so a constant group or a group of one is refused; among many responses, it gives NaN.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`: one response or many, or a `GroupStats`.

    Examples
    --------
    >>> result = ow.welch({"a": [1, 2, 3], "b": [3, 4, 5], "c": [7, 8, 9]})
    >>> round(result.statistic, 3), round(result.df[1], 3), round(result.pvalue, 4)
    (24.0, 4.0, 0.0059)
    """
    stats = as_stats(y, groups, data, nan_policy, many=True)
    if stats.responses is None:
        _require_variances(stats, "Welch's test", "use kruskal or permutation_test")
    statistic, df1, df2 = _welch(stats)
    if stats.responses is not None and np.isnan(statistic).any():
        names = listed(stats.responses[np.isnan(statistic)])
        warn(f"response {names} has a constant group or too few values, so Welch's statistic is undefined")
    df = per_response(df1), per_response(df2)
    return Welch(
        per_response(statistic), per_response(f_sf(statistic, *df)), df, stats, stats.n_missing, stats.responses
    )


def weighted_anova(
    y: Response,
    groups: Labels | None = None,
    weights: Any = None,
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> WeightedAnova:
    """Test whether the groups share one mean, by weighted least squares.

    Use it when the groups' variances are known up to a common factor: with their reciprocals as `weights` the F test
    is exact. The default weights, 1/s², are estimates that the test takes as known, which makes it liberal in small
    groups: it rejects too often. `welch` is the same comparison with that allowed for.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`, or a `GroupStats`.
    weights : array-like or mapping, optional
        A positive number per group: in the order of the levels, or keyed by level in a mapping or pandas Series.

    Examples
    --------
    >>> result = ow.weighted_anova({"a": [1, 2, 3], "b": [2, 6, 10]}, weights={"a": 16, "b": 1})
    >>> round(result.statistic, 3), result.df, round(result.pvalue, 3)
    (2.824, (1, 4), 0.168)
    """
    if weights is None and holds_groups(y):
        groups, weights = None, groups
    stats = as_stats(y, groups, data, nan_policy)
    if weights is None:
        _require_variances(stats, "the weight 1/s²", "pass weights=")
    df1, df2 = len(stats.levels) - 1, int(stats.n.sum()) - len(stats.levels)
    with np.errstate(all="ignore"):
        used = 1 / stats.variance if weights is None else _as_weights(weights, stats.levels)
        spread = stats.sd if weights is None else 1 / np.sqrt(used)
        relative = np.nan_to_num(stats.sd) / spread
        # In this unit the two sums of squares neither overflow nor underflow.
        unit = relative.max() or np.abs(stats.mean / spread).max() or 1.0
        between = _weighted_squares(stats, spread * unit)[0]
        within = np.sum((stats.n - 1) * (relative / unit) ** 2)
        statistic = float(between / df1 / (within / df2))
        between, within = float(between * unit * unit), float(within * unit * unit)
    warn_if_degenerate(statistic, None)
    return WeightedAnova(
        statistic=statistic,
        pvalue=float(f_sf(statistic, df1, df2)),
        df=(df1, df2),
        ss_between=between,
        ss_within=within,
        ms_between=between / df1,
        ms_within=within / df2,
        weights=used,
        weights_estimated=weights is None,
        groups=stats,
        n_missing=stats.n_missing,
    )


def _welch(stats: GroupStats) -> tuple[Any, Any, Any]:
    """The statistic and its two degrees of freedom. Empty groups are ignored; a constant one gives NaN."""
    present = stats.n > 0
    k = present.sum(axis=0)
    defined = ((stats.sd > 0) == present).all(axis=0) & (k > 1)
    with np.errstate(all="ignore"):
        between, shares = _weighted_squares(stats, np.where(present, stats.sd, np.inf))
        doubt = np.sum((1 - shares) ** 2 / (stats.n - 1), axis=0, where=present) / (k * k - 1)
        statistic = between / (k - 1) / (1 + 2 * (k - 2) * doubt)
        return np.where(defined, statistic, np.nan), np.maximum(k - 1, 0), np.where(defined, 1 / (3 * doubt), np.nan)


def _weighted_squares(stats: GroupStats, spread: Floats) -> tuple[Any, Floats]:
    """Σ w (mean - weighted mean)² with w = n / spread², and each group's share of the weight."""
    precision = stats.n * (spread.min(axis=0) / spread) ** 2
    shares = precision / precision.sum(axis=0)
    heaviest = precision.argmax(axis=0, keepdims=True)

    def of_heaviest(values: Floats) -> Floats:
        return np.take_along_axis(values, heaviest, axis=0)

    offsets = (stats.mean - of_heaviest(stats.mean)) + (stats.mean_low - of_heaviest(stats.mean_low))
    offsets[stats.n == 0] = 0
    squares = np.sum(stats.n * ((offsets - np.sum(shares * offsets, axis=0)) / spread) ** 2, axis=0)
    rounding = _EPSILON * np.nan_to_num(np.abs(stats.mean) + np.nan_to_num(stats.sd))
    is_noise = (np.abs(offsets) <= rounding + of_heaviest(rounding)).all(axis=0) & (squares < _EPSILON)
    return np.where(is_noise, 0.0, squares), shares


def _require_variances(stats: GroupStats, what: str, remedy: str) -> None:
    for fault, applies in {"has one observation": stats.n == 1, "is constant": stats.sd == 0}.items():
        if applies.any():
            names = listed(stats.levels[applies])
            raise DataError(f"{what} needs a variance in every group, but group {names} {fault}; drop it, or {remedy}")


def _as_weights(weights: Any, levels: Levels) -> Floats:
    if hasattr(weights, "items"):
        by_level = dict(weights.items())
        if absent := [level for level in levels if level not in by_level]:
            raise DataError(f"weights has no entry for group {listed(absent)}")
        weights = [by_level[level] for level in levels]
    values = as_values(weights, "weights").copy()
    if values.shape != levels.shape:
        raise DataError(f"weights must hold one number for each of the {len(levels):,} groups; got {values.size:,}")
    valid = np.isfinite(values) & (values > 0)
    if not valid.all():
        raise DataError(f"weights must be positive and finite; see group {listed(levels[~valid])}")
    return values

"""The model's parameters: cell means, factor effects, and the coefficients of its regression forms."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from oneway._data import GroupStats, as_stats
from oneway._data.labels import as_levels
from oneway._display import Column, Table, View, missing_note, number, percent
from oneway._errors import require_choice, require_probability
from oneway._model.inference import (
    Estimates,
    PooledError,
    estimate_fields,
    mean_differences,
    pooled_error,
    t_multiplier,
    t_pvalue,
    t_ratio,
    without_noise,
)
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, Response

_INTERCEPT = "(intercept)"
_MEANINGS = {
    "cell-means": "Each estimate is a group's mean.",
    "dummy": "The intercept is the first group's mean, and the other terms are differences from it.",
    "effect": "The intercept is the unweighted mean of the group means, and the other terms are differences from it.",
    "weighted-effect": "The intercept is the mean of all observations, and the other terms are differences from it.",
}


@dataclass(frozen=True, repr=False, eq=False)
class Coefficients(Estimates):
    """A row for each parameter of the regression form of the model.

    Attributes
    ----------
    term : ndarray
        The level that each row belongs to, or "(intercept)".
    estimate, se, low, high : ndarray
        Each interval holds by itself at `confidence_level`.
    statistic, pvalue : ndarray
        The two-sided t test, on `df` degrees of freedom, that the parameter is zero.
    """

    term: Levels
    df: int
    coding: str

    def _view(self) -> View:
        table = Table([Column.of_labels("term", self.term), *self._columns()])
        notes = [_MEANINGS[self.coding], _interval_note(self.confidence_level, self.df), *missing_note(self.n_missing)]
        return View(f"Coefficients, {self.coding} coding", [table], notes)


@dataclass(frozen=True, repr=False, eq=False)
class Effects(Estimates):
    """Each group's distance from the grand mean.

    Attributes
    ----------
    levels : ndarray
    grand_mean, grand_mean_se : float
    estimate, se, low, high : ndarray
        Each interval holds by itself at `confidence_level`.
    statistic, pvalue : ndarray
        The two-sided t test, on `df` degrees of freedom, that the effect is zero.
    """

    levels: Levels
    grand_mean: float
    grand_mean_se: float
    df: int
    weights: str

    def _view(self) -> View:
        table = Table([Column.of_labels("group", self.levels), *self._columns()])
        how = "weighted by size" if self.weights == "size" else "weighted equally"
        grand = f"Grand mean {number(self.grand_mean)} (se {number(self.grand_mean_se)}), with the groups {how}."
        notes = [grand, _interval_note(self.confidence_level, self.df), *missing_note(self.n_missing)]
        return View("Factor effects", [table], notes)


def _interval_note(confidence_level: float, df: int) -> str:
    return f"{percent(confidence_level)} t intervals on {number(df)} df, not adjusted for their number."


def coefficients(
    y: Response,
    groups: Labels | None = None,
    coding: Literal["cell-means", "dummy", "effect", "weighted-effect"] = "cell-means",
    *,
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Coefficients:
    """Estimate the group means with their intervals, or the coefficients of the model written as a regression.

    Use the default for an interval about each mean, from the pooled variance, and the other codings to match a
    regression program. All four give the same fit. Whether two intervals overlap is no test: use `pairwise`.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, in any form that `anova` takes, with one response. A `GroupStats` is enough.
    coding : {"cell-means", "dummy", "effect", "weighted-effect"}
        ``cell-means`` gives each mean. ``dummy`` gives the first level's mean, then each other level's difference
        from it. ``effect`` gives the unweighted mean of the means, then the difference from it of every level but
        the last; ``weighted-effect`` does so with the mean of all observations.
    confidence_level : float
        Of each interval.

    Examples
    --------
    >>> samples = {"a": [1, 2, 3], "b": [3, 5, 7], "c": [7, 8, 12]}
    >>> means = ow.coefficients(samples)
    >>> means.estimate, means.low.round(2)
    (array([2., 5., 9.]), array([-0.83,  2.17,  6.17]))
    >>> ow.coefficients(samples, coding="dummy").estimate
    array([2., 3., 7.])
    """
    require_choice("coding", coding, _MEANINGS)
    require_probability("confidence_level", confidence_level)
    stats = as_stats(y, groups, data, nan_policy)
    error = pooled_error(stats)
    if coding == "cell-means":
        term, estimate, se = stats.levels, stats.mean, error.sd / np.sqrt(stats.n)
    elif coding == "dummy":
        term, (estimate, se) = as_levels([_INTERCEPT, *stats.levels[1:]]), _from_first(stats, error)
    else:
        term = as_levels([_INTERCEPT, *stats.levels[:-1]])
        estimate, se = (column[:-1] for column in _from_grand_mean(stats, error, by_size=coding != "effect"))
    return Coefficients(**_t_fields(estimate, se, stats, error, confidence_level), term=term, coding=coding)


def effects(
    y: Response,
    groups: Labels | None = None,
    weights: Literal["size", "equal"] = "size",
    *,
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Effects:
    """Write each group's mean as a grand mean plus that group's effect.

    Use it to see which groups lie above or below the whole. An interval that leaves out 0 marks such a group; the
    intervals hold one at a time, so among many groups a few will do so by chance.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, in any form that `anova` takes, with one response. A `GroupStats` is enough.
    weights : {"size", "equal"}
        How the groups count in the grand mean. Take ``size`` when their sizes mirror the population, and ``equal``
        when the sizes are an accident of the study.
    confidence_level : float
        Of each interval.

    Examples
    --------
    >>> result = ow.effects({"a": [1, 3], "b": [4, 5, 5, 6]})
    >>> result.grand_mean, result.estimate
    (4.0, array([-2.,  1.]))
    """
    require_choice("weights", weights, ("size", "equal"))
    require_probability("confidence_level", confidence_level)
    stats = as_stats(y, groups, data, nan_policy)
    error = pooled_error(stats)
    estimate, se = _from_grand_mean(stats, error, by_size=weights == "size")
    fields = _t_fields(estimate[1:], se[1:], stats, error, confidence_level)
    return Effects(
        **fields, levels=stats.levels, grand_mean=float(estimate[0]), grand_mean_se=float(se[0]), weights=weights
    )


def _from_first(stats: GroupStats, error: PooledError) -> tuple[Floats, Floats]:
    """The first mean, then each other one's difference from it; and their standard errors."""
    others = np.arange(1, len(stats.n))
    estimate = np.append(stats.mean[0], mean_differences(stats, 0, others))
    se = error.sd * np.sqrt(1 / stats.n[0] + np.append(0, 1 / stats.n[others]))
    return without_noise(estimate, se, abs(stats.mean[0])), se


def _from_grand_mean(stats: GroupStats, error: PooledError, by_size: bool) -> tuple[Floats, Floats]:
    """The grand mean, then every mean's difference from it; and their standard errors."""
    n, base = stats.n.astype(float), int(np.argmax(stats.n))
    weights = n if by_size else np.ones_like(n)
    total = weights.sum()
    offsets = mean_differences(stats, base, np.arange(len(n)))
    shift = (weights / total) @ offsets
    estimate = np.append(stats.mean[base] + (stats.mean_low[base] + shift), offsets - shift)
    terms = weights * (weights / n)
    se = error.sd / total * np.sqrt(np.append(terms.sum(), (total - weights) ** 2 / n + (terms.sum() - terms)))
    return without_noise(estimate, se, np.abs(stats.mean).max()), se


def _t_fields(
    estimate: Floats, se: Floats, stats: GroupStats, error: PooledError, confidence_level: float
) -> dict[str, Any]:
    multiplier, pvalue = t_multiplier(1 - confidence_level, error.df), t_pvalue(t_ratio(estimate, se), error.df)
    shared = {"df": error.df, "confidence_level": float(confidence_level), "n_missing": stats.n_missing}
    return estimate_fields(estimate, se, multiplier, pvalue) | shared

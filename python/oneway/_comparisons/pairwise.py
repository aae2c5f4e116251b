"""Differences between pairs of groups."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from oneway._comparisons import procedures
from oneway._comparisons.procedures import Family, Procedure
from oneway._comparisons.result import Pairwise
from oneway._data import GroupStats, as_sample, as_stats
from oneway._data.stats import sums_of_squares
from oneway._data.transforms import ranked
from oneway._engine import as_seed
from oneway._engine.run import run_blocks
from oneway._errors import DataError, as_count, listed, require_choice, require_probability, warn
from oneway._machine import require_memory
from oneway._model.inference import estimate_fields, mean_differences, pooled_error, t_ratio, without_noise
from oneway._resampling.largest_t import LargestTPlan
from oneway._resampling.problem import Problem
from oneway._types import Floats, Frame, Labels, NanPolicy, Response, Rng

Method = Literal[
    "lsd", "bonferroni", "holm", "tukey", "scheffe", "best", "games-howell", "dunnett", "dunn", "permutation"
]

_WITH_CONTROL = ("dunnett", "lsd", "bonferroni", "holm", "dunn", "best")
_BYTES_PER_PAIR = 160
_MANY_GROUPS = 1000


class _Pairs(NamedTuple):
    """The numbers of the two groups in each row."""

    first: NDArray[np.intp]
    second: NDArray[np.intp]
    has_control: bool

    def unit_se(self, stats: GroupStats) -> Floats:
        return np.sqrt(1 / stats.n[self.first] + 1 / stats.n[self.second])


class _Inference(NamedTuple):
    method: str
    se: Floats
    df: float | Floats
    procedure: Procedure


def pairwise(
    y: Response,
    groups: Labels | None = None,
    method: Method = "tukey",
    *,
    control: Any = None,
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    n_resamples: int | float = 99_999,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> Pairwise:
    """Find which groups differ, and by how much.

    A pair differs when its `pvalue` is below ``1 - confidence_level``. With every method but ``lsd``, the chance of
    any false difference in the whole table is held to that rate, and no F test need come first.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, in any form that `anova` takes, with one response. A `GroupStats` is enough except for ``dunn``
        and ``permutation``.
    method : str
        ================ ===========================================================================================
        ``tukey``        All pairs, with equal variances (Tukey-Kramer if the sizes differ).
        ``games-howell`` All pairs, with unequal variances.
        ``dunnett``      Each group against a control.
        ``dunn``         Mean ranks, after `kruskal`; Holm-adjusted.
        ``permutation``  All pairs, for errors of one shape that need not be normal.
        ``lsd``          Plain t tests on the pooled variance, with no adjustment.
        ``bonferroni``   Those tests, with each p-value multiplied by their number.
        ``holm``         Never less powerful than ``bonferroni``, whose intervals it shows.
        ``scheffe``      Pairs as part of all possible contrasts.
        ``best``         The narrowest of Tukey, Bonferroni and Scheffé; with a `control`, Dunnett.
        ================ ===========================================================================================
    control : label, optional
        Compare only this level with each other one. For ``dunnett`` the default is the first level. ``lsd``,
        ``bonferroni``, ``holm``, ``dunn`` and ``best`` take one too.
    confidence_level : float
        Of the intervals, the letters and the significant differences.
    n_resamples, rng, workers, executor, progress
        For ``permutation``, as in `permutation_test`. Each pair's pooled-variance |t| is compared with the largest
        |t| of each random arrangement.

    Examples
    --------
    >>> result = ow.pairwise({"a": [1, 2, 3], "b": [3, 5, 7], "c": [7, 8, 12]})
    >>> result.estimate, result.pvalue.round(3)
    (array([3., 7., 4.]), array([0.237, 0.012, 0.109]))
    >>> dict(zip(result.levels, result.letters))
    {'a': 'b', 'b': 'ab', 'c': 'a'}
    """
    require_choice("method", method, get_args(Method))
    require_probability("confidence_level", confidence_level)
    if method == "permutation":
        sample, seed, draws = as_sample(y, groups, data, nan_policy), as_seed(rng), as_count("n_resamples", n_resamples)
        pairs = _pairs(sample.stats, method, control)
        plan = LargestTPlan.of(Problem.of(sample), pairs.first, pairs.second, draws, seed)
        tally = run_blocks(plan, range(plan.n_blocks), workers, executor, progress)
        inference = _permuted(sample.stats, pairs, *plan.multiplier_and_pvalues(tally, 1 - confidence_level))
        return replace(_result(sample.stats, pairs, inference, confidence_level), seed=seed, n_resamples=draws)
    if method == "dunn":
        stats = ranked(as_sample(y, groups, data, nan_policy)).stats
    else:
        stats = as_stats(y, groups, data, nan_policy)
    pairs = _pairs(stats, method, control)
    infer = {"dunn": _dunn, "games-howell": _games_howell}.get(method, partial(_pooled, method))
    return _result(stats, pairs, infer(stats, pairs, 1 - confidence_level), confidence_level)


def _pairs(stats: GroupStats, method: str, control: Any) -> _Pairs:
    k = len(stats.levels)
    if control is None and method != "dunnett":
        if k > _MANY_GROUPS:
            require_memory(k * k / 2 * _BYTES_PER_PAIR, f"comparing all pairs of {k:,} groups", "name a control")
        return _Pairs(*np.triu_indices(k, 1), has_control=False)
    if method not in _WITH_CONTROL:
        raise DataError(f"{method} compares all pairs; a control goes with the methods {', '.join(_WITH_CONTROL)}")
    try:
        base = 0 if control is None else {level: i for i, level in enumerate(stats.levels)}[control]
    except (KeyError, TypeError):
        raise DataError(f"control {control!r} is not a group with observations: {listed(stats.levels)}") from None
    return _Pairs(np.full(k - 1, base), np.delete(np.arange(k), base), has_control=True)


def _pooled(method: str, stats: GroupStats, pairs: _Pairs, alpha: float) -> _Inference:
    known: dict[str, Callable[[Family], Procedure]] = {
        "lsd": procedures.unadjusted,
        "bonferroni": procedures.bonferroni,
        "holm": procedures.holm,
        "tukey": procedures.tukey,
        "scheffe": procedures.scheffe,
        "dunnett": lambda family: procedures.dunnett(family, stats.n[pairs.second] / stats.n[pairs.first]),
    }
    names = [method] if method != "best" else ["dunnett"] if pairs.has_control else ["tukey", "bonferroni", "scheffe"]
    error = pooled_error(stats)
    family = Family(len(pairs.first), len(stats.levels), error.df, alpha)
    chosen, procedure = procedures.narrowest({name: known[name] for name in names}, family)
    return _Inference(chosen, error.sd * pairs.unit_se(stats), error.df, procedure)


def _permuted(stats: GroupStats, pairs: _Pairs, multiplier: float, pvalues: Floats) -> _Inference:
    error = pooled_error(stats)
    return _Inference(
        "permutation", error.sd * pairs.unit_se(stats), error.df, Procedure(multiplier, lambda _: pvalues)
    )


def _games_howell(stats: GroupStats, pairs: _Pairs, alpha: float) -> _Inference:
    if (single := stats.n == 1).any():
        warn(f"group {listed(stats.levels[single])} has one observation and no variance, so its pairs are not tested")
    if (constant := stats.sd == 0).sum() > 1:
        warn(f"groups {listed(stats.levels[constant])} are constant, so the pairs among them are not tested")
    own = stats.sd / np.sqrt(stats.n)
    se = np.hypot(own[pairs.first], own[pairs.second])
    with np.errstate(all="ignore"):
        df = 1 / sum((own[side] / se) ** 4 / (stats.n[side] - 1) for side in (pairs.first, pairs.second))
    return _Inference("games-howell", se, df, procedures.range_procedure(len(stats.levels), df, alpha))


def _dunn(ranks: GroupStats, pairs: _Pairs, alpha: float) -> _Inference:
    # The variance of all the mid-ranks holds the correction for ties.
    between, within, _ = sums_of_squares(ranks)
    sd = math.sqrt((between + within) / (ranks.n.sum() - 1))
    if sd == 0:
        warn("the response is constant, so the statistics are undefined")
    family = Family(len(pairs.first), len(ranks.levels), math.inf, alpha)
    return _Inference("dunn", sd * pairs.unit_se(ranks), math.inf, procedures.holm(family))


def _result(stats: GroupStats, pairs: _Pairs, inference: _Inference, confidence_level: float) -> Pairwise:
    method, se, df, procedure = inference
    estimate = without_noise(mean_differences(stats, pairs.first, pairs.second), se, np.abs(stats.mean[pairs.first]))
    return Pairwise(
        **estimate_fields(estimate, se, procedure.multiplier, procedure.pvalue(t_ratio(estimate, se))),
        confidence_level=float(confidence_level),
        n_missing=stats.n_missing,
        first=stats.levels[pairs.first],
        second=stats.levels[pairs.second],
        multiplier=np.full(len(se), procedure.multiplier),
        df=np.full(len(se), df, dtype=float),
        method=method,
        groups=stats,
    )

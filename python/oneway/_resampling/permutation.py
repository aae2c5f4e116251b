"""The permutation test: its arguments, and the choice of a route."""

from typing import Any, Literal, get_args

import numpy as np

from oneway._core.sampled import observed_statistic
from oneway._data import Sample, as_sample, column_beside
from oneway._engine import Job, as_seed, run
from oneway._errors import DataError, as_count, listed, require_choice, require_probability, warn
from oneway._model.anova import anova_table, warn_if_degenerate
from oneway._resampling.exact import exact_is_quick, exact_job, route_costs
from oneway._resampling.many import StudyPlan, sampled_study_job
from oneway._resampling.many_exact import exact_study_is_quick, exact_study_job
from oneway._resampling.problem import Problem, Statistic, with_blocks
from oneway._resampling.result import Observed, PermutationTest
from oneway._resampling.sampled import monte_carlo_job, sequential_job
from oneway._resampling.splitting import splitting_job
from oneway._types import Frame, Labels, NanPolicy, PerResponse, Response, Rng

Method = Literal["auto", "exact", "monte-carlo", "sequential", "splitting"]

_STOP_AFTER = 100


def permutation_test(
    y: Response,
    groups: Labels | None = None,
    *,
    statistic: Statistic = "f",
    method: Method = "auto",
    n_resamples: int | float = 99_999,
    blocks: Labels | None = None,
    keep_null: bool = False,
    stop_after: int | None = None,
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> PermutationTest:
    """Test whether the groups differ, by rearranging their labels.

    It assumes no law for the errors: only that, if the groups do not differ, any observation might as well have had
    any label. `pvalue` is the share of arrangements whose statistic is at least the observed one, ties included.
    With many responses, report those whose `pvalue_fwer` or `pvalue_fdr` is small.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, in any form that `anova` takes but a `GroupStats`.
    statistic : {"f", "welch", "kruskal", "brown-forsythe"}
        ``welch`` compares means when the variances may differ, ``kruskal`` compares ranks, and ``brown-forsythe``
        compares spreads.
    method : str
        =============== ============================================================================================
        ``auto``        ``exact`` where that is quick, and otherwise ``monte-carlo``.
        ``exact``       Counts every arrangement, or refuses at once if there are too many.
        ``monte-carlo`` Draws `n_resamples` arrangements.
        ``sequential``  Draws up to `n_resamples`, and stops at `stop_after` hits. For one response.
        ``splitting``   Estimates a p-value too small to sample. For one response.
        =============== ============================================================================================
    n_resamples : int
        How many arrangements to draw. Memory does not grow with it.
    blocks : array-like or str, optional
        A block (stratum) for each row. Labels move only within a block, and responses are centred within it.
    keep_null : bool
        Keep each arrangement's statistic in `null_distribution`; with many responses, its largest.
    stop_after : int, optional
        For ``sequential``. The default, 100, gives p to about a tenth of itself.
    confidence_level : float
        Of the interval for a sampled p-value.
    rng : int, SeedSequence or Generator, optional
        A seed fixes the counts whatever the workers, executor or instruction set.
    workers : int, optional
        Threads. By default, as many as affinity, the container's quota and ``OMP_NUM_THREADS`` allow.
    executor : concurrent.futures.Executor or Dask Client, optional
        Spreads the work over processes or machines.
    progress : bool
        Show a progress bar on standard error.

    References
    ----------
    Westfall and Young (1993), *Resampling-Based Multiple Testing*. Besag and Clifford (1991), *Biometrika* 78, 301.

    Examples
    --------
    >>> samples = {"a": [1, 3, 4], "b": [2, 6, 7], "c": [5, 8, 9]}
    >>> result = ow.permutation_test(samples, method="monte-carlo", n_resamples=1e6, rng=1)
    >>> bool(result.low < 222 / 1680 < result.high)
    True
    """
    job = permutation_job(
        y,
        groups,
        data=data,
        statistic=statistic,
        method=method,
        n_resamples=n_resamples,
        blocks=blocks,
        keep_null=keep_null,
        stop_after=stop_after,
        confidence_level=confidence_level,
        nan_policy=nan_policy,
        rng=rng,
        workers=workers,
    )
    return run(job, workers, executor, progress)


def permutation_job(
    y: Response,
    groups: Labels | None,
    *,
    data: Frame | None,
    statistic: Statistic,
    method: Method,
    n_resamples: int | float,
    blocks: Labels | None,
    keep_null: bool,
    stop_after: int | None,
    confidence_level: float,
    nan_policy: NanPolicy,
    rng: Rng,
    workers: int | None,
) -> Job[PermutationTest]:
    """The test, ready to be run whole or in shards. `workers` only prepare it."""
    require_choice("statistic", statistic, get_args(Statistic))
    require_choice("method", method, get_args(Method))
    require_probability("confidence_level", confidence_level)
    draws, seed = as_count("n_resamples", n_resamples), as_seed(rng)
    sample, strata = as_sample(y, groups, data, nan_policy, many=True), None
    if blocks is not None:
        sample, strata = with_blocks(sample, column_beside(y, blocks, data, "blocks"), nan_policy)
    problem = Problem.of(sample, strata, statistic)
    _require_combination(sample, statistic, method, keep_null, stop_after)

    if problem.has_many_responses:
        plan = StudyPlan(problem, draws, seed, bool(keep_null))
        observed = _observe(sample, problem, confidence_level, plan.study(workers).statistics)
        if method == "exact" or (method == "auto" and exact_study_is_quick(plan)):
            return exact_study_job(plan, observed, workers)
        return sampled_study_job(plan, observed)
    observed = _observe(sample, problem, confidence_level)
    if method in ("auto", "exact"):
        costs = route_costs(problem)
        if method == "exact" or exact_is_quick(problem, costs, bool(keep_null)):
            return exact_job(problem, costs, observed, bool(keep_null))
    if method == "splitting":
        return splitting_job(problem, observed, draws, seed)
    if method == "sequential":
        hits = _STOP_AFTER if stop_after is None else as_count("stop_after", stop_after)
        return sequential_job(problem, observed, draws, seed, hits)
    return monte_carlo_job(problem, observed, draws, seed, bool(keep_null))


def _require_combination(sample: Sample, statistic: str, method: str, keep_null: bool, stop_after: int | None) -> None:
    if method in ("sequential", "splitting"):
        if sample.values.ndim == 2:
            raise DataError(f'method="{method}" takes one response; for many responses use "monte-carlo" or "exact"')
        if keep_null:
            raise DataError(f'method="{method}" does not combine with keep_null; use "monte-carlo" or "exact"')
    if stop_after is not None and method != "sequential":
        raise DataError(f'stop_after goes with method="sequential", not "{method}"')
    single = sample.stats.n.reshape(len(sample.levels), -1).max(axis=1) < 2
    if statistic == "welch" and single.any():
        raise DataError(
            f"Welch's statistic needs a variance, but group {listed(sample.levels[single])} has one observation"
        )
    if statistic == "brown-forsythe" and sample.stats.n.max() < 3:
        raise DataError(
            "the Brown-Forsythe statistic needs a group of 3 or more: in a group of 2 both deviations are equal"
        )


def _observe(sample: Sample, problem: Problem, confidence_level: float, statistic: PerResponse = None) -> Observed:
    stats, n_blocks = sample.stats, None
    if len(problem.strata):
        n_blocks = int(np.count_nonzero(np.bincount(problem.strata + 1)[1:]))
    if statistic is None and problem.statistic == "f" and n_blocks is None:
        statistic = anova_table(stats).statistic
    elif statistic is None:
        statistic = observed_statistic(problem.to_core())
    _warn_if_degenerate(statistic, sample, problem)
    k, has_f_law = len(sample.levels), problem.statistic == "f" and n_blocks is None and stats.responses is None
    df = (k - 1, int(stats.n.sum()) - k) if has_f_law else None
    names = sample.levels, stats.responses
    return Observed(statistic, problem.statistic, *names, n_blocks, stats.n_missing, float(confidence_level), df)


def _warn_if_degenerate(statistic: PerResponse, sample: Sample, problem: Problem) -> None:
    causes = {
        "welch": "is constant or has one value in some group",
        "brown-forsythe": "lies at one distance from its median within each group",
    }
    cause = causes.get(problem.statistic, "is constant within every block or group" if len(problem.strata) else None)
    names, degenerate = sample.stats.responses, ~np.isfinite(statistic)
    if cause is None:
        warn_if_degenerate(statistic, names)
    elif degenerate.any():
        which = "the response" if names is None else f"response {listed(names[degenerate])}"
        warn(f"{which} {cause}, so the statistic is undefined or infinite")

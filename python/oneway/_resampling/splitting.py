"""Multilevel splitting: an estimate of a p-value that is too small to sample."""

import math
import sys
from dataclasses import dataclass

import numpy as np
from scipy import special

from oneway._core import splitting as core
from oneway._engine import Job, Outline, Plan, Progress, Tally, key_of
from oneway._engine.intervals import binomial_interval
from oneway._errors import warn
from oneway._resampling.problem import Problem
from oneway._resampling.result import Observed, PermutationTest
from oneway._types import Floats, Ints

_FEWEST_REPLICATES = 32
_FEWEST_STEPS, _MOST_STEPS = 8, 2048
# The replicates' sum, squared, over their sum of squares: how many of them carry the estimate.
_FEWEST_EFFECTIVE = 8
_SMALLEST = sys.float_info.min


def splitting_job(problem: Problem, observed: Observed, n_resamples: int, seed: int) -> Job[PermutationTest]:
    """Look at `n_resamples` arrangements, or a few more, for each factor of about four by which p is below 1."""
    # Longer chains mix better, so effort goes into steps before it goes into replicates.
    steps = min(max(math.ceil(n_resamples / (_FEWEST_REPLICATES * core.CHAINS)), _FEWEST_STEPS), _MOST_STEPS)
    replicates = max(math.ceil(n_resamples / (steps * core.CHAINS)), _FEWEST_REPLICATES)
    (levels, favoured), is_cut_short = core.find_ladder(problem.to_core(), key_of(seed), steps)
    if is_cut_short:
        # No float can hold p, so precision would be wasted.
        replicates = 2
    plan = SplittingPlan(problem, levels, favoured, steps, replicates, seed)
    return Job(plan, SplittingOutline(observed, n_resamples, seed))


@dataclass(frozen=True, eq=False)
class SplittingPlan(Plan):
    """Each block is a replicate. It keeps the logarithms of its estimate and of the last chance that it sampled."""

    problem: Problem
    levels: Floats
    favoured: Ints
    steps: int
    replicates: int
    seed: int

    @property
    def n_blocks(self) -> int:
        return self.replicates

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        ladder, key = (self.levels, self.favoured), key_of(self.seed)
        found = core.climb_ladder(
            self.problem.to_core(), ladder, key, self.steps, blocks.start, blocks.stop, threads, progress
        )
        return Tally(np.zeros(0, dtype=np.int64), np.array(found))


@dataclass(frozen=True, eq=False)
class SplittingOutline(Outline[PermutationTest]):
    observed: Observed
    n_resamples: int
    seed: int

    def result(self, tally: Tally) -> PermutationTest:
        log_estimates, log_bounds = tally.kept
        if np.isfinite(log_estimates).any():
            pvalue, low, high = _estimate(log_estimates, self.observed.confidence_level)
        else:
            pvalue, low, high = _bound(log_bounds)
        if pvalue < _SMALLEST:
            warn(f"p is below {_SMALLEST:.1e}, the smallest normal float, which is given as an upper bound")
            pvalue, low, high = _SMALLEST, 0.0, max(high, _SMALLEST)
        return self.observed.with_counts(
            pvalue=pvalue,
            count=None,
            n_resamples=self.n_resamples,
            method="splitting",
            seed=self.seed,
            low=low,
            high=high,
        )


def _log_mean(logs: Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).mean()))


def _estimate(logs: Floats, confidence_level: float) -> tuple[float, float, float]:
    """The mean of the replicates, with a t interval for its logarithm."""
    log_mean, n = _log_mean(logs), len(logs)
    relative = np.exp(logs - log_mean)
    margin = special.stdtrit(n - 1, (1 + confidence_level) / 2) * relative.std(ddof=1) / math.sqrt(n)
    pvalue, low, high = (math.exp(min(log_mean + shift, 0)) for shift in (0, -margin, margin))
    if pvalue >= _SMALLEST and (effective := n / np.mean(relative**2)) < _FEWEST_EFFECTIVE:
        warn(
            f"the splitting estimate rests on about {effective:.0f} of its {n} replicates, so p may lie outside the "
            "interval, most likely above it; raise n_resamples"
        )
    if pvalue > 0.99:
        # Misses are too few here for their spread to show. Each chain began as one independent draw.
        draws = n * core.CHAINS
        low = min(low, float(binomial_interval(pvalue * draws, draws, confidence_level)[0]))
    return pvalue, low, high


def _bound(logs: Floats) -> tuple[float, float, float]:
    bound = math.exp(_log_mean(logs))
    if bound >= _SMALLEST:
        warn("splitting found no arrangement as extreme as the observed one, so p is only a bound; raise n_resamples")
    return bound, 0.0, bound

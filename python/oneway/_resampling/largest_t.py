"""The permutation distribution of the largest |t| over all pairs of groups."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oneway._core.sampled import Sampler
from oneway._engine import Progress, Tally
from oneway._resampling.draws import SampledPlan
from oneway._resampling.problem import Problem
from oneway._types import Floats

# The distribution is counted at the observed values and at these, 0.1% apart, which fix the intervals' multiplier.
_LEAST, _MOST, _STEPS = 0.125, 512, 8192


@dataclass(frozen=True, eq=False)
class LargestTPlan(SampledPlan):
    observed: Floats
    thresholds: Floats

    @classmethod
    def of(
        cls, problem: Problem, first: NDArray[np.intp], second: NDArray[np.intp], draws: int, seed: int
    ) -> "LargestTPlan":
        sampler = Sampler(problem.to_core())
        observed = sampler.observed_t(first, second)
        observed[np.isnan(observed)] = 0
        plan = cls(problem, draws, seed, observed, np.union1d(observed, np.geomspace(_LEAST, _MOST, _STEPS)))
        vars(plan)["sampler"] = sampler  # Fills the cached property.
        return plan

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        return Tally(self.sampler.count_largest_t(self.thresholds, *self.stream(blocks), threads, progress))

    def multiplier_and_pvalues(self, tally: Tally, alpha: float) -> tuple[float, Floats]:
        """The multiplier is the least threshold whose p-value is below alpha, so intervals and tests agree."""
        tail = (tally.counts + 1) / (self.draws + 1.0)
        multiplier = float(self.thresholds[np.argmax(tail < alpha)]) if tail[-1] < alpha else math.inf
        return multiplier, tail[np.searchsorted(self.thresholds, self.observed)]

"""Monte-Carlo permutation tests of one response, with a fixed number of draws or with early stopping."""

from dataclasses import dataclass

import numpy as np

from oneway._engine import Job, Outline, Progress, Tally
from oneway._engine.intervals import binomial_interval
from oneway._resampling.draws import SampledPlan, require_room_for_null, sampled_fields
from oneway._resampling.problem import Problem
from oneway._resampling.result import Observed, PermutationTest


def monte_carlo_job(
    problem: Problem, observed: Observed, draws: int, seed: int, keep_null: bool
) -> Job[PermutationTest]:
    if keep_null:
        require_room_for_null(draws)
    return Job(MonteCarloPlan(problem, draws, seed, keep_null), MonteCarloOutline(observed, draws, seed, keep_null))


def sequential_job(
    problem: Problem, observed: Observed, draws: int, seed: int, stop_after: int
) -> Job[PermutationTest]:
    return Job(SequentialPlan(problem, draws, seed, stop_after), SequentialOutline(observed, draws, seed, stop_after))


@dataclass(frozen=True, eq=False)
class MonteCarloPlan(SampledPlan):
    keep_null: bool

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        if self.keep_null:
            count, statistics = self.sampler.keep_statistics(*self.stream(blocks), threads, progress)
            return Tally(np.array([count]), statistics)
        return Tally(np.array([self.sampler.count_hits(*self.stream(blocks), threads, progress)]))


@dataclass(frozen=True, eq=False)
class MonteCarloOutline(Outline[PermutationTest]):
    observed: Observed
    draws: int
    seed: int
    keep_null: bool

    def result(self, tally: Tally) -> PermutationTest:
        return self.observed.with_counts(
            **sampled_fields(int(tally.counts[0]), self.draws, self.observed.confidence_level),
            n_resamples=self.draws,
            method="monte-carlo",
            seed=self.seed,
            null_distribution=tally.kept if self.keep_null else None,
        )


@dataclass(frozen=True, eq=False)
class SequentialPlan(SampledPlan):
    """Keeps the numbers of the first hits, so that where the run stops does not depend on how it was shared out."""

    stop_after: int

    @property
    def may_stop_early(self) -> bool:
        return True

    def is_settled(self, tally: Tally) -> bool:
        return len(tally.kept) >= self.stop_after

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        hits = self.sampler.first_hits(self.stop_after, *self.stream(blocks), threads, progress)
        return Tally(np.zeros(0, dtype=np.int64), hits.astype(float))


@dataclass(frozen=True, eq=False)
class SequentialOutline(Outline[PermutationTest]):
    """Besag and Clifford (1991): p is h/L if hit h comes at draw L, and the usual one if the draws run out."""

    observed: Observed
    draws: int
    seed: int
    stop_after: int

    def result(self, tally: Tally) -> PermutationTest:
        hits, draws, level = len(tally.kept), self.draws, self.observed.confidence_level
        if hits >= self.stop_after:
            hits, draws = self.stop_after, int(tally.kept[self.stop_after - 1]) + 1
            # The last draw is a hit by design, so it tells nothing of how large p may be.
            low, high = binomial_interval(hits, draws, level)[0], binomial_interval(hits - 1, draws - 1, level)[1]
            found = {"count": hits, "pvalue": hits / draws, "low": float(low), "high": float(high)}
        else:
            found = sampled_fields(hits, draws, level)
        return self.observed.with_counts(**found, n_resamples=draws, method="sequential", seed=self.seed)

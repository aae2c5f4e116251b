"""Permutation tests of many responses at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oneway._core import many as core
from oneway._engine import Job, Outline, Progress, Tally, key_of
from oneway._machine import thread_count
from oneway._resampling.adjusted import benjamini_hochberg, step_down
from oneway._resampling.draws import DrawsPlan, require_room_for_null, sampled_fields
from oneway._resampling.result import Observed, PermutationTest
from oneway._types import Ints


@dataclass(frozen=True, eq=False)
class StudyPlan(DrawsPlan):
    """Random arrangements, or without a seed all of them. Its counts are raw and step-down, by response."""

    seed: int | None
    keep_null: bool

    def study(self, threads: int | None = None) -> core.Study:
        if "_study" not in vars(self):
            vars(self)["_study"] = core.Study(self.problem.to_core(), thread_count(threads))
        study: core.Study = vars(self)["_study"]
        return study

    def borrow_study(self, whole: "StudyPlan") -> None:
        """Spare this process a second preparation. This plan's responses must be those of `whole`, by rank."""
        vars(self).update(_study=whole.study(), _columns=whole.study().ranked)

    @cached_property
    def families(self) -> list[Ints]:
        """The responses that miss the same rows, which alone have their arrangements in common."""
        ranked = self.study().ranked
        gaps = np.packbits(np.isnan(self.problem.values)[self.problem.codes >= 0], axis=0).T[ranked]
        if not gaps.any():
            return [ranked]
        family = np.unique(gaps, axis=0, return_inverse=True)[1].ravel()
        return np.split(ranked[np.argsort(family, kind="stable")], np.cumsum(np.bincount(family))[:-1])

    @property
    def per_block(self) -> int:
        return self.study().draws_per_block

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        key = None if self.seed is None else key_of(self.seed)
        *counts, largest = self.study(threads).count(key, self.share(blocks), self.keep_null, threads, progress)
        return Tally(np.array(counts)[:, vars(self).get("_columns", slice(None))], largest)


def sampled_study_job(plan: StudyPlan, observed: Observed) -> Job[PermutationTest]:
    assert plan.seed is not None
    if plan.keep_null:
        require_room_for_null(plan.draws)
    return Job(plan, SampledStudyOutline(observed, plan.study().ranked, plan.draws, plan.seed, plan.keep_null))


@dataclass(frozen=True, eq=False)
class SampledStudyOutline(Outline[PermutationTest]):
    observed: Observed
    ranked: Ints
    draws: int
    seed: int
    keep_null: bool

    def result(self, tally: Tally) -> PermutationTest:
        raw, stepped = tally.counts
        found = sampled_fields(raw, self.draws, self.observed.confidence_level)
        return self.observed.with_counts(
            **found,
            pvalue_fwer=step_down((stepped + 1) / (self.draws + 1.0), self.ranked),
            pvalue_fdr=benjamini_hochberg(found["pvalue"], self.ranked),
            n_resamples=self.draws,
            method="monte-carlo",
            seed=self.seed,
            null_distribution=tally.kept if self.keep_null else None,
        )

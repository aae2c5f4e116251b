"""Exact permutation tests of many responses."""

import math
from dataclasses import dataclass, replace

import numpy as np

from oneway._core import many as core
from oneway._engine import Job, Outline, Plan, Progress, Tally
from oneway._errors import DataError
from oneway._resampling.adjusted import benjamini_hochberg, step_down
from oneway._resampling.arrangements import arrangements, refuse_exact
from oneway._resampling.draws import require_room_for_null
from oneway._resampling.many import StudyPlan
from oneway._resampling.problem import Problem
from oneway._resampling.result import Observed, PermutationTest
from oneway._types import Ints

# In cycles of a typical processor: about a second, and about two hours.
_QUICK, _FEASIBLE = 2e9, 2e13


def _exact_cost(problem: Problem) -> float:
    rows, responses = problem.values.shape
    per_tile = (2 * rows + 30 * problem.groups) * (3 if problem.statistic == "welch" else 1)
    return float(core.enumerated(problem.to_core()) * (200 + 10 * rows + math.ceil(responses / 64) * per_tile))


def exact_study_is_quick(plan: StudyPlan) -> bool:
    problem = plan.problem
    is_short = core.enumerated(problem.to_core()) <= plan.draws or _exact_cost(problem) <= _QUICK
    if not is_short or (plan.keep_null and arrangements(problem) > 1e7):
        return False
    return len(plan.families) == 1


def exact_study_job(plan: StudyPlan, observed: Observed, workers: int | None) -> Job[PermutationTest]:
    whole, families = plan.problem, plan.families
    problems = [replace(whole, values=whole.values[:, columns]).without_empty_rows() for columns in families]
    if len(families[0]) == 0:
        problems = [replace(whole, values=whole.values[:, :0])]
    if sum(map(_exact_cost, problems)) > _FEASIBLE:
        refuse_exact(whole)
    totals = tuple(map(arrangements, problems))
    if plan.keep_null:
        if len(families) > 1:
            raise DataError("an exact test of responses that miss different rows does not combine with keep_null")
        require_room_for_null(totals[0])
    parts = tuple(StudyPlan(part, int(core.enumerated(part.to_core())), None, plan.keep_null) for part in problems)
    if len(parts) == 1 and np.array_equal(parts[0].problem.codes, whole.codes):
        parts[0].borrow_study(plan)
    for part in parts:
        part.study(workers)
    visited = tuple(part.draws for part in parts)
    outline = ExactStudyOutline(
        observed, np.concatenate(families), tuple(map(len, families)), visited, totals, plan.keep_null
    )
    return Job(FamiliesPlan(parts), outline)


@dataclass(frozen=True, eq=False)
class FamiliesPlan(Plan):
    """One plan's blocks after another's, with their responses side by side."""

    parts: tuple[StudyPlan, ...]

    @property
    def n_blocks(self) -> int:
        return sum(part.n_blocks for part in self.parts)

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        tallies, start = [], 0
        for part in self.parts:
            part.study(threads)  # Else counting its blocks would prepare it on every CPU.
            own = range(part.n_blocks)[max(blocks.start - start, 0) : max(blocks.stop - start, 0)]
            before = start + own.start - blocks.start
            report = (lambda done, before=before: progress(before + done)) if progress and own else None
            tallies.append(part.run(own, threads, report))
            start += part.n_blocks
        return Tally.joined(np.hstack([tally.counts for tally in tallies]), [tally.kept for tally in tallies])


@dataclass(frozen=True, eq=False)
class ExactStudyOutline(Outline[PermutationTest]):
    """`columns` lists each family in turn by rank. Of a family's `totals` arrangements, `visited` stand for all."""

    observed: Observed
    columns: Ints
    sizes: tuple[int, ...]
    visited: tuple[int, ...]
    totals: tuple[int, ...]
    keep_null: bool

    def result(self, tally: Tally) -> PermutationTest:
        responses, most = len(self.observed.statistic), max(self.totals)
        count = np.full(responses, most, dtype=np.int64 if most < 2**63 else object)
        n_resamples, pvalue, fwer = count.copy(), np.ones(responses), np.ones(responses)
        starts = np.cumsum(self.sizes)[:-1]
        families = zip(np.split(self.columns, starts), np.split(tally.counts, starts, axis=1), strict=True)
        for (columns, (raw, stepped)), visited, total in zip(families, self.visited, self.totals, strict=True):
            count[columns], n_resamples[columns] = raw.astype(count.dtype) * (total // visited), total
            pvalue[columns] = raw / visited
            # Families share the error rate in proportion to their sizes.
            weight = len(self.columns) / max(len(columns), 1)
            fwer[columns] = np.minimum(step_down(stepped / visited, np.arange(len(columns))) * weight, 1)
        return self.observed.with_counts(
            count=count,
            n_resamples=most if len(set(self.totals)) == 1 else n_resamples,
            pvalue=pvalue,
            pvalue_fwer=fwer,
            pvalue_fdr=benjamini_hochberg(pvalue, self.columns),
            method="exact",
            null_distribution=np.repeat(tally.kept, most // self.visited[0]) if self.keep_null else None,
        )

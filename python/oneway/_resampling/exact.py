"""Exact permutation tests of one response."""

import math
import sys
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from oneway._core import exact as core
from oneway._engine import Job, Outline, Plan, Progress, Tally
from oneway._machine import require_memory
from oneway._resampling.arrangements import arrangements, log10_arrangements, refuse_exact
from oneway._resampling.draws import require_room_for_null
from oneway._resampling.problem import Problem
from oneway._resampling.result import Observed, PermutationTest

# In the order of the C++ enumeration.
Route = Literal["listing", "whole", "halves", "sides", "groupwise", "peeling"]

# Times are nanoseconds on one nominal core, estimated from the problem alone.
_QUICK, _LONGEST = 2e9, 1e13
# Ties make ranks several times as slow to count, and should seldom change the method.
_QUICK_RANKS = 6e9
_QUICK_BYTES = 8e8
_QUICK_NULL = 1_000_000
# Python refuses to write an int of more than 4,300 digits, so a result could not be saved.
_MOST_DIGITS = 4_000
_SHORTEST_BLOCK, _MOST_BLOCKS = 1e6, 4096
_DIGIT_BITS = 32


class Cost(NamedTuple):
    time: float
    setup: float  # The part of `time` that every range of blocks spends again.
    memory: float


def route_costs(problem: Problem) -> dict[Route, Cost]:
    """Of the routes that could finish."""
    if log10_arrangements(problem) > _MOST_DIGITS:
        return {}
    costs = zip(get_args(Route), map(Cost._make, core.costs(problem.to_core())), strict=True)
    return {route: cost for route, cost in costs if cost.time <= _LONGEST}


def _best_route(costs: dict[Route, Cost], keep_null: bool) -> tuple[Route, Cost] | None:
    # Only listing sees each arrangement.
    suited = [(route, cost) for route, cost in costs.items() if route == "listing" or not keep_null]
    return min(suited, key=lambda item: item[1].time, default=None)


def exact_is_quick(problem: Problem, costs: dict[Route, Cost], keep_null: bool) -> bool:
    """Whether `method="auto"` is exact. The answer is the same on every machine."""
    best = _best_route(costs, keep_null)
    if best is None or (keep_null and arrangements(problem) > _QUICK_NULL):
        return False
    quick = _QUICK_RANKS if problem.statistic == "kruskal" else _QUICK
    return best[1].time <= quick and best[1].memory <= _QUICK_BYTES


def exact_job(problem: Problem, costs: dict[Route, Cost], observed: Observed, keep_null: bool) -> Job[PermutationTest]:
    """Count by the quickest route, or refuse."""
    if keep_null and costs:
        require_room_for_null(min(arrangements(problem), sys.float_info.max))
    route, cost = _best_route(costs, keep_null) or refuse_exact(problem)
    return job_by_route(problem, observed, route, cost, keep_null)


def job_by_route(
    problem: Problem, observed: Observed, route: Route, cost: Cost, keep_null: bool = False
) -> Job[PermutationTest]:
    total = arrangements(problem)
    require_memory(cost.memory, "this exact test", 'use method="monte-carlo"')
    blocks = min(math.ceil(cost.time / max(cost.setup, _SHORTEST_BLOCK)), _MOST_BLOCKS)
    # A count that is rounded up may need one digit more than the total.
    plan = ExactPlan(problem, route, max(blocks, 1), total.bit_length() // _DIGIT_BITS + 3, keep_null)
    return Job(plan, ExactOutline(observed, total, route == "whole", keep_null))


@dataclass(frozen=True, eq=False)
class ExactPlan(Plan):
    """Its counts are the digits of one number, lowest first. They add without carries, so in any order."""

    problem: Problem
    route: Route
    blocks: int
    digits: int
    keep_null: bool

    @property
    def n_blocks(self) -> int:
        return self.blocks

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        problem, span = self.problem.to_core(), (blocks.start, blocks.start + len(blocks), self.blocks)
        found = core.count(problem, get_args(Route).index(self.route), span, threads, progress)
        counts = np.zeros(self.digits, dtype=np.int64)
        counts[: len(found)] = found
        return Tally(counts, core.statistics(problem, span, threads, None)) if self.keep_null else Tally(counts)


@dataclass(frozen=True, eq=False)
class ExactOutline(Outline[PermutationTest]):
    observed: Observed
    total: int
    all_count: bool
    keep_null: bool

    def result(self, tally: Tally) -> PermutationTest:
        found = sum(digit << _DIGIT_BITS * place for place, digit in enumerate(tally.counts.tolist()))
        count = self.total if self.all_count else min(found, self.total)
        # Each statistic that was kept stands for all the arrangements that swap groups of equal size.
        null = np.repeat(tally.kept, self.total // len(tally.kept)) if self.keep_null else None
        return self.observed.with_counts(
            pvalue=count / self.total, count=count, n_resamples=self.total, method="exact", null_distribution=null
        )

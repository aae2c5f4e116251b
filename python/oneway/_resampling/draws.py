"""What the plans that visit arrangements one by one have in common."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from oneway._core.sampled import Sampler
from oneway._engine import Plan, key_of
from oneway._engine.intervals import binomial_interval
from oneway._machine import require_memory
from oneway._resampling.problem import Problem
from oneway._types import PerResponse, Share


@dataclass(frozen=True, eq=False)
class DrawsPlan(Plan):
    """`draws` arrangements in blocks of `per_block`. What a subclass caches is made anew in each process."""

    problem: Problem
    draws: int

    @property
    def per_block(self) -> int:
        raise NotImplementedError

    @property
    def n_blocks(self) -> int:
        return -(-self.draws // self.per_block)

    def share(self, blocks: range) -> Share:
        return self.draws, self.per_block, blocks.start, blocks.stop

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True, eq=False)
class SampledPlan(DrawsPlan):
    """Random arrangements of one response."""

    seed: int

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.problem.to_core())

    @cached_property
    def per_block(self) -> int:
        return self.sampler.draws_per_block

    def stream(self, blocks: range) -> tuple[tuple[int, int], Share]:
        return key_of(self.seed), self.share(blocks)


def require_room_for_null(arrangements: float) -> None:
    require_memory(8.0 * arrangements, f"keep_null with {arrangements:.3g} arrangements", "leave keep_null off")


def sampled_fields(count: PerResponse, draws: int, confidence_level: float) -> dict[str, PerResponse]:
    """The observed arrangement is counted as one more draw, which makes the p-value valid."""
    if np.ndim(count) == 0:
        low, high = binomial_interval(count, draws, confidence_level)
        return {"count": count, "pvalue": (count + 1) / (draws + 1), "low": float(low), "high": float(high)}
    # Intervals can take longer than the draws did. Counts repeat, and a count's interval mirrors that of its misses.
    is_mirrored = 2 * count > draws
    distinct, place = np.unique(np.where(is_mirrored, draws - count, count), return_inverse=True)
    low, high = (end[place] for end in binomial_interval(distinct, draws, confidence_level))
    low, high = np.where(is_mirrored, [1 - high, 1 - low], [low, high])
    return {"count": count, "pvalue": (count + 1) / (draws + 1.0), "low": low, "high": high}

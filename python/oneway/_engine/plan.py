"""What the engine runs. A block's outcome depends on the plan and the block's index alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from oneway._display import Result
from oneway._types import Floats, Ints

# Told, now and then, how many blocks of the running range are finished.
Progress: TypeAlias = Callable[[int], None] | None
R = TypeVar("R", bound=Result, covariant=True)


@dataclass(frozen=True, eq=False)
class Tally:
    """What a range of blocks found: `counts` add up, and `kept` values join along their last axis in block order."""

    counts: Ints
    kept: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def merged(cls, tallies: Sequence["Tally"]) -> "Tally":
        """Of consecutive ranges, in order."""
        return cls.joined(reduce(np.add, (tally.counts for tally in tallies)), [tally.kept for tally in tallies])

    @classmethod
    def joined(cls, counts: Ints, kept: Sequence[Floats]) -> "Tally":
        return cls(counts, kept[0] if len(kept) == 1 else np.concatenate(kept, axis=-1))


class Plan(ABC):
    """The data, the seed and what to count. Subclasses are frozen dataclasses of arrays and plain values."""

    @property
    @abstractmethod
    def n_blocks(self) -> int:
        """At least 1, and the same on every machine."""

    @abstractmethod
    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        """Run a range of blocks, which may be empty, in C++ with the GIL released."""

    @property
    def may_stop_early(self) -> bool:
        return False

    def is_settled(self, tally: Tally) -> bool:
        """Whether, given this tally of consecutive blocks, no later block can change the result."""
        return False


class Outline(ABC, Generic[R]):
    """All that a result needs but the tally. It holds no observations, so a shard file can carry it.

    Subclasses are frozen dataclasses of arrays, plain values and results, which `revive` rebuilds from their
    annotations. Their names and their fields' names are part of the shard format.
    """

    @abstractmethod
    def result(self, tally: Tally) -> R: ...


@dataclass(frozen=True)
class Job(Generic[R]):
    plan: Plan
    outline: Outline[R]

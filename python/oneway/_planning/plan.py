"""A simulation as work for the engine."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from oneway._core import simulation
from oneway._engine import Job, Plan, Progress, Tally, as_seed, key_of
from oneway._errors import as_count, require_probability
from oneway._machine import require_memory
from oneway._planning.model import Model
from oneway._planning.outcome import Simulation, SimulationOutline
from oneway._planning.rules import Rules, as_tests, rules_for
from oneway._types import Ints, Rng


@dataclass(frozen=True, eq=False)
class SimulationPlan(Plan):
    """Its tally counts rejections by test, undefined statistics by test, and data sets that cannot be transformed."""

    model: Model
    sizes: Ints
    rules: Rules
    n_simulations: int
    keep_statistics: bool
    key: tuple[int, int]

    @property
    def n_blocks(self) -> int:
        return -(-self.n_simulations // simulation.block_size(int(self.sizes.sum())))

    def run(self, blocks: range, threads: int, progress: Progress) -> Tally:
        if self.rules.need_observations:
            working, total = min(threads, len(blocks)), int(self.sizes.sum())
            what = f"holding data sets of {total:,} observations on {working} threads"
            require_memory(simulation.ROW_BYTES * total * working, what, "use fewer workers, or the f or welch test")
        counts, statistics, _ = simulation.run(self, blocks.start, blocks.stop, threads, progress)
        return Tally(np.array(counts, np.int64), statistics)


@dataclass(frozen=True)
class Settings:
    """How to simulate, whatever the model and the sizes."""

    tests: tuple[str, ...]
    alpha: float
    n_simulations: int
    n_resamples: int
    confidence_level: float
    seed: int

    @classmethod
    def checked(
        cls, tests: Any, alpha: float, n_simulations: int, n_resamples: int, confidence_level: float, rng: Rng
    ) -> "Settings":
        require_probability("alpha", alpha)
        require_probability("confidence_level", confidence_level)
        counts = as_count("n_simulations", n_simulations), as_count("n_resamples", n_resamples)
        return cls(as_tests(tests), float(alpha), *counts, float(confidence_level), as_seed(rng))

    def job(self, model: Model, sizes: Ints, keep_statistics: bool = False) -> Job[Simulation]:
        if keep_statistics:
            kept = self.n_simulations * len(self.tests)
            require_memory(8 * kept, f"keeping {kept:,} statistics", "leave keep_statistics off, or simulate fewer")
        rules = rules_for(self.tests, sizes, self.alpha, self.n_resamples)
        plan = SimulationPlan(model, sizes, rules, self.n_simulations, keep_statistics, key_of(self.seed))
        outline = SimulationOutline(
            self.tests,
            rules.critical,
            sizes,
            self.n_simulations,
            keep_statistics,
            self.alpha,
            self.confidence_level,
            model.description,
            self.seed,
        )
        return Job(plan, outline)

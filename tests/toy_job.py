"""A job in plain Python whose result shows exactly which blocks ran, and in what order they were joined."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from oneway._display import Result, View, one_row
from oneway._engine import Job, Outline, Plan, Tally
from oneway._types import Floats, Ints


@dataclass(frozen=True, eq=False)
class ToyPlan(Plan):
    """Counts blocks and sums their indices, and keeps each index. `log` gets a line for each run and each arrival."""

    blocks: int
    data: Floats
    pause: float = 0.0
    enough: int | None = None
    broken: int | None = None
    log: str | None = None

    @property
    def n_blocks(self):
        return self.blocks

    @property
    def may_stop_early(self):
        return self.enough is not None

    def is_settled(self, tally):
        return tally.counts[0] >= self.enough

    def run(self, blocks, threads, progress):
        self._record("run", threads, len(blocks))
        for done, block in enumerate(blocks, 1):
            if block == self.broken:
                raise ArithmeticError(f"block {block}")
            time.sleep(self.pause)
            if progress:
                progress(done)
        return Tally(np.array([len(blocks), sum(blocks)]), np.array(blocks, dtype=float))

    def __setstate__(self, state):
        vars(self).update(state)
        self._record("arrive")

    def _record(self, event, *numbers):
        if self.log:
            with open(self.log, "a") as log:
                print(event, os.getpid(), *numbers, file=log)


def events(log, name):
    """Of each such event so far: the process, and for a run its threads and its number of blocks."""
    lines = Path(log).read_text().splitlines() if Path(log).exists() else []
    return [tuple(map(int, line.split()[1:])) for line in lines if line.startswith(name)]


@dataclass(frozen=True, repr=False, eq=False)
class Toy(Result):
    counts: Ints
    order: Floats

    def _view(self):
        return View("Toy", [one_row(("blocks", self.counts[0]))])


@dataclass(frozen=True, eq=False)
class ToyOutline(Outline):
    name: str

    def result(self, tally):
        return Toy(tally.counts, tally.kept)


def toy_job(blocks, data=(1.0, 2.0), name="toy", **settings):
    return Job(ToyPlan(blocks, np.asarray(data), **settings), ToyOutline(name))


def whole(blocks):
    """The result of running each of so many blocks once."""
    return Toy(np.array([blocks, blocks * (blocks - 1) // 2]), np.arange(float(blocks)))

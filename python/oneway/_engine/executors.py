"""Blocks on a `concurrent.futures.Executor` or a Dask `Client`."""

import math
import pickle
import sys
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor
from queue import SimpleQueue
from typing import Any, NamedTuple

from oneway._engine.plan import Plan, Progress, Tally
from oneway._engine.seeds import STREAM_VERSION
from oneway._errors import DataError

# A running task cannot be stopped, so this is about how long an executor stays busy after Ctrl-C.
_TASK_SECONDS = 0.25
# What one caller and one scheduler keep up with: many slots get longer tasks.
_TASKS_PER_SECOND = 100
_GROWTH = 8
_SLOTS_IF_UNKNOWN = 64


class _Pool(NamedTuple):
    """`submit` starts a range of blocks and returns its future. `slots` is how many can run at once, just now.

    `held` are the futures that last as long as the run.
    """

    submit: Callable[[range], Any]
    slots: Callable[[], int]
    held: Sequence[Any] = ()


def require_executor(executor: Any) -> None:
    if not isinstance(executor, Executor) and not (_is_dask(executor) and not executor.asynchronous):
        raise DataError(
            "executor must be a concurrent.futures.Executor or a synchronous Dask Client; "
            f"got {type(executor).__name__}"
        )


def spread(plan: Plan, blocks: range, executor: Any, threads: int, progress: Progress) -> Generator[Tally, None, None]:
    """The tallies of consecutive ranges, in order. Closing the generator cancels the tasks that are left."""
    pool = (_dask_pool if _is_dask(executor) else _futures_pool)(executor, plan, threads)
    pace = _Pace()
    finished: SimpleQueue[int] = SimpleQueue()
    running: dict[int, tuple[range, Any]] = {}
    waiting: dict[int, tuple[range, Tally]] = {}
    unsent, due, done = blocks, blocks.start, 0
    try:
        while unsent or running:
            slots = pool.slots()
            # A second task for each slot hides the round trip. Tallies that wait behind a slow one take memory.
            while unsent and len(running) < 2 * slots and len(waiting) < 16 * slots:
                part = unsent[: min(pace.size, math.ceil(len(blocks) / (4 * slots)))]
                unsent = unsent[len(part) :]
                future = pool.submit(part)
                running[part.start] = part, future
                future.add_done_callback(lambda _, start=part.start: finished.put(start))
            part, future = running.pop(finished.get())
            tally, seconds = future.result()
            pace.learn(len(part), seconds, slots)
            waiting[part.start] = part, tally
            done += len(part)
            if progress:
                progress(done)
            while due in waiting:
                part, tally = waiting.pop(due)
                due = part.stop
                yield tally
    finally:
        for future in [*(future for _, future in running.values()), *pool.held]:
            future.cancel()


class _Pace:
    """How many blocks the next task gets. No result depends on it."""

    def __init__(self) -> None:
        self.size, self._quickest = 1, math.inf

    def learn(self, size: int, seconds: float, slots: int) -> None:
        # Every task prepares the data anew. The quickest bounds that cost, and the others are made long beside it.
        self._quickest = min(self._quickest, seconds)
        target = max(_TASK_SECONDS, slots / _TASKS_PER_SECOND, _GROWTH * self._quickest)
        self.size = max(1, int(size * min(_GROWTH, target / max(seconds, 1e-9))))


def run_task(plan: Plan, first: int, last: int, threads: int, stream_version: int) -> tuple[Tally, float]:
    """What a worker runs: a tally, and the seconds that it took."""
    if stream_version != STREAM_VERSION:
        raise DataError(
            f"a worker's oneway has stream version {STREAM_VERSION} and the caller's has {stream_version}; "
            "install one release everywhere"
        )
    start = time.perf_counter()
    return plan.run(range(first, last), threads, None), time.perf_counter() - start


def _futures_pool(executor: Executor, plan: Plan, threads: int) -> _Pool:
    # The interface does not tell an executor's size. These are the standard library's name for it, and mpi4py's.
    slots = getattr(executor, "_max_workers", None) or getattr(executor, "num_workers", None) or _SLOTS_IF_UNKNOWN
    return _Pool(
        lambda part: executor.submit(run_task, plan, part.start, part.stop, threads, STREAM_VERSION), lambda: slots
    )


def _is_dask(executor: Any) -> bool:
    return "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client)


def _dask_pool(client: Any, plan: Plan, threads: int) -> _Pool:
    name = uuid.uuid4().hex
    # Scattered data dies with its workers. As a task's result, the plan goes to each worker once all the same, and
    # the scheduler can make it again. Bytes keep Dask from searching it for collections.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = client.submit(pickle.loads, pickle.dumps(plan, pickle.HIGHEST_PROTOCOL), key=f"oneway-plan-{name}")

    def submit(part: range) -> Any:
        key = (f"oneway-blocks-{name}", part.start)
        return client.submit(run_task, shared, part.start, part.stop, threads, STREAM_VERSION, key=key)

    anchors: list[Any] = []

    def slots() -> int:
        """A cluster may grow, shrink or have no worker yet."""
        workers = client.nthreads()
        # Dask keeps only as many copies as there are tasks waiting for them, so a worker that is idle for a moment
        # would fetch the plan again. These tasks wait until the end, for a resource that no worker has.
        for number in range(len(anchors), len(workers)):
            anchors.append(client.submit(id, shared, key=(f"oneway-anchor-{name}", number), resources={name: 1}))
        return max(1, sum(map(int, workers.values())))

    return _Pool(submit, slots, [shared])

"""Running a job: here or on an executor, with or without a progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from oneway._engine.plan import Job, Plan, R, Tally
from oneway._errors import DataError
from oneway._machine import thread_count


def run(job: Job[R], workers: int | None = None, executor: Any = None, progress: bool = False) -> R:
    return job.outline.result(run_blocks(job.plan, range(job.plan.n_blocks), workers, executor, progress))


def run_blocks(plan: Plan, blocks: range, workers: int | None, executor: Any, progress: bool) -> Tally:
    threads = thread_count(workers)
    if executor is not None:
        raise DataError("executors are not supported")
    tallies = []
    with _progress_bar(blocks, progress) as show:
        for stage in _stages(plan, blocks):
            report = (lambda done, start=stage.start: show(start + done)) if show else None
            tallies.append(plan.run(stage, threads, report))
            if plan.is_settled(Tally.merged(tallies)):
                break
    return Tally.merged(tallies)


def _stages(plan: Plan, blocks: range) -> Iterator[range]:
    """All blocks at once, or in stages that each add a quarter if the plan may stop early."""
    done = 1 if plan.may_stop_early else len(blocks)
    yield blocks[:done]
    while done < len(blocks):
        stage = blocks[done : done + 2 + done // 4]
        done += len(stage)
        yield stage


@contextmanager
def _progress_bar(blocks: range, wanted: bool) -> Iterator[Callable[[int], None] | None]:
    """Yields a function that moves the bar to a block's index."""
    if not wanted:
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=len(blocks), file=sys.stderr, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:

        def show(block: int) -> None:
            bar.update(block - blocks.start - bar.n)

        yield show
        show(blocks.stop)

"""Running a job: here or on an executor, with or without a progress bar."""

import sys
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any

from oneway._engine.executors import require_executor, spread
from oneway._engine.plan import Job, Plan, Progress, R, Tally
from oneway._machine import thread_count


def run(job: Job[R], workers: int | None = None, executor: Any = None, progress: bool = False) -> R:
    return job.outline.result(run_blocks(job.plan, range(job.plan.n_blocks), workers, executor, progress))


def run_blocks(plan: Plan, blocks: range, workers: int | None, executor: Any, progress: bool) -> Tally:
    """On an executor, `workers` is the threads of each task. Its own slots fill the CPUs, so the default is one."""
    threads = thread_count(1 if executor is not None and workers is None else workers)
    if executor is not None:
        require_executor(executor)
    with _progress_bar(len(blocks), progress) as show:
        if executor is None or not blocks:
            tallies = _run_here(plan, blocks, threads, show)
        else:
            tallies = spread(plan, blocks, executor, threads, show)
        with closing(tallies):
            return _total(plan, tallies)


def _total(plan: Plan, tallies: Iterator[Tally]) -> Tally:
    """Counts are added as they come, so memory does not grow with the number of ranges."""
    first = next(tallies)
    counts, kept = first.counts, [first.kept]
    while not (plan.may_stop_early and plan.is_settled(Tally.joined(counts, kept))):
        if (tally := next(tallies, None)) is None:
            break
        counts = counts + tally.counts
        kept.append(tally.kept)
    return Tally.joined(counts, kept)


def _run_here(plan: Plan, blocks: range, threads: int, progress: Progress) -> Generator[Tally, None, None]:
    for stage in _stages(plan, blocks):
        report = (lambda done, before=stage.start - blocks.start: progress(before + done)) if progress else None
        yield plan.run(stage, threads, report)


def _stages(plan: Plan, blocks: range) -> Iterator[range]:
    """All blocks at once, or in stages that each add a quarter if the plan may stop early."""
    done = 1 if plan.may_stop_early else len(blocks)
    yield blocks[:done]
    while done < len(blocks):
        stage = blocks[done : done + 2 + done // 4]
        done += len(stage)
        yield stage


@contextmanager
def _progress_bar(total: int, wanted: bool) -> Iterator[Progress]:
    """Yields a function that is told how many blocks are finished."""
    if not wanted:
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=total, file=sys.stderr, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:

        def show(done: int) -> None:
            bar.update(done - bar.n)

        yield show
        show(total)

"""Real executors give the result of one thread."""

import _thread
import multiprocessing
import os
import signal
import threading
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

import numpy as np
import pytest

import oneway as ow
from oneway._engine import executors, run
from support import load, once, wait_until
from toy_job import events, toy_job, whole


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(scope="module")
def threads():
    with ThreadPoolExecutor(3) as pool:
        yield pool


@pytest.fixture(params=["threads", "processes", "dask_client"])
def executor(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def log(tmp_path):
    return str(tmp_path / "log")


@pytest.mark.parametrize("blocks", [1, 2, 7, 1000])
def test_each_block_runs_once_and_joins_in_order(executor, blocks):
    assert run(toy_job(blocks), executor=executor) == whole(blocks)


@pytest.mark.parametrize(("workers", "expected"), [(None, 1), (3, 3)])
def test_a_task_has_one_thread_unless_more_are_asked_for(executor, log, workers, expected):
    run(toy_job(20, log=log), workers, executor)
    assert {threads for _, threads, _ in events(log, "run")} == {expected}


def test_permutation_and_simulation_equal_one_thread(executor):
    y, g = load("uneven_18")
    for call in [
        partial(ow.permutation_test, y, g, method="monte-carlo", n_resamples=3e5, keep_null=True),
        partial(ow.permutation_test, y, g, method="sequential", n_resamples=1e9, stop_after=300),
        partial(ow.permutation_test, y, g, method="exact"),
        partial(ow.permutation_test, *load("many_small"), method="monte-carlo"),
        partial(ow.simulate, [1, 2, 3], n=6, tests=("f", "welch")),
    ]:
        assert call(rng=4, executor=executor) == call(rng=4, workers=1)


def test_a_settled_job_stops_after_its_first_blocks(executor):
    result = run(toy_job(10**15, enough=30), executor=executor)
    assert 30 <= result.counts[0] < 10**6 and result == whole(result.counts[0])


def test_a_task_s_error_reaches_the_caller(executor):
    with pytest.raises(ArithmeticError, match="block 5"):
        run(toy_job(50, broken=5), executor=executor)


def test_progress_counts_up_to_the_last_block(executor, capsys):
    seen = []
    list(executors.spread(toy_job(40).plan, range(10, 40), executor, 1, seen.append))
    assert len(seen) > 1 and seen == sorted(set(seen)) and seen[-1] == 30
    run(toy_job(5), executor=executor, progress=True)
    assert "100%" in capsys.readouterr().err


def test_ctrl_c_leaves_the_executor_free(executor, log):
    presser = once(lambda: events(log, "run"), _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        run(toy_job(10**9, pause=0.01, log=log), executor=executor)
    presser.join()
    assert run(toy_job(9), executor=executor) == whole(9)


def test_tasks_that_have_not_started_are_cancelled(log):
    with ThreadPoolExecutor(1) as pool:
        gate, submitted = threading.Event(), []
        submit = pool.submit

        def submit_behind_a_gate(*task):
            if submitted:
                submit(gate.wait)
            submitted.append(submit(*task))
            return submitted[-1]

        pool.submit = submit_behind_a_gate
        run(toy_job(100, enough=1, log=log), executor=pool)
        gate.set()
    assert [future.cancelled() for future in submitted] == [False, True]


def test_dask_gets_the_data_once_per_worker_and_keeps_nothing(dask_client, log):
    dask_client.run(whole, 1)  # A worker that is still importing would get no task.
    plan = toy_job(600, np.zeros(200_000), pause=0.004, log=log).plan

    def dawdle(done):
        """Lets the workers fall idle, and has Dask drop the copies that it thinks are spare."""
        if 200 < done < 300:
            wait_until(lambda: not any(dask_client.processing().values()))
            dask_client.amm.run_once()

    assert sum(tally.counts[0] for tally in executors.spread(plan, range(600), dask_client, 1, dawdle)) == 600
    runs = Counter(process for process, _, _ in events(log, "run"))
    assert len(runs) == 2 and runs.total() > 6
    assert Counter(process for (process,) in events(log, "arrive")) == dict.fromkeys(runs, 1)
    wait_until(lambda: not dask_client.cluster.scheduler.tasks)


@pytest.mark.parametrize("victims", [1, 2])
def test_dask_workers_may_die_mid_run(dask_client, log, victims):
    own = list(dask_client.run(os.getpid).values())
    killer = once(lambda: len(events(log, "run")) > 3, lambda: [os.kill(pid, signal.SIGKILL) for pid in own[:victims]])
    assert run(toy_job(300, pause=0.004, log=log), executor=dask_client) == whole(300)
    killer.join()
    dask_client.wait_for_workers(2, timeout=120)
    assert len(set(own) - set(dask_client.run(os.getpid).values())) == victims


def test_a_broken_process_pool_is_an_error_and_no_hang(log):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        killer = once(lambda: events(log, "run"), lambda: os.kill(events(log, "run")[0][0], signal.SIGKILL))
        with pytest.raises(BrokenProcessPool):
            run(toy_job(10**9, pause=0.01, log=log), executor=pool)
        killer.join()


def test_a_worker_of_another_release_is_refused(processes, monkeypatch):
    monkeypatch.setattr(executors, "STREAM_VERSION", 0)
    with pytest.raises(ow.DataError, match="the caller's has 0; install one release everywhere"):
        run(toy_job(3), executor=processes)


@pytest.mark.parametrize("wrong", ["tcp://head:8786", 4, ProcessPoolExecutor])
def test_what_is_no_executor_is_refused(wrong):
    with pytest.raises(ow.DataError, match="Executor or a synchronous Dask Client"):
        run(toy_job(3), executor=wrong)


@pytest.mark.parametrize(("preparation", "per_block"), [(0, 1e-4), (0.01, 1e-3), (5, 1e-3), (0, 3)])
def test_tasks_grow_until_preparing_is_a_small_part_of_them(preparation, per_block):
    pace = executors._Pace()
    for _ in range(40):
        seconds = preparation + pace.size * per_block
        pace.learn(pace.size, seconds, slots=4)
    assert preparation < seconds / 5 and 0.2 < seconds <= max(0.26, 8.1 * (preparation + per_block))

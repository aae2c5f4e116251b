"""Progress, Ctrl-C, fork and Python threads."""

import multiprocessing
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import oneway as ow
from support import load


def count(seed):
    return ow.permutation_test(*load("skewed"), n_resamples=200_000, rng=seed, workers=3).count


def test_python_threads_do_not_disturb_each_other():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, range(8))) == [count(seed) for seed in range(8)]


@pytest.mark.other_processes
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_threads_start_after_fork():
    before = count(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count, (1,)).get(timeout=120) == before


def test_progress_goes_to_standard_error_when_asked(capsys):
    count(1)
    assert capsys.readouterr() == ("", "")
    ow.permutation_test(*load("skewed"), progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "100%" in err


@pytest.mark.other_processes
@pytest.mark.parametrize("shape", [(40,), (200_000,), (60, 500)])
def test_ctrl_c_stops_a_run_that_would_never_end(shape):
    program = f"""
import numpy as np, oneway as ow
y = np.random.default_rng(0).normal(size={shape})
print(flush=True)
ow.permutation_test(y, np.arange(len(y)) % 4, method="monte-carlo", n_resamples=1e18, workers=2)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=120)[1]
        finally:
            child.kill()

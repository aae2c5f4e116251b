"""The default number of threads, and the memory check, under each kind of limit."""

import os
import subprocess
import sys

import pytest

import oneway as ow
from oneway import _machine
from oneway._machine import require_memory, thread_count


@pytest.fixture
def container(tmp_path, monkeypatch):
    """A machine of 16 CPUs, and a function that writes the control-group files of a process in /slice/job."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setattr(_machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(_machine, "_MEMBERSHIP", tmp_path / "membership")

    def write(files):
        for name, text in ({"membership": "0::/slice/job"} | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    _machine._cpu_quota.cache_clear()
    yield write
    _machine._cpu_quota.cache_clear()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 16),
        ({"cpu.max": "max 100000"}, 16),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "10000 100000"}, 1),
        ({"cpu.max": "6400000 100000"}, 16),
        ({"slice/job/cpu.max": "800000 100000", "slice/cpu.max": "400000 100000"}, 4),
        ({"slice/other/cpu.max": "100000 100000"}, 16),
        ({"cpu/cpu.cfs_quota_us": 200000, "cpu/cpu.cfs_period_us": 100000}, 2),
        ({"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 16),
        (
            {
                "membership": "4:cpu,cpuacct:/slurm/job",
                "cpu/slurm/job/cpu.cfs_quota_us": 500000,
                "cpu/slurm/job/cpu.cfs_period_us": 100000,
            },
            5,
        ),
    ],
)
def test_the_quota_limits_the_threads(container, files, expected):
    container(files)
    assert thread_count() == expected


@pytest.mark.parametrize(
    ("text", "expected"), [("3", 3), (" 4,2", 4), ("99", 16), ("0", 16), ("-2", 16), ("", 16), ("many", 16)]
)
def test_omp_num_threads_limits_the_default_only(container, monkeypatch, text, expected):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert (thread_count(), ow.build_info()["workers"], thread_count(40)) == (expected, expected, 40)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="no affinity on this system")
def test_real_affinity_limits_the_threads():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert thread_count() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize("wrong", [0, -1, 1.5, "2", True])
def test_a_bad_number_of_workers_is_refused(wrong):
    with pytest.raises(ow.DataError, match="workers must be a whole number from 1"):
        thread_count(wrong)


@pytest.mark.parametrize(
    "files",
    [
        {"slice/memory.max": 10**8},
        {"memory/memory.limit_in_bytes": 10**8},
        {"membership": "7:memory:/slurm/job", "memory/slurm/job/memory.limit_in_bytes": 10**8},
    ],
)
def test_the_container_s_memory_is_the_limit(container, files):
    container(files)
    require_memory(9e7, "the table", "ask for less")
    with pytest.raises(ow.DataError, match=r"the table needs 0.2 GB of memory and there are 0.1 GB; ask for less"):
        require_memory(2e8, "the table", "ask for less")


def test_an_unknown_instruction_set_is_refused_by_name():
    environment = os.environ | {"ONEWAY_SIMD": "mmx"}
    done = subprocess.run([sys.executable, "-c", "import oneway"], env=environment, capture_output=True, text=True)
    assert "ImportError: ONEWAY_SIMD: " in done.stderr and "mmx" in done.stderr

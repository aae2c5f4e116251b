"""What this process may use: CPUs, memory and an instruction set."""

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from oneway import _core
from oneway._errors import DataError, as_count
from oneway._version import __version__

_CGROUP = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_MOST_THREADS = 1024


def _folders(controller: str) -> list[Path]:
    """This process's control groups and their ancestors: version 2's, and version 1's for this controller."""
    folders = [_CGROUP, _CGROUP / controller]
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                root, own = _CGROUP / controller if controllers else _CGROUP, Path(path.lstrip("/"))
                folders += [root / folder for folder in (own, *own.parents)]
    return list(dict.fromkeys(folders))


def _limits(*names: str) -> list[list[float]]:
    """The numbers in these control-group files, for each group in which they set a limit on this process."""
    found = []
    for folder in _folders(names[0].partition(".")[0]):
        try:
            found.append([float(word) for name in names for word in (folder / name).read_text().split()])
        except (OSError, ValueError):  # No such file, or "max".
            continue
    return [numbers for numbers in found if numbers and min(numbers) > 0]


@cache
def _cpu_quota() -> int:
    quotas = _limits("cpu.max") + _limits("cpu.cfs_quota_us", "cpu.cfs_period_us")
    return min((math.ceil(quota / period) for quota, period in quotas), default=_MOST_THREADS)


def thread_count(workers: int | None = None) -> int:
    """`workers`, or else the CPUs that affinity, the container's quota and OMP_NUM_THREADS allow."""
    if workers is not None:
        return min(as_count("workers", workers), _MOST_THREADS)
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    return min(cpus, _cpu_quota(), int(asked) if asked.isdecimal() and int(asked) > 0 else cpus)


def require_memory(size: float, what: str, remedy: str) -> None:
    """Refuse, before any work, `size` bytes that this machine or container cannot hold."""
    limits = [limit for (limit,) in _limits("memory.max") + _limits("memory.limit_in_bytes")]
    available = min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *limits])
    if size > available:
        raise DataError(
            f"{what} needs {size / 1e9:,.1f} GB of memory and there are {available / 1e9:,.1f} GB; {remedy}"
        )


def build_info() -> dict[str, object]:
    """Say how this copy was built and what it runs on.

    Returns
    -------
    dict
        ``simd`` is the instruction set in use and ``simd_available`` those that ``ONEWAY_SIMD`` may force.
        ``workers`` is the default number of threads; ``version`` and ``compiler`` identify the build.

    Examples
    --------
    >>> ow.build_info()["simd"] in ("baseline", "avx2", "avx512", "neon")
    True
    """
    return {
        "version": __version__,
        "simd": _core.active_isa(),
        "simd_available": _core.available_isas(),
        "workers": thread_count(),
        "compiler": _core.compiler,
    }


if _forced := os.environ.get("ONEWAY_SIMD", "").strip().lower():
    try:
        _core.select_isa(_forced)
    except ValueError as error:
        raise ImportError(f"ONEWAY_SIMD: {error}") from None

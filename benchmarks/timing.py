"""How every benchmark measures and reports."""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def per_unit(action: Callable[[int], object], units: int) -> float:
    """Seconds for one unit of work, from a run that is grown until it lasts 0.2 s."""
    action(units)
    while (elapsed := seconds(partial(action, units))) < 0.2:
        units *= 4
    return elapsed / units


def peak_megabytes(program: str) -> float:
    """The peak resident memory of a fresh interpreter that runs `program`. Linux only."""
    # ru_maxrss would start from this process's own size.
    probe = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    done = subprocess.run([sys.executable, "-c", program + probe], capture_output=True, text=True, check=True)
    return int(done.stdout.split()[-1]) * 1024 / 1e6


def duration(time_taken: float) -> str:
    scale, unit = next(((s, u) for s, u in [(1, "s"), (1e-3, "ms"), (1e-6, "µs")] if time_taken >= s), (1e-9, "ns"))
    return f"{time_taken / scale:.3g} {unit}"


def compare(job: str, ours: float, **peers: float) -> None:
    """Print our time, and how many times longer each peer took in this run."""
    ratios = ", ".join(f"{peer / ours:,.1f}× {name}" for name, peer in peers.items())
    print(f"{job:58}{duration(ours):>10}   {ratios}", flush=True)

"""Multilevel splitting against exact answers: how often its 95% interval covers them, its bias, and its time.

python benchmarks/splitting.py [SEEDS]
"""

import math
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import oneway as ow
from timing import duration, seconds


@dataclass(frozen=True)
class Case:
    """Without `known`, the exact method gives the answer. A slow case runs on one seed in `thinning`."""

    name: str
    y: NDArray[Any]
    groups: NDArray[Any]
    options: dict[str, Any] = field(default_factory=dict)
    known: float | None = None
    thinning: int = 1


def cases() -> Iterator[Case]:
    rng = np.random.default_rng(0)
    two, three = np.repeat([0, 1], [12, 16]), np.repeat([0, 1, 2], 20)
    yield Case("real values, 12 + 16", rng.normal(4 * two), two)
    yield Case("five-point scale, 3 x 20", np.clip(np.round(rng.normal(1.5 * three + 1.5, 0.7)), 1, 5), three)
    yield Case("Welch, tied, 12 + 16", np.round(rng.normal(4 * two, 1 + two / 2)), two, {"statistic": "welch"})
    pairs = np.column_stack([np.zeros(50), np.where(np.arange(50) < 4, -1, 1)]).ravel()
    blocks = {"blocks": np.repeat(np.arange(50), 2)}
    yield Case("signs of 50 pairs, in blocks", pairs, np.tile([0, 1], 50), blocks, stats.binomtest(4, 50).pvalue)
    binary = np.concatenate([np.arange(50) < 3, np.arange(50) < 45])
    yield Case("binary, 2 x 50", binary, np.repeat([0, 1], 50), known=2 * stats.hypergeom.cdf(3, 100, 48, 50))
    # Ranks in unbroken runs: every order of the runs ties, and all else falls short.
    sizes = [10, 20, 30, 40]
    known = math.factorial(4) * math.prod(map(math.factorial, sizes)) / math.factorial(100)
    yield Case("ranks, 10 + 20 + 30 + 40", np.arange(100), np.repeat(range(4), sizes), known=known, thinning=4)


def cover(case: Case, seeds: int) -> list[bool]:
    test = partial(ow.permutation_test, case.y, case.groups, **case.options)
    exact = case.known or test(method="exact").pvalue
    start = time.perf_counter()
    results = [test(method="splitting", rng=seed) for seed in range(max(2, seeds // case.thinning))]
    each = (time.perf_counter() - start) / len(results)
    covered = [bool(result.low <= exact <= result.high) for result in results]
    ratios = np.array([result.pvalue / exact for result in results])
    share, bias = f"{sum(covered)}/{len(covered)}", f"{ratios.mean():.3f} ± {stats.sem(ratios):.3f}"
    print(f"{case.name:32}{exact:10.1e}{share:>10}{bias:>18}{duration(each):>10}", flush=True)
    return covered


def main(seeds: int = 40) -> None:
    print(f"{'data':32}{'exact p':>10}{'covered':>10}{'estimate / exact':>18}{'time':>10}")
    covered = [flag for case in cases() for flag in cover(case, seeds)]
    print(f"In all, {np.mean(covered):.1%} of {len(covered)} intervals cover the exact p.\n")
    groups = np.repeat(range(4), 25)
    y = np.random.default_rng(0).normal(4 * groups)
    for statistic in ("f", "welch", "kruskal"):
        test = partial(ow.permutation_test, y, groups, statistic=statistic, method="splitting", rng=0)
        job = f"{statistic}, 4 groups of 25, p = {test().pvalue:.0e}"
        print(f"{job:70}{duration(seconds(test, 1)):>10}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Exact permutation tests, beside SciPy's estimate from its default 9,999 random arrangements."""

from functools import partial

import numpy as np
from scipy import stats

import oneway as ow
from oneway._types import Floats
from timing import compare, peak_megabytes, seconds

RNG = np.random.default_rng(0)


def real(*sizes: int) -> list[Floats]:
    return [RNG.normal(0.3 * group, size=size) for group, size in enumerate(sizes)]


def scale(points: int, *sizes: int) -> list[Floats]:
    return [RNG.integers(0, points, size).astype(float) for size in sizes]


def in_scipy(samples: list[Floats], statistic: str) -> object:
    test = {"f": stats.f_oneway, "kruskal": stats.kruskal, "welch": partial(stats.f_oneway, equal_var=False)}[statistic]
    return stats.permutation_test(
        samples, lambda *groups, axis: test(*groups, axis=axis).statistic, vectorized=True, alternative="greater"
    )


JOBS = [
    ("4 groups of 5", real(5, 5, 5, 5), "f"),
    ("groups of 3, 4, 5 and 6", real(3, 4, 5, 6), "f"),
    ("3 groups of 8", real(8, 8, 8), "f"),
    ("2 groups of 20", real(20, 20), "f"),
    ("groups of 3 and 500", real(3, 500), "f"),
    ("3 groups of 15, Kruskal-Wallis", real(15, 15, 15), "kruskal"),
    ("3 groups of 6, Welch", real(6, 6, 6), "welch"),
    ("3 groups of 50, five-point scale", scale(5, 50, 50, 50), "f"),
    ("10 groups of 50, binary", scale(2, *[50] * 10), "f"),
    ("4 groups of 5, one outlier of 1e12", [*real(5, 5, 5), np.r_[real(4)[0], 1e12]], "f"),
]

if __name__ == "__main__":
    for name, samples, statistic in JOBS:
        ours = seconds(partial(ow.permutation_test, samples, statistic=statistic, method="exact"))
        compare(f"exact p, {name}", ours, SciPy=seconds(partial(in_scipy, samples, statistic)))
    for name, shape, statistic in [
        ("4 × 5", (4, 5), "f"),
        ("2 × 20", (2, 20), "f"),
        ("3 × 15 ranks", (3, 15), "kruskal"),
    ]:
        data = f"list(np.random.default_rng(0).normal(size={shape}))"
        program = (
            f"import numpy as np, oneway as ow; ow.permutation_test({data}, statistic={statistic!r}, method='exact')"
        )
        print(f"peak memory, {name}: {peak_megabytes(program):.0f} MB")

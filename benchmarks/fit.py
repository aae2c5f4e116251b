"""The fit itself, on ten million rows and on forty."""

import subprocess
import sys
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import oneway as ow
from timing import compare, seconds


def numpy_rstudent(y: NDArray[np.float64], g: NDArray[np.int64]) -> NDArray[np.float64]:
    counts = np.bincount(g)
    residuals = y - (np.bincount(g, y) / counts)[g]
    free = residuals @ residuals * ((counts - 1) / counts)
    return residuals * np.sqrt((len(y) - len(counts) - 1) / (free[g] - residuals * residuals))


def large(rng: np.random.Generator) -> None:
    y = rng.normal(size=10_000_000)
    for k in (2, 100, 10_000):
        g = rng.integers(k, size=len(y))
        ours, numpy = seconds(lambda g=g: ow.rstudent(y, g)), seconds(lambda g=g: numpy_rstudent(y, g))
        compare(f"rstudent, 10 million rows, {k:,} groups", ours, NumPy=numpy)
    spaced = 10 * rng.integers(100, size=len(y))
    ours, numpy = seconds(lambda: ow.rstudent(y, spaced)), seconds(lambda g=spaced // 10: numpy_rstudent(y, g))
    compare("rstudent, 10 million rows, 100 labels with gaps", ours, NumPy=numpy)
    g = rng.integers(100, size=len(y))
    scipy = seconds(lambda: stats.f_oneway(*np.split(y[np.argsort(g)], np.cumsum(np.bincount(g))[:-1])), repeats=1)
    compare("anova, 10 million rows, 100 groups", seconds(lambda: ow.anova(y, g)), SciPy=scipy)


def each_call(action: Callable[[], object]) -> float:
    return seconds(lambda: [action() for _ in range(200)], repeats=5) / 200


def importing(module: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True), repeats=5)


def small(rng: np.random.Generator) -> None:
    samples, g = list(rng.normal(size=(4, 10))), np.repeat(list("abcd"), 10)
    y, scipy = np.concatenate(samples), each_call(lambda: stats.f_oneway(*samples))
    compare("anova, 40 values as samples", each_call(lambda: ow.anova(samples)), SciPy=scipy)
    compare("anova, 40 values with text labels", each_call(lambda: ow.anova(y, g)), SciPy=scipy)
    compare("import", importing("oneway"), **{"scipy.stats": importing("scipy.stats")})


if __name__ == "__main__":
    large(np.random.default_rng(0))
    small(np.random.default_rng(0))

"""Monte-Carlo permutation tests of one response, beside SciPy, NumPy and threaded Numba. Times are per permutation."""

from functools import partial

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import stats

import oneway as ow
from timing import compare, peak_megabytes, per_unit

Floats, Ints = NDArray[np.float64], NDArray[np.int64]


def with_oneway(y: Floats, sizes: Ints, draws: int, **options: str) -> int:
    g = np.repeat(np.arange(len(sizes)), sizes)
    return ow.permutation_test(y, g, method="monte-carlo", n_resamples=draws, rng=1, **options).count


@numba.njit(fastmath=True)
def shuffled_strength(items: Floats, sizes: Ints) -> float:
    """Of centred items. The last group, which is the largest, is never dealt."""
    strength, rest, left = 0.0, 0.0, len(items)
    for group in range(len(sizes) - 1):
        group_sum = 0.0
        for _ in range(sizes[group]):
            pick = int(np.random.random() * left)  # noqa: NPY002 (Numba's own per-thread generator)
            left -= 1
            items[pick], items[left] = items[left], items[pick]
            group_sum += items[left]
        strength += group_sum**2 / sizes[group]
        rest -= group_sum
    return strength + rest**2 / sizes[-1]


@numba.njit(parallel=True)
def with_numba(y: Floats, sizes: Ints, draws: int) -> int:
    count, tasks = 0, numba.get_num_threads()
    for _ in numba.prange(tasks):
        items = y - np.mean(y)
        for _draw in range(draws // tasks):
            count += shuffled_strength(items, sizes) >= len(sizes)
    return count


def with_numpy(y: Floats, sizes: Ints, draws: int) -> int:
    table = np.random.default_rng(1).permuted(np.tile(y - y.mean(), (draws, 1)), axis=1)
    sums = np.add.reduceat(table, np.cumsum(sizes) - sizes, axis=1)
    return int(np.count_nonzero((sums * sums / sizes).sum(axis=1) >= len(sizes)))


def with_scipy(y: Floats, sizes: Ints, draws: int) -> float:
    def f_ratio(*samples: Floats, axis: int) -> Floats:
        return stats.f_oneway(*samples, axis=axis).statistic

    samples = np.split(y, np.cumsum(sizes)[:-1])
    return stats.permutation_test(samples, f_ratio, n_resamples=draws, batch=1000, alternative="greater").pvalue


def speed() -> None:
    peers = {"Numba": with_numba, "NumPy": with_numpy, "SciPy": with_scipy}
    for k, n, decimals in [(5, 8, 15), (5, 8, 0), (8, 70, 15), (10, 1000, 15), (50, 10, 15)]:
        y, sizes = np.random.default_rng(0).normal(size=k * n).round(decimals), np.full(k, n)
        times = {name: per_unit(partial(peer, y, sizes), 64) for name, peer in peers.items()}
        title = f"{k} groups of {n:,}{'' if decimals else ', tied'}"
        compare(title, per_unit(partial(with_oneway, y, sizes), 4096), **times)
        if n == 70:
            for statistic in ("welch", "kruskal", "brown-forsythe"):
                ours = per_unit(partial(with_oneway, y, sizes, statistic=statistic), 4096)
                compare(f"{title}, {statistic}", ours, **{"Numba's F": times["Numba"]})


def memory() -> None:
    call = "import oneway as ow; ow.permutation_test(range(20), [0, 1, 2, 3] * 5, method='monte-carlo', n_resamples={})"
    million, billion = peak_megabytes(call.format(10**6)), peak_megabytes(call.format(10**9))
    print(
        f"peak memory: a million permutations {million:.1f} MB, a billion {billion:.1f} MB ({billion / million:.2f}×)"
    )


if __name__ == "__main__":
    speed()
    memory()

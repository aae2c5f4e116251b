"""Monte Carlo over shapes and kinds of data, beside threaded Numba, to show any cliff. Times are per permutation."""

from functools import partial

import numpy as np

from sampled import with_numba, with_oneway
from timing import compare, per_unit

SHAPES = {
    "2 groups of 3": [3] * 2,
    "2 groups of 50": [50] * 2,
    "20 groups of 20": [20] * 20,
    "30 groups of 20": [20] * 30,
    "1,000 groups of 5": [5] * 1000,
    "10,000 groups of 10": [10] * 10_000,
    "3, 5 and 1,000": [3, 5, 1000],
    "10 and 100,000": [10, 100_000],
    "3 groups of 10,000": [10_000] * 3,
    "4 groups of 25,000": [25_000] * 4,
    "4 groups of 250,000": [250_000] * 4,
    "4 groups of 2,500,000": [2_500_000] * 4,
}


def line(title: str, y: np.ndarray, sizes: list[int], draws: int = 999, statistic: str = "f") -> None:
    numba = per_unit(partial(with_numba, y, np.array(sizes)), 2)
    compare(title, per_unit(partial(with_oneway, y, np.array(sizes), statistic=statistic), draws), Numba=numba)


def main() -> None:
    rng = np.random.default_rng(0)
    for title, sizes in SHAPES.items():
        line(title, rng.normal(size=sum(sizes)), sizes, 999 if sum(sizes) < 10**7 else 99)
    y = rng.normal(size=200)
    kinds = {
        "normal": y,
        "Cauchy": rng.standard_cauchy(200),
        "one outlier of 1e6": np.r_[y[1:], 1e6],
        "one outlier of 1e12": np.r_[y[1:], 1e12],
        "binary": 1.0 * (y > 0),
        "rare events": 1.0 * (y > 2),
        "p near 0": np.sort(y),
        "p near 1": np.tile(y[:40], 5) + y / 1000,
    }
    for title, values in kinds.items():
        line(f"5 groups of 40, {title}", values, [40] * 5)
    for title in ("normal", "one outlier of 1e6"):
        line(f"5 groups of 40, {title}, Welch beside Numba's F", kinds[title], [40] * 5, statistic="welch")
        line(f"2 groups of 100, {title}, Welch beside Numba's F", kinds[title], [100] * 2, statistic="welch")


if __name__ == "__main__":
    main()

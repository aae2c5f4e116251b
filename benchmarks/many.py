"""Permutation tests of many responses, beside a float32 matrix product and nilearn. Four groups of 50."""

from functools import partial

import numpy as np
from nilearn.mass_univariate import permuted_ols
from numpy.typing import NDArray

import oneway as ow
from timing import compare, peak_megabytes, per_unit, seconds

GROUPS = np.repeat(np.arange(4), 50)
BATCH = 50
Floats = NDArray[np.float64]


def with_oneway(y: Floats, draws: int, groups: NDArray[np.int64] = GROUPS, **options: str) -> None:
    ow.permutation_test(y, groups, method="monte-carlo", n_resamples=draws, rng=1, **options)


def with_products(standardised: NDArray[np.float32], draws: int) -> None:
    """Only the maximum, from three orthonormal contrasts."""
    contrasts = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]], dtype=np.float32)[:, GROUPS] / 200**0.5
    rng = np.random.default_rng(1)
    for _ in range(draws // BATCH):
        stacked = np.vstack([rng.permutation(contrasts, axis=1) for _ in range(BATCH)])
        projections = (stacked @ standardised).reshape(BATCH, 3, -1)
        np.einsum("pcr,pcr->pr", projections, projections).max(axis=1)


def speed() -> None:
    rng = np.random.default_rng(0)
    y = rng.normal(size=(len(GROUPS), 20_000))
    products = {"products": per_unit(partial(with_products, ((y - y.mean(0)) / y.std(0)).astype(np.float32)), 100)}
    compare("20,000 responses, per permutation", per_unit(partial(with_oneway, y), 9_999), **products)
    compare("  Welch", per_unit(partial(with_oneway, y, statistic="welch"), 9_999), **products)
    gaps = np.where(rng.random(y.shape) < 0.05, np.nan, y)
    compare("  5% missing", per_unit(partial(with_oneway, gaps), 9_999), **products)
    strays = np.vstack([y[1:], np.full(y.shape[1], 1e6)])
    compare("  an outlier of 1e6 in each", per_unit(partial(with_oneway, strays), 9_999), **products)
    compare("    Welch", per_unit(partial(with_oneway, strays, statistic="welch"), 9_999), **products)
    both = np.vstack([gaps[1:, :2_000], strays[-1, :2_000]])
    compare("    5% missing, scaled from 2,000", 10 * per_unit(partial(with_oneway, both), 9_999), **products)
    # nilearn tests one contrast at a time, so both get two groups.
    halves = GROUPS // 2
    nilearn = seconds(lambda: permuted_ols(halves[:, None] * 1.0, y, n_perm=999, n_jobs=-1, random_state=1), repeats=1)
    compare("  two groups, 999 permutations", seconds(partial(with_oneway, y, 999, halves)), nilearn=nilearn)


def growth() -> None:
    setup = "import numpy as np, oneway as ow; y = np.random.default_rng(0).normal(size=(200, {}))"
    call = "; ow.permutation_test(y, np.arange(200) % 4, n_resamples={})"
    for responses, draws in [(20_000, 9_999), (200_000, 9_999), (20_000, 999), (1_000_000, 999)]:
        extra = peak_megabytes((setup + call).format(responses, draws)) - peak_megabytes(setup.format(responses))
        y = np.random.default_rng(0).normal(size=(len(GROUPS), responses))
        taken = seconds(partial(with_oneway, y, draws), repeats=1)
        print(
            f"{responses:>9,} responses, {draws:>6,} permutations: {taken:6.2f} s, "
            f"{taken / responses / draws * 1e9:.2f} ns for each of both, "
            f"{extra:,.0f} MB beyond the input ({extra * 1e6 / y.nbytes:.2f}× its size)",
            flush=True,
        )


if __name__ == "__main__":
    speed()
    growth()

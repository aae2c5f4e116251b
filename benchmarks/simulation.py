"""Simulated power beside NumPy and SciPy, in time for one data set, and its memory."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special, stats

import oneway as ow
from oneway._types import Floats
from timing import compare, duration, peak_megabytes, per_unit, seconds

RNG = np.random.default_rng(0)
# Values that the peers draw at once: enough to hide Python, few enough to stay in cache.
BATCH = 160_000

Draw = Callable[..., Floats]


def f_rejections(data: Floats) -> int:
    """`data` is data sets by groups by observations."""
    _, k, n = data.shape
    f = n * data.mean(2).var(1, ddof=1) / data.var(2, ddof=1).mean(1)
    return int(np.sum(f > special.fdtri(k - 1, k * (n - 1), 0.95)))


def kruskal_rejections(data: Floats) -> int:
    return int(np.sum(stats.kruskal(*data.swapaxes(0, 1), axis=1).pvalue < 0.05))


def means(k: int) -> Floats:
    return np.linspace(0, 0.5, k)


def ours(k: int = 4, n: int = 20, **model: Any) -> float:
    if "populations" not in model:
        model["means"] = means(k)
    return per_unit(lambda count: ow.simulate(n=n, **model, n_simulations=count, rng=1), 64)


def vectorised(draw: Draw, test: Callable[[Floats], int] = f_rejections, k: int = 4, n: int = 20) -> float:
    size = max(1, BATCH // (k * n))
    return per_unit(lambda count: [test(draw(size=(size, k, n)) + means(k)[:, None]) for _ in range(count)], 1) / size


def scipy_power(count: int) -> object:
    draws = [partial(RNG.normal, mean) for mean in means(4)]
    return stats.power(stats.f_oneway, draws, [20] * 4, significance=0.05, n_resamples=count, batch=BATCH // 80)


def main() -> None:
    t5 = stats.t(5)
    compare(
        "F, normal, 4 × 20", ours(), NumPy=vectorised(RNG.normal), **{"scipy.stats.power": per_unit(scipy_power, 2000)}
    )
    compare("F, lognormal, 4 × 20", ours(errors="lognormal"), NumPy=vectorised(RNG.lognormal))
    compare("F, scipy.stats.t(5), 4 × 20", ours(errors=t5), SciPy=vectorised(partial(t5.rvs, random_state=RNG)))
    compare(
        "F, Poisson counts, 4 × 20", ours(populations=[stats.poisson(5)] * 4), NumPy=vectorised(partial(RNG.poisson, 5))
    )
    for k, n in [(3, 2), (3, 100_000), (2000, 3)]:
        compare(
            f"F, lognormal, {k:,} × {n:,}", ours(k, n, errors="lognormal"), NumPy=vectorised(RNG.lognormal, k=k, n=n)
        )
    for k, n in [(4, 20), (4, 20_000)]:
        peer = vectorised(RNG.normal, kruskal_rejections, k, n)
        compare(f"Kruskal-Wallis, normal, {k} × {n:,}", ours(k, n, tests="kruskal"), SciPy=peer)

    search = partial(ow.sample_size, [10, 12, 15], sd=[3, 4, 6], errors="lognormal", test="welch", rng=1)
    print(f"Sample size by simulation (Welch, lognormal): {duration(seconds(search))}")
    for count in (10**4, 10**7):
        call = f"ow.simulate([0, 1, 2], n=10, errors='lognormal', tests=('f', 'kruskal'), n_simulations={count})"
        print(f"Peak memory for {count:,} data sets: {peak_megabytes('import oneway as ow; ' + call):.0f} MB")


if __name__ == "__main__":
    main()

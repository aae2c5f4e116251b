"""Checks and remedies on a million rows, beside SciPy or NumPy doing the same job from the same labels."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

import oneway as ow
from timing import compare, seconds

ROWS, GROUPS = 1_000_000, 20
Array = NDArray[np.float64]
Codes = NDArray[np.int64]
Job = Callable[[Array, Codes], object]


def on_samples(test: Callable[..., object], **options: object) -> Job:
    return lambda y, g: test(*(y[g == level] for level in range(GROUPS)), **options)


def residuals(y: Array, g: Codes) -> Array:
    return y - (np.bincount(g, y) / np.bincount(g))[g]


def lilliefors(y: Array, g: Codes) -> object:
    e = residuals(y, g)
    return stats.kstest(e / e.std(ddof=1), "norm", method="asymp").statistic


def durbin_watson(y: Array, g: Codes) -> object:
    e = residuals(y, g)
    return np.sum(np.diff(e) ** 2) / np.sum(e * e)


def outliers(y: Array, g: Codes) -> object:
    e, df = residuals(y, g), len(y) - GROUPS - 1
    size = np.abs(e) * np.sqrt(df / (np.sum(e * e) * (1 - 1 / np.bincount(g))[g] - e * e))
    return 2 * stats.t.sf(size[np.argsort(-size, kind="stable")], df)


def boxcox(y: Array, g: Codes) -> object:
    scaled = y / stats.gmean(y)
    return optimize.minimize_scalar(lambda power: np.log(np.sum(residuals(special.boxcox(scaled, power), g) ** 2)))


# Ours, the peer's name, and the peer.
JOBS: dict[str, tuple[Job, str, Job]] = {
    "Brown-Forsythe": (ow.equal_variance, "SciPy", on_samples(stats.levene)),
    "Bartlett": (partial(ow.equal_variance, method="bartlett"), "SciPy", on_samples(stats.bartlett)),
    "Welch": (ow.welch, "SciPy", on_samples(stats.f_oneway, equal_var=False)),
    "Kruskal-Wallis": (ow.kruskal, "SciPy", on_samples(stats.kruskal)),
    "Shapiro-Wilk": (ow.normality, "SciPy", lambda y, g: stats.shapiro(residuals(y, g))),
    "Lilliefors": (partial(ow.normality, method="lilliefors"), "SciPy (no p)", lilliefors),
    "Normal scores": (
        partial(ow.normality, method="correlation"),
        "SciPy (no p)",
        lambda y, g: stats.probplot(residuals(y, g)),
    ),
    "Durbin-Watson": (ow.independence, "NumPy (no p)", durbin_watson),
    "Outliers": (ow.outliers, "NumPy and SciPy", outliers),
    "Box-Cox": (ow.boxcox, "SciPy (no interval or profile)", boxcox),
}


def main() -> None:
    warnings.filterwarnings("ignore", ".*[Ss]hapiro")
    rng = np.random.default_rng(0)
    g = rng.integers(0, GROUPS, ROWS)
    y = rng.lognormal(g / GROUPS, 0.3)
    for job, (ours, name, peer) in JOBS.items():
        times = [seconds(partial(action, y, g), repeats=2) for action in (ours, peer)]
        compare(f"{job}, {ROWS:,} rows in {GROUPS} groups", times[0], **{name: times[1]})


if __name__ == "__main__":
    main()

"""Multiple comparisons and their distributions, beside SciPy."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import oneway as ow
from oneway.distributions._ranges import _range_tail
from timing import compare, seconds

SAMPLED = 20


def first_call(action: Callable[[], object]) -> object:
    """Without the table of the studentized range that earlier calls with as many groups left behind."""
    _range_tail.cache_clear()
    return action()


def twelve_groups(rng: np.random.Generator) -> None:
    samples = list(rng.normal(size=(12, 8)))
    tukey = partial(ow.pairwise, samples)
    scipy = seconds(lambda: stats.tukey_hsd(*samples).confidence_interval(), repeats=1)
    compare("Tukey, 12 groups of 8", seconds(tukey, repeats=20), SciPy=scipy)
    compare("Tukey, 12 groups of 8, first call", seconds(partial(first_call, tukey)), SciPy=scipy)
    scipy = seconds(lambda: stats.dunnett(*samples[1:], control=samples[0]).confidence_interval(), repeats=1)
    compare("Dunnett, 12 groups of 8", seconds(lambda: ow.pairwise(samples, method="dunnett")), SciPy=scipy)


def hundred_groups(rng: np.random.Generator) -> None:
    """SciPy would take minutes, so its time is that of a sample of the p-values, scaled up to all of them."""
    samples = list(rng.normal(rng.normal(size=(100, 1)), size=(100, 8)))
    for method in ("tukey", "games-howell"):
        result = ow.pairwise(samples, method=method)
        rows = rng.choice(len(result.df), SAMPLED)
        sampled = partial(stats.studentized_range.sf, 2**0.5 * np.abs(result.statistic[rows]), 100, result.df[rows])
        ours = seconds(lambda method=method: ow.pairwise(samples, method=method).letters)
        scipy = seconds(sampled, repeats=1) * len(result.df) / SAMPLED
        compare(f"{method.title()} with letters, 100 groups of 8", ours, **{"SciPy (scaled up)": scipy})


def effect_sizes(rng: np.random.Generator) -> None:
    groups = np.repeat(np.arange(5), 8)
    y, many = rng.normal(size=40), rng.normal(size=(40, 20_000))
    scipy = seconds(partial(stats.f_oneway, *y.reshape(5, 8)), repeats=200)
    compare("ANOVA, 40 values", seconds(lambda: ow.anova(y, groups), repeats=200), SciPy=scipy)
    compare("ANOVA with effect-size interval, 40 values", seconds(lambda: ow.anova(y, groups).eta_squared_low))
    compare("... for 20,000 responses", seconds(lambda: ow.anova(many, groups).eta_squared_low, repeats=1))


def main() -> None:
    rng = np.random.default_rng(0)
    twelve_groups(rng)
    hundred_groups(rng)
    effect_sizes(rng)


if __name__ == "__main__":
    main()

"""Power over a range of sizes or effect sizes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oneway._display import Column, Result, Table, View, number
from oneway._engine import run
from oneway._errors import as_count
from oneway._planning.design import allocated, as_effect_sizes, as_numbers
from oneway._planning.formula import f_power
from oneway._planning.outcome import sampling_note, warn_if_undefined
from oneway._planning.plan import Settings
from oneway._planning.scenario import as_scenario
from oneway._types import Floats, Ints, Levels, Rng


@dataclass(frozen=True, repr=False, eq=False)
class PowerCurve(Result):
    """One row for each test, effect size and group size, the last changing fastest.

    Attributes
    ----------
    over : {"n", "effect_size"}
        The column that a curve runs along: the one with more values. Each test and value of the other is a curve.
    test, n, n_total, effect_size : array
        The test, the size of the smallest group and of the study, and Cohen's f (NaN for `populations`).
    power, low, high : array
        The power and its Monte-Carlo interval. By formula, all three are equal.
    curve : array
        The number, from 0, of the curve that each row belongs to.
    method : {"formula", "simulation"}
    n_simulations, seed : int or None
        Of the run at each point.
    """

    over: str
    test: Levels
    n: Ints
    n_total: Ints
    effect_size: Floats
    power: Floats
    low: Floats
    high: Floats
    curve: Ints
    alpha: float
    method: str
    confidence_level: float
    n_simulations: int | None
    seed: int | None

    def _view(self) -> View:
        names = ["n", "n_total", *([] if np.isnan(self.effect_size).all() else ["effect_size"]), "power"]
        notes = []
        if self.n_simulations is not None and self.seed is not None:
            names += ["low", "high"]
            notes = ["At each point: " + sampling_note(self.n_simulations, self.seed, self.confidence_level)]
        table = Table([Column.of_labels("test", self.test), *(Column(name, getattr(self, name)) for name in names)])
        return View(f"Power at alpha = {number(self.alpha)}, by {self.method}", [table], notes)


def power_curve(
    means: ArrayLike | None = None,
    sd: ArrayLike = 1,
    *,
    n: ArrayLike,
    effect_size: ArrayLike | None = None,
    k: int | None = None,
    allocation: ArrayLike | None = None,
    alpha: float = 0.05,
    tests: str | Sequence[str] = ("f",),
    errors: Any = "normal",
    autocorrelation: float = 0,
    populations: Sequence[Any] | None = None,
    transform: str | float | None = None,
    method: str = "auto",
    n_simulations: int = 100_000,
    n_resamples: int = 999,
    confidence_level: float = 0.95,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> PowerCurve:
    """Tabulate power over group sizes, over effect sizes, or over both.

    Use it to see what a few more observations buy, or how soon the power falls if the effect is smaller than hoped.
    Like `sample_size`, it takes the formula where that is exact and simulates otherwise.

    Parameters
    ----------
    means, sd : array-like
        The true mean of each group, and one standard deviation for all or one each.
    n : int or array-like
        The sizes to try. Each is the size of every group, or with `allocation` of the smallest.
    effect_size : float or array-like, optional
        The values of Cohen's f to try. `means` are stretched about their centre to each; without them there are `k`
        equally spaced means.
    k, allocation, method
        As for `sample_size`.
    alpha, tests, errors, autocorrelation, populations, transform
        As for `simulate`.
    n_simulations, n_resamples, confidence_level, rng, workers, executor, progress
        As for `simulate`, at each point.

    Examples
    --------
    >>> ow.power_curve([10, 12, 15], sd=4, n=[5, 10, 20]).power.round(2).tolist()
    [0.33, 0.66, 0.94]
    >>> ow.power_curve(effect_size=[0, 0.25, 0.4], k=3, n=20).power.round(2).tolist()
    [0.05, 0.37, 0.78]
    """
    scenario = as_scenario(means, sd, effect_size, k, allocation, errors, autocorrelation, populations, transform)
    settings = Settings.checked(tests, alpha, n_simulations, n_resamples, confidence_level, rng)
    method = scenario.method_for(settings.tests, method)
    groups = len(scenario.ratios)
    designs = [allocated(as_count("n", size), scenario.ratios) for size in as_numbers("n", n).tolist()]
    effects: list[float | None] = [None] if effect_size is None else as_effect_sizes(effect_size).tolist()
    points = [(sizes, effect) for effect in effects for sizes in designs]
    totals = np.array([sizes.sum() for sizes, _ in points])
    effect_sizes = np.array([scenario.effect_at(*point) for point in points])
    if method == "formula":
        with np.errstate(over="ignore"):
            noncentrality = totals * effect_sizes**2
        power, low, high = np.tile(f_power(noncentrality, groups - 1, totals - groups, alpha), (3, 1))
    else:
        jobs = (settings.job(scenario.model_at(*point), point[0]) for point in points)
        runs = [run(job, workers, executor, progress) for job in jobs]
        warn_if_undefined(max(runs, key=lambda result: sum(result.n_undefined.values())))
        rows = [(found.power[test], found.low[test], found.high[test]) for test in settings.tests for found in runs]
        power, low, high = np.array(rows).T.copy()

    is_over_n, copies = len(designs) >= len(effects), len(settings.tests)
    test_index, effect_index, size_index = np.indices((copies, len(effects), len(designs)), np.int64).reshape(3, -1)
    return PowerCurve(
        over="n" if is_over_n else "effect_size",
        test=np.array(settings.tests, object)[test_index],
        n=np.array([sizes.min() for sizes in designs])[size_index],
        n_total=np.tile(totals, copies),
        effect_size=np.tile(effect_sizes, copies),
        power=power,
        low=low,
        high=high,
        curve=test_index * len(effects) + effect_index if is_over_n else test_index * len(designs) + size_index,
        alpha=settings.alpha,
        method=method,
        confidence_level=settings.confidence_level,
        n_simulations=None if method == "formula" else settings.n_simulations,
        seed=None if method == "formula" else settings.seed,
    )

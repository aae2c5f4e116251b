"""The smallest study that has a given power."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oneway._display import Column, Result, Table, View, number, one_row
from oneway._engine import Job, run
from oneway._errors import DataError, as_count
from oneway._planning.design import MOST_OBSERVATIONS, allocated, require_target, sizes_table
from oneway._planning.formula import f_power, means_or_effect
from oneway._planning.model import Errors
from oneway._planning.outcome import Simulation, sampling_note, warn_if_undefined
from oneway._planning.plan import Settings
from oneway._planning.rules import TESTS_OF_MEANS, least_size
from oneway._planning.scenario import Scenario, as_scenario
from oneway._planning.search import simulate_until_clear, smallest_size, warn_if_liberal
from oneway._types import Ints, Rng

_MOST_SIMULATED = 100_000


@dataclass(frozen=True, repr=False, eq=False)
class SampleSize(Result):
    """The smallest study that reaches `target_power`.

    Attributes
    ----------
    n, n_total
        The size of each group, and their sum.
    power, low, high
        The power at these sizes, and its Monte-Carlo interval. By formula, all three are equal.
    effect_size
        Cohen's f, or NaN for `populations`.
    method : {"formula", "simulation"}
    simulation : Simulation or None
        The run at these sizes.
    seed : int or None
        Pass it as `rng` to repeat the search.
    """

    n: Ints
    n_total: int
    power: float
    low: float
    high: float
    target_power: float
    effect_size: float
    alpha: float
    test: str
    method: str
    simulation: Simulation | None
    seed: int | None

    def _view(self) -> View:
        found = self.simulation
        names = ["n_total", "power", *(["low", "high"] if found else [])]
        names += [] if np.isnan(self.effect_size) else ["effect_size"]
        title = f"Sample size for a power of {number(self.target_power)} at alpha = {number(self.alpha)}"
        notes = [f"The {self.test} test, by {self.method}."]
        if found:
            notes += [found.model, sampling_note(found.n_simulations, found.seed, found.confidence_level)]
        return View(title, [sizes_table(self.n), one_row(*((name, getattr(self, name)) for name in names))], notes)

    def _table(self) -> Table:
        shared = [Column(name, np.full(len(self.n), getattr(self, name))) for name in ("power", "low", "high")]
        return Table([*sizes_table(self.n).columns, *shared])


def sample_size(
    means: ArrayLike | None = None,
    sd: ArrayLike = 1,
    power: float = 0.8,
    alpha: float = 0.05,
    *,
    effect_size: float | None = None,
    k: int | None = None,
    allocation: ArrayLike | None = None,
    test: str = "f",
    errors: Any = "normal",
    autocorrelation: float = 0,
    populations: Sequence[Any] | None = None,
    transform: str | float | None = None,
    method: str = "auto",
    max_n: int | None = None,
    n_simulations: int = 100_000,
    n_resamples: int = 999,
    confidence_level: float = 0.95,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> SampleSize:
    """Find the smallest groups that give a test the power you want.

    For the F test with independent normal errors of one `sd` the answer is exact. Any other model or test is
    simulated: the estimated power reaches the target at `n` and falls short just below. If `low` is under the
    target, the true answer may be a little larger; more `n_simulations` settle it. A test of location that rejects
    equal means too often under the model draws a `DataWarning`, since its power then flatters it.

    Parameters
    ----------
    means, sd : array-like
        The true mean of each group, and one standard deviation for all or one each.
    power, alpha : float
        The power wanted, and the level of the test.
    effect_size, k
        In place of `means`: Cohen's f and the number of groups. A simulation spaces the means equally.
    allocation : array-like, optional
        The groups' relative sizes, such as ``[2, 1, 1]``. Sizes are rounded up.
    test : str
        One of the tests of `simulate`.
    errors, autocorrelation, populations, transform
        The model, as for `simulate`.
    method : {"auto", "formula", "simulation"}
        "auto" takes the formula where it is exact.
    max_n : int, optional
        Give up when the smallest group would be larger. By default 100,000 for a simulation.
    n_simulations, n_resamples, confidence_level, rng, workers, executor, progress
        As for `simulate`. Sizes far from the answer are settled with fewer data sets.

    Examples
    --------
    >>> ow.sample_size([10, 12, 15], sd=4, power=0.9).n.tolist()
    [18, 18, 18]
    >>> ow.sample_size([10, 12, 15], sd=4, power=0.9, errors="lognormal", test="kruskal", rng=1).n.tolist()
    [8, 8, 8]
    """
    require_target(power, alpha)
    if not isinstance(test, str):
        raise DataError(f"test must name one test; got {test!r}")
    scenario = as_scenario(means, sd, effect_size, k, allocation, errors, autocorrelation, populations, transform)
    effect = None if effect_size is None else means_or_effect(means, effect_size)[1]
    settings = Settings.checked(test, alpha, n_simulations, n_resamples, confidence_level, rng)
    method = scenario.method_for(settings.tests, method)
    _require_effect(scenario, effect, test)

    least, most = least_size(test), int(MOST_OBSERVATIONS / 2 / scenario.ratios.sum())
    if max_n is not None or method == "simulation":
        most = min(most, as_count("max_n", _MOST_SIMULATED if max_n is None else max_n, least))
    if method == "formula":
        sizes, reached = _by_formula(scenario, effect, power, alpha, most)
        found, low, high = None, reached, reached
    else:
        runner = partial(run, workers=workers, executor=executor, progress=progress)
        found = warn_if_undefined(_by_simulation(scenario, effect, power, settings, most, runner))
        warn_if_liberal(scenario, found.n, settings, runner)
        sizes, reached, low, high = found.n, found.power[test], found.low[test], found.high[test]
    return SampleSize(
        n=sizes,
        n_total=int(sizes.sum()),
        power=reached,
        low=low,
        high=high,
        target_power=float(power),
        effect_size=scenario.effect_at(sizes, effect),
        alpha=float(alpha),
        test=test,
        method=method,
        simulation=found,
        seed=found.seed if found else None,
    )


def _require_effect(scenario: Scenario, effect_size: float | None, test: str) -> None:
    sizes = allocated(2, scenario.ratios)
    is_untransformed = isinstance(scenario.source, Errors) and scenario.source.transform is None
    if is_untransformed and test in TESTS_OF_MEANS and scenario.effect_at(sizes, effect_size) == 0:
        raise DataError("the effect size is zero (the means are equal), so no sample size gives more power than alpha")
    if scenario.model_at(sizes, effect_size if effect_size is None else min(effect_size, 1)).has_identical_groups:
        raise DataError("the groups are identical, so there is no effect for any sample size to detect")


def _by_formula(
    scenario: Scenario, effect_size: float | None, target: float, alpha: float, most: int
) -> tuple[Ints, float]:
    def power_at(smallest: int) -> float:
        sizes = allocated(smallest, scenario.ratios)
        total, effect = int(sizes.sum()), scenario.effect_at(sizes, effect_size)
        return float(f_power(total * effect * effect, len(sizes) - 1, total - len(sizes), alpha))

    smallest = smallest_size(lambda size: power_at(size) >= target, least_size("f"), most)
    if smallest is None:
        raise DataError(_out_of_reach(target, power_at(most), most))
    return allocated(smallest, scenario.ratios), power_at(smallest)


def _by_simulation(
    scenario: Scenario,
    effect_size: float | None,
    target: float,
    settings: Settings,
    most: int,
    runner: Callable[[Job[Simulation]], Simulation],
) -> Simulation:
    (test,) = settings.tests
    runs: dict[int, Simulation] = {}

    def is_enough(smallest: int) -> bool:
        sizes = allocated(smallest, scenario.ratios)
        runs[smallest] = simulate_until_clear(scenario.model_at(sizes, effect_size), sizes, settings, target, runner)
        return runs[smallest].power[test] >= target

    # Monte-Carlo error alone moves the answer by about 1 / sqrt(n_simulations) of itself.
    smallest = smallest_size(is_enough, least_size(test), most, tolerance=0.25 / settings.n_simulations**0.5)
    if smallest is None:
        advice = f"; the {test} test may be blind to how these groups differ, or else raise max_n"
        raise DataError(_out_of_reach(target, runs[most].power[test], most) + advice)
    found = runs[smallest]
    if found.n_simulations == settings.n_simulations:
        return found
    return runner(settings.job(scenario.model_at(found.n, effect_size), found.n))


def _out_of_reach(target: float, reached: float, most: int) -> str:
    return f"the effect is too small for a power of {target}: with {most:,} in the smallest group it is {reached:.3g}"

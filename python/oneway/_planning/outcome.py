"""What a simulation found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from oneway._display import Column, Result, Table, View, number, percent, plural
from oneway._engine import Outline, Tally
from oneway._engine.intervals import binomial_interval
from oneway._errors import DataError, warn
from oneway._planning.design import sizes_table
from oneway._types import Floats, Ints

_MOST_UNTRANSFORMABLE = 0.01


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """How often each test rejected. The dictionaries are keyed by test.

    Attributes
    ----------
    power, low, high : dict
        The share of data sets that the test rejected, and its Monte-Carlo interval (Clopper-Pearson). Where the test's
        null hypothesis holds, this is its true size.
    count, n_undefined : dict
        Data sets rejected, and those whose statistic was undefined, which are never rejections.
    critical_value : dict
        The test rejects above it. Welch's and the permutation test have none, since theirs depends on the data.
    statistics : dict or None
        If kept, the statistic of every data set, in one order for all tests. That of the permutation test is F.
    n, df
        The size of each group, and the degrees of freedom of F.
    model : str
        What was simulated, in words.
    seed : int
        Pass it as `rng` to repeat the run.
    """

    power: dict[str, float]
    low: dict[str, float]
    high: dict[str, float]
    count: dict[str, int]
    n_undefined: dict[str, int]
    critical_value: dict[str, float]
    statistics: dict[str, Floats] | None
    n_simulations: int
    n: Ints
    df: tuple[int, int]
    alpha: float
    confidence_level: float
    model: str
    seed: int

    def _view(self) -> View:
        names = ["power", "low", "high", *(["n_undefined"] if any(self.n_undefined.values()) else [])]
        columns = [Column(name, list(getattr(self, name).values())) for name in names]
        table = Table([Column.of_labels("test", list(self.power)), *columns])
        notes = [self.model, sampling_note(self.n_simulations, self.seed, self.confidence_level)]
        if "n_undefined" in names:
            notes.append("A data set whose statistic is undefined counts as not rejected.")
        return View(f"Simulated power at alpha = {number(self.alpha)}", [table, sizes_table(self.n)], notes)


def sampling_note(n_simulations: int, seed: int, confidence_level: float) -> str:
    return f"{plural(n_simulations, 'data set')}, seed {seed}; {percent(confidence_level)} Monte-Carlo intervals."


@dataclass(frozen=True, eq=False)
class SimulationOutline(Outline[Simulation]):
    tests: tuple[str, ...]
    critical: Floats
    n: Ints
    n_simulations: int
    keep_statistics: bool
    alpha: float
    confidence_level: float
    model: str
    seed: int

    def result(self, tally: Tally) -> Simulation:
        rejected, undefined = tally.counts[:-1].reshape(2, -1)
        require_transformable(int(tally.counts[-1]), self.n_simulations)
        low, high = binomial_interval(rejected, self.n_simulations, self.confidence_level)
        tally.kept.flags.writeable = False

        def by_test(values: Floats | Ints) -> dict[str, Any]:
            return dict(zip(self.tests, values.tolist(), strict=True))

        return Simulation(
            power=by_test(rejected / self.n_simulations),
            low=by_test(low),
            high=by_test(high),
            count=by_test(rejected),
            n_undefined=by_test(undefined),
            critical_value={test: value for test, value in by_test(self.critical).items() if not np.isnan(value)},
            statistics=dict(zip(self.tests, tally.kept, strict=True)) if self.keep_statistics else None,
            n_simulations=self.n_simulations,
            n=self.n,
            df=(len(self.n) - 1, int(self.n.sum()) - len(self.n)),
            alpha=self.alpha,
            confidence_level=self.confidence_level,
            model=self.model,
            seed=self.seed,
        )


def require_transformable(outside: int, n_simulations: int) -> None:
    if outside > _MOST_UNTRANSFORMABLE * n_simulations:
        raise DataError(
            f"{outside:,} of {plural(n_simulations, 'simulated data set')} held a value outside the domain of the "
            "transformation; use a model that stays inside it, or for counts with zeros use sqrt or freeman-tukey"
        )


def warn_if_undefined(result: Simulation) -> Simulation:
    if shares := [f"{test} in {count:,}" for test, count in result.n_undefined.items() if count]:
        warn(
            f"the statistic was undefined for {', '.join(shares)} of {plural(result.n_simulations, 'data set')} "
            "(constant values, or a value outside the transformation's domain); they count as not rejected"
        )
    return result

"""Searching for the smallest size at which a power is reached."""

import dataclasses
from collections.abc import Callable

import numpy as np

from oneway._engine import Job
from oneway._engine.intervals import binomial_interval
from oneway._errors import warn
from oneway._planning.model import Errors, Model
from oneway._planning.outcome import Simulation
from oneway._planning.plan import Settings
from oneway._planning.rules import TESTS_OF_MEANS
from oneway._planning.scenario import Scenario
from oneway._types import Ints

# Tiny groups make some tests liberal, which would pass for power: the search starts above them.
_START = 16
_FIRST_LOOK, _GROWTH = 256, 4
_SURE = 1 - 1e-5
# A true size this many times alpha is worth a warning, and this many data sets show it.
_LIBERAL, _SIZE_CHECK = 1.5, 10_000


def smallest_size(is_enough: Callable[[int], bool], least: int, most: int, tolerance: float = 0) -> int | None:
    """A size that is enough while one just below is not, by doubling and then bisection. None if `most` is not.

    Just below is by one, or by this share of the size.
    """
    short, enough = least - 1, min(_START, most)
    while not is_enough(enough):
        if enough == most:
            return None
        short, enough = enough, min(2 * enough, most)
    while enough - short > max(1, tolerance * enough):
        middle = (short + enough) // 2
        short, enough = (short, middle) if is_enough(middle) else (middle, enough)
    return enough


def simulate_until_clear(
    model: Model, sizes: Ints, settings: Settings, target: float, run: Callable[[Job[Simulation]], Simulation]
) -> Simulation:
    """As few data sets as leave no doubt on which side of `target` the power lies, and at most all of them.

    A longer run begins with a shorter one's data, so the side is all but surely that of the full run.
    """
    count = _FIRST_LOOK
    while count < settings.n_simulations / 2:
        result = run(dataclasses.replace(settings, n_simulations=count).job(model, sizes))
        low, high = binomial_interval(result.count[settings.tests[0]], count, _SURE)
        if not low <= target <= high:
            return result
        count *= _GROWTH
    return run(settings.job(model, sizes))


def warn_if_liberal(
    scenario: Scenario, sizes: Ints, settings: Settings, run: Callable[[Job[Simulation]], Simulation]
) -> None:
    """Where the model has a plain null hypothesis: the same errors about equal means."""
    (test,), errors = settings.tests, scenario.source
    if (
        not isinstance(errors, Errors)
        or errors.transform is not None
        or test not in (*TESTS_OF_MEANS, "kruskal", "rank")
    ):
        return
    brief = dataclasses.replace(settings, n_simulations=min(settings.n_simulations, _SIZE_CHECK))
    null = run(brief.job(errors.about(np.zeros(len(sizes))), sizes))
    if null.low[test] > _LIBERAL * settings.alpha:
        warn(
            f"at these sizes the {test} test also rejects {null.power[test]:.2g} of data sets with equal means, "
            f"against alpha = {settings.alpha:g}; its power flatters it, so consider another test or design"
        )

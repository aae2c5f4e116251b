"""The data sets behind a simulation's counts."""

import numpy as np

from jobs import simulation_job
from oneway._core import simulation


def data_sets(*arguments, **options):
    """By group, an array of data sets by observations. It is on the model's scale, up to one shift and one factor."""
    plan = simulation_job(*arguments, **{"rng": 1} | options).plan
    observations = simulation.run(plan, 0, plan.n_blocks, 2, None, keep_observations=True)[2]
    return np.split(observations, np.cumsum(plan.sizes)[:-1], axis=1)

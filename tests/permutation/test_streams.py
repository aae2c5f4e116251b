"""What a seed gives on each route. A change that moves these counts must raise STREAM_VERSION."""

import numpy as np
import pytest

import oneway as ow
from oneway._engine.seeds import STREAM_VERSION

# Recorded from release 0.1.0: sizes, responses, and the count, summed over the responses.
VERSION_1 = {
    "walked": ([8] * 5, (), 1018),
    "walked on wide words": ([700, 900, 1100], (), 1043),
    "shuffled": ([2] * 200, (), 1416),
    "shuffled from a dominant group": ([4, 6, 50_000], (), 889),
    "binned": ([9_000, 40, 14_000, 17_000], (), 122),
    "binned in many groups": ([4_000] * 20, (), 764),
    "many responses": ([20, 25, 30], (70,), 44218),
}


def count_of(sizes, responses):
    g = np.repeat(np.arange(len(sizes)), sizes)
    y = (np.arange(1, 1 + len(g) * np.prod(responses, dtype=int)) * 7_919) ** 2 % 65_521
    y = y.reshape(-1, *responses)
    return int(np.sum(ow.permutation_test(y, g, method="monte-carlo", n_resamples=1_500, rng=7).count))


@pytest.mark.parametrize("route", VERSION_1)
def test_a_seed_gives_what_it_gave_in_its_stream_version(route, isa):
    *shape, count = VERSION_1[route]
    assert (STREAM_VERSION, count_of(*shape)) == (1, count)

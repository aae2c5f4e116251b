"""From `rng=` to the key of the random streams."""

import numbers

import numpy as np

from oneway._errors import DataError
from oneway._types import Rng

# Raise this whenever a seed's counts change, so that shards of different streams are never merged.
STREAM_VERSION = 1


def as_seed(rng: Rng) -> int:
    """An integer is its own seed. Anything else yields 53 bits, which every JSON reader keeps exactly."""
    if isinstance(rng, numbers.Integral) and int(rng) >= 0:
        return int(rng)
    try:
        return int(np.random.default_rng(rng).integers(2**53))
    except (TypeError, ValueError):
        raise DataError(f"rng must be an integer from 0, a SeedSequence or a Generator; got {rng!r}") from None


def key_of(seed: int) -> tuple[int, int]:
    first, second = np.random.SeedSequence(seed).generate_state(2, np.uint64).tolist()
    return first, second

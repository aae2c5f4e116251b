"""The planned study: its groups' sizes, means and standard deviations, checked."""

import math
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np

from oneway._data.values import as_values
from oneway._display import Column, Table
from oneway._errors import DataError, as_count, require_probability
from oneway._types import Floats, Ints

# Sizes pass through float64, where every whole number below this is exact.
MOST_OBSERVATIONS = 2**53
_MOST_GROUPS = 10**6


def as_numbers(name: str, value: Any) -> Floats:
    """One finite number or a sequence of them, as a new one-dimensional array."""
    if isinstance(value, Mapping):
        raise DataError(f"{name} must be a number or a sequence in the order of the groups, not a mapping")
    is_single = value is None or np.isscalar(value) or getattr(value, "ndim", 1) == 0
    numbers = np.array(as_values([np.asarray(value).item()] if is_single else value, name))
    if numbers.ndim != 1 or numbers.size == 0:
        raise DataError(f"{name} must be a number or a flat sequence of numbers; got one of shape {numbers.shape}")
    if not np.isfinite(numbers).all():
        raise DataError(f"{name} must be finite, with nothing missing; got {numbers[~np.isfinite(numbers)][0]}")
    return numbers


def per_group(name: str, value: Any, k: int) -> Floats:
    """A positive number for each group, from one for all or one each."""
    numbers = as_numbers(name, value)
    if len(numbers) not in (1, k):
        raise DataError(f"{name} must be one number, or one for each of the {k} groups; got {len(numbers)}")
    if (numbers <= 0).any():
        raise DataError(f"{name} must be positive; got {numbers.min():g}")
    return np.broadcast_to(numbers, k).copy()


def as_means(means: Any) -> Floats:
    numbers = as_numbers("means", means)
    if len(numbers) < 2:
        raise DataError("means must hold a mean for each of at least 2 groups; got 1")
    return numbers


def count_groups(k: Any, counted: int | None, *per_group_arguments: Any) -> int:
    """The number of groups: `counted` from means or populations, or `k`, or the length of an argument."""
    if k is None and counted is None:
        lengths = [
            len(value)
            for value in per_group_arguments
            if isinstance(value, Sized) and np.iterable(value) and len(value) > 1
        ]
        if not lengths:
            raise DataError("k, the number of groups, is needed when there are no means to count")
        return lengths[0]
    given = counted if k is None else as_count("k", k, minimum=2)
    if counted not in (None, given):
        raise DataError(f"k is {given}, but {counted} groups are described")
    if given is None or given > _MOST_GROUPS:
        raise DataError(f"a study may have at most {_MOST_GROUPS:,} groups; got {given:,}")
    return given


def as_sizes(n: Any, k: int) -> Ints:
    if n is None:
        raise DataError("n, the size of the groups, is needed")
    sizes = per_group("n", n, k)
    if (sizes != np.floor(sizes)).any():
        raise DataError(f"n must hold whole numbers; got {sizes[sizes != np.floor(sizes)][0]:g}")
    if sizes.max() == 1:
        raise DataError("n leaves no degrees of freedom for error: some group needs at least 2 observations")
    if sizes.max() >= MOST_OBSERVATIONS or sizes.sum() >= MOST_OBSERVATIONS:
        raise DataError(f"n must add up to less than 2**53; got {sizes.max():g} in one group")
    return sizes.astype(np.int64)


def as_allocation(allocation: Any, k: int) -> Floats:
    """Each group's size over the smallest group's."""
    shares = per_group("allocation", 1 if allocation is None else allocation, k)
    if shares.max() / 1e9 > shares.min():
        raise DataError("allocation may make one group at most a billion times as large as another")
    return np.asarray(shares / shares.min())


def allocated(smallest: int, ratios: Floats) -> Ints:
    """Sizes in these ratios, rounded up; but 3 × (0.1 + 0.2) / 0.3 is 3."""
    exact = smallest * ratios
    nearest = np.rint(exact)
    return as_sizes(np.where(np.abs(exact - nearest) <= 1e-15 * exact, nearest, np.ceil(exact)), len(ratios))


def as_effect_sizes(effect_size: Any) -> Floats:
    sizes = as_numbers("effect_size", effect_size)
    if (sizes < 0).any():
        raise DataError(f"effect_size is Cohen's f, which cannot be negative; got {sizes.min():g}")
    return sizes


def require_target(power: float, alpha: float) -> None:
    require_probability("alpha", alpha)
    require_probability("power", power)
    if power <= alpha:
        raise DataError(f"power must exceed alpha, which a test reaches with no effect at all; got {power} and {alpha}")


def cohen_f(means: Floats, sds: Floats, weights: Floats | Ints) -> float:
    """The spread of the means over the pooled standard deviation, both weighted. Exactly 0 for equal means."""
    shares, gaps = weights / weights.sum(), means / 2 - means[0] / 2
    spread = math.hypot(*(np.sqrt(shares) * (gaps - shares @ gaps)))
    return 2 * spread / math.hypot(*(np.sqrt(shares) * sds))


def means_with_effect(effect_size: float, pattern: Floats | None, sds: Floats, weights: Floats | Ints) -> Floats:
    """`pattern`, or else equally spaced means, stretched about their centre to this effect size."""
    means = np.arange(len(sds)) * sds.max() if pattern is None else pattern
    present = cohen_f(means, sds, weights)
    if present == 0:
        raise DataError("the means are all equal, so they cannot be stretched to an effect size")
    centre = weights / weights.sum() @ means
    return np.asarray((0 if pattern is None else centre) + (means - centre) * (effect_size / present))


def sizes_table(n: Ints) -> Table:
    return Table([Column("group", np.arange(1, len(n) + 1)), Column("n", n)])

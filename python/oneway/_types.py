"""Type names shared by the whole package."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Codes: TypeAlias = NDArray[np.int32]
Levels: TypeAlias = NDArray[np.object_]

# A float for one response, and an array with one entry per response for many.
PerResponse: TypeAlias = Any

# n, mean, the mean's low-order part, variance and sd, as the extension takes them: flat, a response at a time.
Summary: TypeAlias = tuple[Ints, Floats, Floats, Floats, Floats]

# A permutation problem as the extension takes it: values, codes, groups, stratum codes and the statistic's number.
ProblemArguments: TypeAlias = tuple[Floats, Codes, int, Codes, int]

# Part of a run of arrangements: their number, the number in a block, the first block and the one after the last.
Share: TypeAlias = tuple[int, int, int, int]

# Array-likes, column names and frames come from many libraries and share no type.
Response: TypeAlias = Any
Labels: TypeAlias = Any
Frame: TypeAlias = Any
NanPolicy: TypeAlias = Literal["omit", "raise"]
Rng: TypeAlias = "int | Sequence[int] | np.random.SeedSequence | np.random.Generator | None"

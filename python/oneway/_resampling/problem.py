"""What a permutation test permutes."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from oneway._data import Sample, sample_of
from oneway._data.labels import code_labels
from oneway._errors import DataError
from oneway._types import Codes, Floats, Labels, NanPolicy, ProblemArguments

# In the order of the C++ enumeration.
Statistic = Literal["f", "welch", "kruskal", "brown-forsythe"]


@dataclass(frozen=True, eq=False)
class Problem:
    """`strata` holds each row's block, or is empty. With one response, every row whose code is not -1 has a value."""

    values: Floats
    codes: Codes
    groups: int
    strata: Codes
    statistic: Statistic

    @classmethod
    def of(cls, sample: Sample, strata: Codes | None = None, statistic: Statistic = "f") -> "Problem":
        strata = np.empty(0, dtype=np.int32) if strata is None else strata
        problem = cls(sample.values, sample.codes, len(sample.levels), strata, statistic)
        return problem.without_empty_rows() if np.all(sample.stats.n_missing) else problem

    def without_empty_rows(self) -> "Problem":
        empty = np.isnan(self.values).reshape(len(self.codes), -1).all(axis=1)
        return replace(self, codes=np.where(empty, np.int32(-1), self.codes))

    @property
    def has_many_responses(self) -> bool:
        return self.values.ndim == 2

    def to_core(self) -> ProblemArguments:
        return self.values, self.codes, self.groups, self.strata, get_args(Statistic).index(self.statistic)


def with_blocks(sample: Sample, blocks: Labels, nan_policy: NanPolicy) -> tuple[Sample, Codes]:
    """The sample without the rows that have no block, and each row's block."""
    strata, _ = code_labels(blocks, "blocks")
    if len(strata) != len(sample.codes):
        raise DataError(f"there are {len(sample.codes):,} rows but {len(strata):,} block labels")
    unplaced = strata < 0
    if unplaced.any():
        if nan_policy == "raise":
            raise DataError(f'row {np.argmax(unplaced)} (from 0) has no block, and nan_policy is "raise"')
        codes = np.where(unplaced, np.int32(-1), sample.codes)
        names = sample.stats.responses, sample.response_name, sample.group_name
        sample = sample_of(sample.values, codes, sample.levels, *names)
    used = sample.used.reshape(len(strata), -1).any(axis=1)
    if not used.any():
        raise DataError("there are no observations: every row has a missing value, label or block")
    strata[~used] = -1
    # Each block takes the label of one of its rows; a block that holds two groups has a row that differs.
    one_label = np.zeros(strata.max() + 1, dtype=np.int32)
    one_label[strata[used]] = sample.codes[used]
    if (one_label[strata[used]] == sample.codes[used]).all():
        raise DataError("no block holds two groups, so no label can move: the blocks are nested within the groups")
    return sample, strata

"""Observations with their groups."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oneway._core import summary as core
from oneway._data.labels import keep_levels
from oneway._data.stats import GroupStats, from_core
from oneway._errors import DataError
from oneway._machine import thread_count
from oneway._types import Codes, Floats, Levels


@dataclass(frozen=True, repr=False, eq=False)
class Sample:
    """Validated data, with every input row in its place.

    A row is left out where its value is NaN or its code is -1. No value in use is infinite, and every level has an
    observation. `values` is one response, or observations by responses; it may be the caller's own array.

    `FileData` is public and inherits every name here, so what is for the package alone has an underscore.
    """

    values: Floats
    codes: Codes
    stats: GroupStats
    response_name: str = "response"
    group_name: str = "group"

    @property
    def levels(self) -> Levels:
        return self.stats.levels

    @property
    def used(self) -> NDArray[np.bool_]:
        """Which entries of `values` are not left out."""
        return np.asarray((~np.isnan(self.values).T & (self.codes >= 0)).T)

    def _with_values(self, values: Floats) -> "Sample":
        """The same rows and groups with a transformed response."""
        names = self.stats.responses if values.ndim == 2 else None
        return sample_of(values, self.codes, self.levels, names, self.response_name, self.group_name)

    def _locate(self, flags: NDArray[np.bool_]) -> str:
        """Name the first flagged entry, for a message. `flags` has a row per response if there are many."""
        column, row = divmod(int(np.argmax(flags)), len(self.codes))
        name = self.response_name if self.stats.responses is None else f"response {self.stats.responses[column]!r}"
        group = f", group {self.levels[self.codes[row]]!r}," if self.codes[row] >= 0 else ""
        return f"{name} in row {row} (from 0){group}"


def sample_of(
    values: Floats,
    codes: Codes,
    levels: Levels,
    responses: Levels | None = None,
    response_name: str = "response",
    group_name: str = "group",
) -> Sample:
    """Summarise and check coded data. Many responses are named 0, 1, … unless `responses` names them."""
    if values.ndim == 2 and responses is None:
        responses = np.arange(values.shape[1]).astype(object)
    summary = core.summarise(values, codes, len(levels), thread_count())
    sizes = summary[0].reshape(1 if responses is None else len(responses), len(levels))
    observed = sizes.any(axis=0)
    if not observed.all():
        kept = keep_levels(codes.copy(), levels, np.flatnonzero(observed))
        return sample_of(values, *kept, responses, response_name, group_name)
    n_missing = len(codes) - (int(sizes.sum()) if responses is None else sizes.sum(axis=1))
    sample = Sample(values, codes, from_core(summary, levels, n_missing, responses), response_name, group_name)
    if np.isinf(summary[1]).any():
        raise DataError(f"{sample._locate(np.isinf(values).T & (codes >= 0))} is infinite")
    return sample

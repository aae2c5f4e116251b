"""The transformed responses on which the F test becomes a rank test or a test of spread."""

from typing import Literal

import numpy as np

from oneway._core import order, summary
from oneway._data.sample import Sample
from oneway._data.stats import to_core
from oneway._machine import thread_count
from oneway._types import Floats

_RAW_RESIDUALS = 0


def ranked(sample: Sample) -> Sample:
    """Each response's mid-ranks among its rows in use. Values that differ only by rounding tie."""
    return _with_rows(sample, order.mid_ranks(sample.values, sample.codes, thread_count()))


def absolute_deviations(sample: Sample, centre: Literal["median", "mean"]) -> Sample:
    """Each observation's distance from the centre of its group."""
    values, codes, k, threads = sample.values, sample.codes, len(sample.levels), thread_count()
    n, middle, middle_low, variance, sd = to_core(sample.stats)
    if centre == "median":
        middle, middle_low = order.medians(values, codes, k, threads)
    signed = summary.residuals(values, codes, (n, middle, middle_low, variance, sd), k, _RAW_RESIDUALS, threads)
    return _with_rows(sample, np.abs(signed, out=signed))


def _with_rows(sample: Sample, table: Floats) -> Sample:
    """The extension gives a row per response."""
    return sample._with_values(table[0] if sample.values.ndim == 1 else table.T)

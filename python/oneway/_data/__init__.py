"""Every form of input, turned into the two types that carry data: `Sample` and `GroupStats`."""

from oneway._data.inputs import as_sample, as_stats, column_beside, column_of, group_stats
from oneway._data.sample import Sample, sample_of
from oneway._data.stats import GroupStats

__all__ = ["GroupStats", "Sample", "as_sample", "as_stats", "column_beside", "column_of", "group_stats", "sample_of"]

"""Distributions of the statistics that compare groups. They take the place of printed tables."""

from oneway.distributions._ranges import max_f_ratio, studentized_range

__all__ = ["max_f_ratio", "studentized_range"]

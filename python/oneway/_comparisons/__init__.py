"""Comparisons of means, with control of the error rate over their whole family."""

from oneway._comparisons.contrast import Contrast, contrast
from oneway._comparisons.pairwise import pairwise
from oneway._comparisons.result import Pairwise

__all__ = ["Contrast", "Pairwise", "contrast", "pairwise"]

"""Permutation tests."""

from oneway._resampling.permutation import permutation_test
from oneway._resampling.result import PermutationTest

__all__ = ["PermutationTest", "permutation_test"]

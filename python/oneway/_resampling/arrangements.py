"""How many arrangements a problem has."""

import math
from typing import NoReturn

import numpy as np
from scipy import special

from oneway._errors import DataError
from oneway._resampling.problem import Problem
from oneway._types import Ints


def _binomials(problem: Problem) -> tuple[Ints, Ints]:
    """The n and r of the binomial coefficients whose product is the number of arrangements."""
    used = problem.codes >= 0
    if len(problem.strata):
        used &= problem.strata >= 0
        keys = problem.strata[used].astype(np.int64) * problem.groups + problem.codes[used]
        cells, sizes = np.unique(keys, return_counts=True)
        strata = cells // problem.groups
    else:
        sizes = np.bincount(problem.codes[used])
        strata = np.zeros_like(sizes)
    ends = np.cumsum(sizes)
    return ends - (ends - sizes)[np.searchsorted(strata, strata)], sizes


def arrangements(problem: Problem) -> int:
    """The product over the blocks of N!/∏n!. It is slow to find when it has millions of digits."""
    places, sizes = _binomials(problem)
    return math.prod(map(math.comb, places.tolist(), sizes.tolist()))


def log10_arrangements(problem: Problem) -> float:
    places, sizes = _binomials(problem)
    logs = special.gammaln(places + 1) - special.gammaln(sizes + 1) - special.gammaln(places - sizes + 1)
    return float(logs.sum()) / math.log(10)


def _size(problem: Problem) -> str:
    digits = log10_arrangements(problem)
    if digits < 15:
        return f"{arrangements(problem):,}"
    leading, carry = f"{10 ** (digits % 1):.1e}".split("e")
    return f"about {leading}e+{int(digits) + int(carry)}"


def refuse_exact(problem: Problem) -> NoReturn:
    tiny = "" if problem.has_many_responses else ', or method="splitting" for a very small p'
    raise DataError(
        f'an exact test of {_size(problem)} arrangements is too large to finish; use method="monte-carlo"{tiny}'
    )

"""Which transformation to advise. One is advised only after the checks have been seen to improve under it."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from oneway._data import Sample
from oneway._errors import DataError
from oneway._remedies import BoxCox, boxcox
from oneway._remedies.transform import transformed
from oneway._report.attempts import Attempts
from oneway._report.checks import WIDE_RATIO, Checks

_POWERS: dict[float, str | float] = {
    -1: "reciprocal",
    -0.5: "reciprocal-sqrt",
    0: "log",
    0.5: "sqrt",
    1: "none",
    2: 2.0,
}
_NAMES = {
    "log": "the logarithm",
    "sqrt": "the square root",
    "reciprocal": "the reciprocal",
    "reciprocal-sqrt": "the reciprocal square root",
    "arcsine": "the arcsine square root",
    "freeman-tukey": "the Freeman-Tukey transform",
}
# In a large sample the interval is too narrow to hold a round power, though one this near does as well.
_NEAR = 0.25


class Scale(NamedTuple):
    """The arguments of `transform`."""

    how: str | float = "none"
    offset: float = 0.0

    def apply(self, sample: Sample) -> Sample:
        return sample if self == Scale() else transformed(sample, self.how, self.offset)

    def of(self, response: str) -> str:
        """In words, such as "the logarithm of rate + 1"."""
        name = _NAMES.get(self.how) if isinstance(self.how, str) else f"the Box-Cox power {self.how:g}"
        return f"{name} of {self._shifted(response)}" if name else self._shifted(response)

    def formula(self, response: str) -> str:
        """For an axis, such as "log(rate + 1)"."""
        if isinstance(self.how, str):
            return self._shifted(response) if self.how == "none" else f"{self.how}({self._shifted(response)})"
        return f"boxcox({self._shifted(response)}, {self.how:g})"

    def _shifted(self, response: str) -> str:
        return f"{response} {'+' if self.offset > 0 else '−'} {abs(self.offset):g}" if self.offset else response


class Remedy(NamedTuple):
    """A scale, and the doubts that remain on it."""

    scale: Scale
    doubts: tuple[str, ...]


def profile(original: Sample, current: Scale, confidence_level: float) -> BoxCox:
    """Box-Cox on the response as it was given. Zeros are lifted by the least positive value, which for counts is 1."""
    values, offset = original.values[original.used], current.offset
    if values.min() + offset < 0 or values.max() + offset <= 0:
        raise DataError("a power transformation needs positive values, which an offset can make them")
    if values.min() + offset == 0:
        is_count = (values == np.rint(values)).all()
        offset += 1.0 if is_count else float(f"{(values[values > -offset] + offset).min():.1g}")
    return boxcox(original, offset=offset, confidence_level=confidence_level)


def find_remedy(original: Sample, current: Scale, checks: Checks, best: BoxCox | None) -> Remedy | None:
    if not checks.doubts:
        return None
    for scale in _candidates(original, current, best):
        attempts = Attempts()
        if scale != current and (sample := attempts.run("transform", partial(scale.apply, original))) is not None:
            after = Checks.of(sample, checks.alpha, attempts)
            if _improves(checks, after):
                return Remedy(scale, after.doubts)
    return None


def _candidates(original: Sample, current: Scale, best: BoxCox | None) -> Iterator[Scale]:
    if best is not None and not best.at_edge:
        power = min(_POWERS, key=lambda power: abs(power - best.lmbda))
        is_fit = best.low <= power <= best.high or abs(power - best.lmbda) <= _NEAR
        if is_fit and power != 1 and not best.low <= 1 <= best.high:
            yield Scale(_POWERS[power], current.offset if power > 0 else best.offset)
    values = original.values[original.used]
    if values.min() >= 0 and values.max() <= 1:
        yield Scale("arcsine")


def _improves(before: Checks, after: Checks) -> bool:
    """A doubt goes and none comes, or the spreads become nearly alike."""
    if "variance" in after.doubts:
        if after.sd_ratio < min(WIDE_RATIO, before.sd_ratio**0.5):
            return True
        if "outliers" in after.doubts:
            # The power has only pulled a stray value nearer.
            return False
    return set(after.doubts) < set(before.doubts)

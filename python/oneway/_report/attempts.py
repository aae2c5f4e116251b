"""Running analyses so that one that cannot run does not stop the rest."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from oneway._errors import DataWarning

Outcome = TypeVar("Outcome")


@dataclass
class Attempts:
    """Why each analysis did not run, and the warnings of those that did, by the analysis's name."""

    skipped: dict[str, str] = field(default_factory=dict)
    cautions: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def run(self, name: str, analysis: Callable[[], Outcome]) -> Outcome | None:
        """A test whose p-value is undefined did not run either."""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", DataWarning)
                result = analysis()
        except (ValueError, ArithmeticError, MemoryError) as error:
            self.skipped[name] = str(error) or "there is not enough memory"
            return None
        said = tuple(dict.fromkeys(str(warning.message) for warning in caught if warning.category is DataWarning))
        for warning in caught:
            if warning.category is not DataWarning:
                warnings.warn(warning.message, stacklevel=1)
        if isinstance(pvalue := getattr(result, "pvalue", None), float) and math.isnan(pvalue):
            self.skipped[name] = "; ".join(said) or "its statistic is undefined"
            return None
        if said:
            self.cautions[name] = said
        return result

"""What `sample_size` and `power_curve` are asked about: a model whose sizes, and perhaps effect, are still open."""

import math
from dataclasses import dataclass
from typing import Any

from oneway._errors import DataError, require_choice
from oneway._planning.design import as_allocation, as_means, cohen_f, count_groups, means_with_effect
from oneway._planning.model import Errors, Model, as_errors, population_model
from oneway._types import Floats, Ints

METHODS = ("auto", "formula", "simulation")


@dataclass(frozen=True, eq=False)
class Scenario:
    """Either whole populations, or errors about means. Without means, an effect size must supply them."""

    source: Model | Errors
    means: Floats | None
    ratios: Floats

    def effect_at(self, sizes: Ints, effect_size: float | None) -> float:
        """Cohen's f: `effect_size` if it is given, else that of the means. Populations have none."""
        if effect_size is not None:
            return effect_size
        if isinstance(self.source, Model) or self.means is None:
            return math.nan
        return cohen_f(self.means, self.source.sds, sizes)

    def model_at(self, sizes: Ints, effect_size: float | None) -> Model:
        if isinstance(self.source, Model):
            return self.source
        if effect_size is None and self.means is not None:
            return self.source.about(self.means)
        return self.source.about(means_with_effect(effect_size or 0, self.means, self.source.sds, sizes))

    def method_for(self, tests: tuple[str, ...], method: str) -> str:
        require_choice("method", method, METHODS)
        has_formula = tests == ("f",) and isinstance(self.source, Errors) and self.source.is_classical
        if method == "formula" and not has_formula:
            raise DataError("the formula holds only for the f test, with independent normal errors of one sd")
        return "formula" if has_formula and method != "simulation" else "simulation"


def as_scenario(
    means: Any,
    sd: Any,
    effect_size: Any,
    k: Any,
    allocation: Any,
    errors: Any,
    autocorrelation: Any,
    populations: Any,
    transform: Any,
) -> Scenario:
    if populations is not None:
        given = effect_size if means is None else means
        model = population_model(
            populations, transform, means=given, sd=sd, errors=errors, autocorrelation=autocorrelation
        )
        return Scenario(model, None, as_allocation(allocation, count_groups(k, len(model.law))))
    if means is None and effect_size is None:
        raise DataError("give means, effect_size or populations")
    centres = None if means is None else as_means(means)
    groups = count_groups(k, None if centres is None else len(centres), allocation, sd)
    source = as_errors(errors, sd, groups, autocorrelation, transform)
    if centres is None and source.transform is not None:
        raise DataError("a transformation needs the means themselves, and not only an effect_size")
    return Scenario(source, centres, as_allocation(allocation, groups))

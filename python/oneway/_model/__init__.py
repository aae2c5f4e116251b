"""The linear model: its table, residuals and estimates."""

from oneway._model.anova import Anova, anova
from oneway._model.estimates import Coefficients, Effects, coefficients, effects
from oneway._model.residuals import residuals, rstudent

__all__ = ["Anova", "Coefficients", "Effects", "anova", "coefficients", "effects", "residuals", "rstudent"]

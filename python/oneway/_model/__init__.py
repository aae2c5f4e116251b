"""The linear model: its table, residuals, estimates and comparisons."""

from oneway._model.anova import Anova, anova
from oneway._model.residuals import residuals, rstudent

__all__ = ["Anova", "anova", "residuals", "rstudent"]

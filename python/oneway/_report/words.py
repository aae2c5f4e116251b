"""Names and phrases that the advice and the tables share."""

from collections.abc import Iterable
from typing import Any

from oneway._display import p_value
from oneway._report.findings import Findings
from oneway._types import Ints

ANALYSES = {
    "anova": "F",
    "permutation": "Permutation of F",
    "welch": "Welch",
    "kruskal": "Kruskal-Wallis",
    "equal_variance": "Brown-Forsythe",
    "bartlett": "Bartlett",
    "normality": "Test of normality",
    "independence": "Durbin-Watson",
    "outliers": "Outlier test",
    "boxcox": "Box-Cox",
    "pairwise": "Tukey-Kramer",
    "advised_pairwise": "Advised comparisons",
}


def normality_test(findings: Findings) -> str:
    is_shapiro = findings.normality is None or findings.normality.method == "shapiro"
    return "Shapiro-Wilk" if is_shapiro else "Normal scores"


def p_text(test: Any) -> str:
    """A test's p-value, which is a bound where no sampled arrangement reached the observed statistic."""
    bound = "≤" if getattr(test, "count", None) == 0 else ""
    return bound + p_value(test.pvalue, getattr(test, "log_pvalue", None))


def p_phrase(test: Any) -> str:
    text = p_text(test)
    return f"p {text[0]} {text[1:]}" if text[0] in "<≤" else f"p = {text}"


def rough(value: float) -> str:
    """Three significant digits, which is all that a sentence can carry."""
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else f"{value + 0.0:.3g}"


def joined(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def rows_phrase(findings: Findings, rows: Ints, total: int) -> str:
    """Such as "lines 4, 9 and 12", of which only the first few may be known."""
    numbers = [str(row) for row in rows] + [f"{total - len(rows):,} more"] * (total > len(rows))
    is_index = findings.row_unit == "index"
    return f"{'row' if is_index else findings.row_unit}{'s' * (total > 1)} {joined(numbers)}{' (from 0)' * is_index}"

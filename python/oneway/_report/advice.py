"""A few plain sentences that follow from the checks."""

import math
from collections.abc import Iterator

from oneway._comparisons.result import PROCEDURE_NAMES
from oneway._errors import listed
from oneway._report.findings import LARGE_GROUP, Findings
from oneway._report.scale import Scale
from oneway._report.words import joined, normality_test, p_phrase, rough, rows_phrase

_MOST_NAMED = 5
_SMALL_GROUP = 10
_DOUBTS = {"variance": "unequal spreads", "normality": "non-normal residuals", "outliers": "outliers"}
_TESTS = {"welch": "Welch's test", "kruskal": "the Kruskal-Wallis test", "permutation": "the permutation test"}
_SCALE_READINGS = {
    "log": " A difference of means is the natural logarithm of a ratio of geometric means.",
    "reciprocal": " It reverses the order of the groups.",
    "reciprocal-sqrt": " It reverses the order of the groups.",
}


def advise(findings: Findings) -> tuple[str, ...]:
    """What was found, what is in doubt, and what to do, a paragraph each."""
    if math.isnan(findings.anova.statistic):
        return (f"Every value of {findings._subject} is the same, so there is nothing to compare.",)
    if math.isinf(findings.anova.statistic):
        return (
            f"The groups differ, but {findings._subject} is constant within each, so there is no error to test the "
            "differences against. Check that the values are separate measurements and not copies of one, that they "
            "are not rounded too coarsely, and that the right columns were chosen.",
        )
    parts = (_scale, _finding, _independence, _variance, _normality, _outliers, _transformation, _test, _no_doubt)
    return tuple(paragraph for part in parts for paragraph in part(findings))


def _is_significant(findings: Findings, pvalue: float) -> bool:
    return pvalue < findings._checks.alpha


def _scale(findings: Findings) -> Iterator[str]:
    if findings.transform != "none" or findings.offset:
        reading = _SCALE_READINGS.get(str(findings.transform), "")
        yield f"Every result here is for {findings._scale.of(findings._subject)}.{reading}"


def _finding(findings: Findings) -> Iterator[str]:
    table = findings.anova
    test = f"(F = {rough(table.statistic)} on {table.df[0]:,} and {table.df[1]:,} df, {p_phrase(table)})"
    if _is_significant(findings, table.pvalue):
        yield (
            f"The F test finds that the means differ {test}. The groups account for {_share(table.eta_squared)} of "
            "the variance in these data."
        )
    else:
        yield (
            f"The F test does not show that the means differ {test}. That is no proof that they are equal: the groups "
            f"may account for up to {_share(table.eta_squared_high)} of the variance."
        )


def _share(fraction: float) -> str:
    if fraction < 0.001:
        return "a trace"
    return "over 99%" if fraction > 0.99 else f"{100 * fraction:.2g}%"


def _independence(findings: Findings) -> Iterator[str]:
    if "independence" in findings.doubts and (test := findings.independence) is not None:
        evidence = f"(autocorrelation {test.autocorrelation:.2f}, Durbin-Watson {p_phrase(test)})"
        harm = "every p-value here may be too small, and no transformation, ranks or permutation will mend that"
        if not findings.has_order:
            yield (
                f"Neighbouring rows have similar residuals {evidence}. If the rows are in the order of collection, "
                f"{harm}. If they were rearranged, it may mean nothing."
            )
        else:
            yield (
                f"Independence is in doubt: successive residuals are alike {evidence}. So {harm}. "
                "Look for drift or carry-over."
            )


def _variance(findings: Findings) -> Iterator[str]:
    if (test := findings._checks.variance_evidence) is not None:
        ratio = findings._checks.sd_ratio
        if math.isinf(ratio):
            constant = listed(test.groups.levels[test.groups.sd == 0])
            yield f"Equal variance is in doubt: group {constant} does not vary at all."
        else:
            is_stray = findings.advised_test == "kruskal" and findings.advised_transform is None
            cause = " The outlying data named below would explain that." * is_stray
            yield (
                f"Equal variance is in doubt: the largest standard deviation is {rough(ratio)} times the smallest "
                f"({test.method.title()} {p_phrase(test)}).{cause}"
            )


def _normality(findings: Findings) -> Iterator[str]:
    if "normality" in findings.doubts:
        cause = " Unequal spreads alone can cause that." * (findings.advised_test == "welch")
        yield f"The residuals do not look normal ({normality_test(findings)} {p_phrase(findings.normality)}).{cause}"


def _outliers(findings: Findings) -> Iterator[str]:
    if "outliers" in findings.doubts and findings.outliers is not None:
        count = findings.outliers.n_outliers
        found = (
            "One value lies too far from its group" if count == 1 else f"{count:,} values lie too far from their groups"
        )
        where = rows_phrase(findings, findings.outlier_rows[:_MOST_NAMED], count)
        if findings.remaining_doubts is not None and "outliers" not in findings.remaining_doubts:
            action = "On the scale advised below there is no outlier, so skew or unequal spread may be the whole cause."
        else:
            action = "Look for a mistake in measuring or typing, and remove a value only for a known cause."
        yield f"{found}: {where}. Nothing was dropped. {action}"


def _transformation(findings: Findings) -> Iterator[str]:
    if (how := findings.advised_transform) is None:
        return
    offset = findings.advised_offset or 0.0
    flags = f"--transform {how if isinstance(how, str) else format(how, 'g')}" + f" --offset {offset:g}" * bool(offset)
    arguments = f"transform={how!r}".replace("'", '"') + f", offset={offset:g}" * bool(offset)
    if remaining := findings.remaining_doubts:
        outcome = f"improve, though they still find {joined(_DOUBTS[doubt] for doubt in remaining)}"
    else:
        outcome = "of spread, normality and outliers all pass"
    yield (
        f"Analyse {Scale(how, offset).of(findings._subject)}: on that scale the checks {outcome}. "
        f"Rerun with {flags} (in Python, {arguments})."
    )


def _test(findings: Findings) -> Iterator[str]:
    """Which test to read on this scale, when the checks have raised a doubt."""
    if not findings._checks.doubts:
        return
    name = findings.advised_test
    if name is None:
        yield (
            "Welch's test is the remedy for unequal variances, but it cannot run on these groups. Treat every p-value "
            "here as rough, and consider comparing only the groups that vary."
        )
        return
    opening = "To stay on this scale, read" if findings.advised_transform is not None else "Read"
    if name == "anova":
        yield (
            f"With {LARGE_GROUP} or more in every group, the shape of the errors has little effect on the F test's "
            "p-value, so it stands. If the tails are long, ranks have more power (the Kruskal-Wallis test)."
        )
        return
    test, comparisons = getattr(findings, name), findings.advised_pairwise
    reason = {
        "welch": "which allows unequal variances",
        "kruskal": "which uses ranks and so is not swayed by a stray value",
        "permutation": "which does not assume normal errors",
    }[name]
    differs = _is_significant(findings, test.pvalue)
    outcome = "finds a difference" if differs else "shows no difference"
    agrees = differs == _is_significant(findings, findings.anova.pvalue)
    sentences = [
        f"{opening} {_TESTS[name]}, {reason}.",
        f"{'Like' if agrees else 'Unlike'} the F test, it {outcome} ({p_phrase(test)}).",
    ]
    if comparisons is not None:
        sentences.append(f"Compare pairs by {PROCEDURE_NAMES[comparisons.method]}, not by Tukey-Kramer.")
    if name == "welch" and len(findings._checks.doubts) > 1 and findings.groups.n.min() < LARGE_GROUP:
        sentences.append("In small groups with skew or outliers, Welch's p-value too is only approximate.")
    yield " ".join(sentences)


def _no_doubt(findings: Findings) -> Iterator[str]:
    if findings._checks.doubts or ("independence" in findings.doubts and findings.has_order):
        return
    checks = {
        "equal variance": findings.equal_variance or findings.bartlett,
        "normality": findings.normality,
        "outliers": findings.outliers,
    }
    if unchecked := [name for name, check in checks.items() if check is None]:
        yield f"These data are too few to check {joined(unchecked)}, so the F test rests on untested assumptions."
        return
    weak = " Groups this small give the checks little power, so look at the residuals too."
    yield (
        "The checks find no sign of unequal variances, non-normal residuals or outliers that would matter, so read the "
        f"F test and the Tukey-Kramer comparisons.{weak * bool(findings.groups.n.max() < _SMALL_GROUP)}"
    )

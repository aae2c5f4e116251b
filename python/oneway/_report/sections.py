"""The tables and notes of a report, for every medium."""

from collections.abc import Callable
from typing import Any

import numpy as np

from oneway._comparisons import Pairwise
from oneway._comparisons.result import PROCEDURE_NAMES, coverage_note
from oneway._data import GroupStats
from oneway._display import Column, Table, View, number, p_value, percent, plural
from oneway._report.findings import Findings
from oneway._report.scale import Scale
from oneway._report.words import ANALYSES, normality_test, p_text, rough, rows_phrase

MOST_PAIRS = 15
_MOST_GROUPS = 100
_LEAST_EXTREMES = 3
_MOST_SPELLED = 10**18
_ASSUMES = {
    "anova": "normal errors of one variance",
    "permutation": "errors of one shape",
    "welch": "roughly normal errors",
    "kruskal": "errors of one shape",
}


def title(findings: Findings) -> str:
    return f"One-way analysis of {findings._scale.formula(findings.response)} by {findings.group}"


def provenance(findings: Findings) -> str:
    """What it takes to repeat the report."""
    source = [findings.file] if findings.file else []
    return ", ".join([*source, f"oneway {findings.version}", f"seed {findings.seed}"])


def sections(findings: Findings) -> dict[str, View]:
    views = {
        "data": _data(findings),
        "tests": _tests(findings),
        "assumptions": _assumptions(findings),
        "outliers": _outliers(findings),
        "pairwise": _comparisons(findings, "pairwise"),
    }
    if findings.advised_pairwise is not None or "advised_pairwise" in findings.skipped:
        views["advised_pairwise"] = _comparisons(findings, "advised_pairwise")
    return views


def _remarks(findings: Findings, *names: str) -> list[str]:
    """Why these analyses did not run, and their warnings, with each reason given once."""
    sources: dict[tuple[str, str], list[str]] = {}
    for name in names:
        called = normality_test(findings) if name == "normality" else ANALYSES[name]
        said = [("Not run", findings.skipped[name])] if name in findings.skipped else []
        for remark in said + [("Caution", caution) for caution in findings.cautions.get(name, ())]:
            sources.setdefault(remark, []).append(called)
    return [f"{kind} ({', '.join(called)}): {text}." for (kind, text), called in sources.items()]


def _data(findings: Findings) -> View:
    stats = findings.groups
    used = f"{plural(findings.n_used, 'observation')} used, in {len(stats.levels):,} groups; "
    if findings.n_missing:
        where = rows_phrase(findings, findings.missing_rows, findings.n_missing)
        used += f"{findings.n_missing:,} left out for a missing value or label: {where}."
    else:
        used += "none left out."
    return View("Data", [_by_group(findings, stats, "mean", Column("sd", stats.sd, _unless_nan))], [used])


def _by_group(findings: Findings, stats: GroupStats, mean: str, last: Column) -> Table:
    columns = [Column("n", stats.n), Column(mean, stats.mean, _writer(stats)), last]
    return Table([Column.of_labels(findings.group, stats.levels), *columns], most_rows=_MOST_GROUPS)


def _writer(stats: GroupStats) -> Callable[[Any], str]:
    """For values on the response's scale. Under a large offset, six digits would make them all look alike."""
    size = float(np.abs(stats.mean).max())
    spread = max(float(np.nan_to_num(stats.sd).max()), float(np.ptp(stats.mean / 2)))
    digits = next((digits for digits in range(6, 15) if size <= spread * 10 ** (digits - 4)), 15) if spread else 6
    return lambda value: f"{value:z.{digits}g}"


def _unless_nan(value: Any) -> str:
    return "" if value is None or np.isnan(value) else number(value)


def _tests(findings: Findings) -> View:
    table = findings.anova
    ran = {name: test for name in _ASSUMES if (test := getattr(findings, name)) is not None}
    others = [
        Column.of_labels("test", [ANALYSES[name] for name in ran]),
        Column("statistic", [test.statistic for test in ran.values()]),
        Column("pvalue", list(ran.values()), p_text),
        Column.of_labels("assumes", [_ASSUMES[name] for name in ran]),
    ]
    notes = []
    if not np.isnan(table.statistic):
        limits = f"{rough(table.eta_squared_low)} to {rough(table.eta_squared_high)}"
        notes.append(
            f"Effect size: η² = {rough(table.eta_squared)}, ω² = {rough(table.omega_squared)}; "
            f"{percent(table.confidence_level)} interval {limits}."
        )
    if (test := findings.permutation) is not None:
        if test.method == "exact":
            total = f"{test.n_resamples:,} " if test.n_resamples < _MOST_SPELLED else ""
            notes.append(f"The permutation p is exact, over all {total}arrangements.")
        else:
            bound = "; none reached the observed F, so it is only a bound" if test.count == 0 else ""
            notes.append(f"The permutation p is from {plural(test.n_resamples, 'random arrangement')}{bound}.")
    notes += _remarks(findings, "permutation", "welch", "kruskal")
    return View("Analysis of variance", [table._view().tables[0], Table(others)], notes)


def _assumptions(findings: Findings) -> View:
    checks = findings._checks
    rows: list[tuple[str, str, Any, bool]] = [
        ("equal variance", "Brown-Forsythe", findings.equal_variance, "variance" in findings.doubts),
        ("equal variance", "Bartlett", findings.bartlett, "variance" in findings.doubts),
        ("normality", normality_test(findings), findings.normality, "normality" in findings.doubts),
        ("independence", "Durbin-Watson", findings.independence, "independence" in findings.doubts),
    ]

    def verdict(test: Any, is_doubted: bool) -> str:
        if test is None:
            return "not run"
        return "passes" if test.pvalue >= checks.alpha else "in doubt" if is_doubted else "minor"

    verdicts = [verdict(test, is_doubted) for _, _, test, is_doubted in rows]
    table = Table(
        [
            Column.of_labels("assumption", [row[0] for row in rows]),
            Column.of_labels("verdict", verdicts),
            Column.of_labels("test", [row[1] for row in rows]),
            Column("pvalue", [row[2] and row[2].pvalue for row in rows], p_value),
            Column("statistic", [row[2] and row[2].statistic for row in rows]),
        ]
    )
    notes = [f"A check passes when its p is {checks.alpha:.6g} or more."]
    if np.isfinite(checks.sd_ratio):
        minor = ", which is too little to matter" if "minor" in verdicts else ""
        notes.append(f"The largest standard deviation is {rough(checks.sd_ratio)} times the smallest{minor}.")
    if checks.bartlett is not None and checks.variance_evidence is checks.bartlett:
        notes.append(
            "Brown-Forsythe has little power in small groups; Bartlett has more, but also reacts to long tails."
        )
    if not findings.has_order and findings.independence is not None:
        notes.append("Independence was checked in the order of the rows; --order (order=) gives that of collection.")
    if (best := findings.boxcox) is not None:
        subject = Scale("none", best.offset).of(findings._subject)
        notes.append(f"The best Box-Cox power of {subject} is {best._estimate()}.")
    notes += _remarks(findings, "equal_variance", "bartlett", "normality", "independence", "boxcox")
    return View("Assumptions", [table], notes)


def _outliers(findings: Findings) -> View:
    remarks = _remarks(findings, "outliers")
    if (found := findings.outliers) is None:
        return View("Outliers", [], remarks)
    shown = slice(max(found.n_outliers, _LEAST_EXTREMES))
    unit = "row (from 0)" if findings.row_unit == "index" else findings.row_unit
    columns = [
        Column(unit, findings.farthest_rows[shown], str),
        Column.of_labels(findings.group, found.group[shown]),
        Column("value", found.value[shown], _writer(findings.groups)),
        Column("rstudent", found.statistic[shown]),
        Column("pvalue", found.pvalue_bonferroni[shown], p_value),
    ]
    count = plural(found.n_outliers, "outlier") if found.n_outliers else "No outlier"
    verdict = (
        f"{count}: the limit for the studentized deleted residual is ±{rough(found.critical_value)}. The table holds "
        "the farthest values, with p-values adjusted by Bonferroni's method. Every one is in the analysis."
    )
    return View("Outliers", [Table(columns)], [verdict, *remarks])


def _comparisons(findings: Findings, name: str) -> View:
    result: Pairwise | None = getattr(findings, name)
    if result is None:
        return View("Comparisons", [], _remarks(findings, name))
    rows, pairs = result._strongest(MOST_PAIRS), len(result.pvalue)
    columns = [
        Column.of_labels("first", result.first[rows]),
        Column.of_labels("second", result.second[rows]),
        *(Column(column, getattr(result, column)[rows], _unless_nan) for column in ("estimate", "low", "high")),
        Column("pvalue", result.pvalue[rows], p_value),
    ]
    caption = f"The {len(rows)} pairs with the smallest p" if len(rows) < pairs else ""
    differing = int(np.count_nonzero(result.pvalue < findings._checks.alpha))
    notes = [
        f"Significant differences: {differing:,} of {plural(pairs, 'pair')}. "
        "Groups that share a letter are not shown to differ.",
        f"Each estimate is second minus first. {coverage_note(result.method, result.confidence_level, None, None)}",
        *_remarks(findings, name),
    ]
    advised = " (advised on this scale)" if name == "advised_pairwise" else ""
    heading = f"Comparisons: {PROCEDURE_NAMES[result.method]}{advised}"
    letters = Column.of_labels("letters", [] if result.letters is None else result.letters)
    groups = _by_group(findings, result.groups, "mean rank" if result.method == "dunn" else "mean", letters)
    return View(heading, [groups, Table(columns, caption)], notes)

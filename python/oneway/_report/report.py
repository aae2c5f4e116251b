"""`report`, and the forms in which its result is written."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from oneway._atomic import write_whole
from oneway._data import Sample, as_sample, column_beside
from oneway._diagnostics.caveats import warned
from oneway._diagnostics.independence import as_times, in_order
from oneway._display import Table, View
from oneway._display.formats import label
from oneway._display.render import as_html, as_markdown, as_text, escape_markdown
from oneway._engine.seeds import as_seed
from oneway._errors import DataError, as_count, require_probability
from oneway._machine import thread_count
from oneway._remedies.transform import as_finite
from oneway._report.advice import advise
from oneway._report.findings import Findings, gather
from oneway._report.page import as_page
from oneway._report.scale import Scale
from oneway._report.sections import provenance, sections, title
from oneway._types import Floats, Frame, Labels, NanPolicy, Response, Rng
from oneway.plot import stem_and_leaf

_FORMS = {".html": "html", ".htm": "html", ".md": "markdown", ".json": "json", ".txt": "text", "": "text"}
# Rows times arrangements: the most that a report spends unasked.
_MOST_SHUFFLED = 10**9


@dataclass(frozen=True, repr=False, eq=False)
class Report(Findings):
    """The whole analysis. Print it, or `save` it as HTML, Markdown, JSON or text.

    Attributes
    ----------
    advice : tuple of str
        What was found, what is in doubt and what to do, a paragraph each.
    doubts : tuple of str
        Those of "variance", "normality", "outliers" and "independence" that the checks put in doubt.
    advised_test : str or None
        The attribute whose test to read on this scale: "anova", "welch", "permutation" or "kruskal". None if the test
        that is called for cannot run.
    advised_transform, advised_offset, remaining_doubts
        The `transform` and `offset` with which to rerun, and the doubts that the checks still have then; or None.
    groups, anova, permutation, welch, kruskal, normality, independence, outliers, boxcox
        The results of the functions of these names, or None where one could not run. `boxcox` is of the response
        before any `transform`.
    equal_variance, bartlett
        Brown and Forsythe's test, and Bartlett's.
    pairwise, advised_pairwise
        Tukey's comparisons, and Games and Howell's or Dunn's if the checks call for them.
    skipped, cautions : dict
        By attribute: why it is None, and the warnings that it gave.
    n_used, n_missing : int
        Rows used and left out.
    missing_rows, farthest_rows, outlier_rows : ndarray
        The first ten rows left out, the ten that `outliers` lists, and those of them that are outliers.
    row_unit : {"line", "row", "index"}
        How those are counted: lines of a text file or rows of a sheet, from 1; or positions in the input, from 0.
    file, response, group, transform, offset, has_order, confidence_level, seed, version
        What was analysed, and how. Pass `seed` as `rng` to repeat the report.
    """

    _derived: ClassVar[tuple[str, ...]] = (*Findings._derived, "advice")

    @property
    def advice(self) -> tuple[str, ...]:
        return advise(self)

    def _views(self) -> dict[str, View]:
        return {"advice": View("Advice", [], self.advice)} | sections(self)

    def _table(self) -> Table:
        return self.anova._table()

    def _stems(self) -> str:
        """The picture of a report in text."""
        return stem_and_leaf(self._sample) if self._sample is not None and self.normality is not None else ""

    def __repr__(self) -> str:
        parts = [f"{label(title(self))}\n{label(provenance(self))}"]
        for name, view in self._views().items():
            blocks = [replace(view, title="")] if name != "advice" else [View("", [], [note]) for note in view.notes]
            parts += [f"{view.title}\n{'-' * len(view.title)}", *map(as_text, blocks)]
            if name == "assumptions" and (stems := self._stems()):
                parts.append(f"Residuals, as stems and leaves:\n{stems}")
        return "\n\n".join(parts)

    def _repr_html_(self) -> str:
        return "\n".join(map(as_html, [View(title(self), [], [provenance(self)]), *self._views().values()]))

    def to_markdown(self) -> str:
        """The report as Markdown, with tables and without plots."""
        parts = [f"# {escape_markdown(title(self))}", escape_markdown(provenance(self))]
        for name, view in self._views().items():
            parts.append(as_markdown(view))
            if name == "assumptions" and (stems := self._stems()):
                parts.append(f"Residuals, as stems and leaves:\n\n```text\n{stems}\n```")
        return "\n\n".join(parts) + "\n"

    def to_html(self) -> str:
        """The report as a whole page that holds its plots and loads nothing. It needs the ``plot`` extra."""
        return as_page(self, self.advice)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report, whole or not at all, in the form that the suffix names: .html, .md, .json or .txt."""
        write_whole(path, self._written(form_of(path)))

    def _written(self, form: str) -> str:
        if form == "json":
            return self._json()
        return self.to_html() if form == "html" else self.to_markdown() if form == "markdown" else f"{self}\n"


def form_of(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMS:
        hint = "; for a PDF, print the HTML from a browser" if suffix == ".pdf" else ""
        raise DataError(f"a report is saved as .html, .md, .json or .txt, not {suffix}{hint}")
    return _FORMS[suffix]


def report(
    y: Response,
    groups: Labels | None = None,
    *,
    transform: str | float | None = None,
    offset: float = 0,
    order: Any = None,
    confidence_level: float = 0.95,
    n_resamples: int | None = None,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    rng: Rng = None,
    workers: int | None = None,
) -> Report:
    """Run the whole one-way analysis, check its assumptions, and say what to do about those in doubt.

    Start here with new data, and read the advice at the top. The report only advises: it always shows the F test and
    Tukey's comparisons of all the rows, on the scale you asked for, and sets any other method beside them by name.
    An analysis that cannot run is noted with its cause, and the rest go on.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`, with one response.
    transform, offset
        Analyse ``transform(y, transform, offset=offset)`` instead.
    order : array-like or str, optional
        Each row's time or run number, or the name of such a column of `data`, for the check of independence. By
        default, the order of the rows.
    confidence_level : float
        Of every interval. Tests and checks are judged at one minus this.
    n_resamples : int, optional
        Random arrangements for the permutation test, unless it is exact. By default 99,999; 9,999 past 10,000 rows,
        and 999 past 100,000.
    rng, workers
        As for `permutation_test`.

    Examples
    --------
    >>> hours = {"a": [1, 2, 2, 4], "b": [9, 14, 22, 41], "c": [90, 170, 260, 380]}
    >>> first = ow.report(hours)
    >>> first.advised_transform, first.advised_test
    ('log', 'welch')
    >>> again = ow.report(hours, transform="log")
    >>> again.advised_test
    'anova'
    >>> again.save("hours.html")
    """
    require_probability("confidence_level", confidence_level)
    thread_count(workers)
    sample = as_sample(y, groups, data, nan_policy)
    how = (
        "none" if transform is None else transform if isinstance(transform, str) else as_finite("transform", transform)
    )
    if n_resamples is None:
        n_resamples = next((n for n in (99_999, 9_999) if n * sample.stats.n.sum() <= _MOST_SHUFFLED), 999)
    fields = gather(
        sample,
        Scale(how, as_finite("offset", offset)),
        None if order is None else _times(sample, column_beside(y, order, data, "order"), nan_policy),
        float(confidence_level),
        as_count("n_resamples", n_resamples),
        as_seed(rng),
        workers,
    )
    return Report(**fields)


def _times(sample: Sample, order: Any, nan_policy: NanPolicy) -> Floats:
    """A mistaken argument is refused, not noted as a check that could not run."""
    times, caveats = as_times(order)
    warned(caveats)
    in_order(sample, times, nan_policy)
    return times

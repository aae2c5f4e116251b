"""A file's observations, held in memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from oneway._data import Sample, sample_of
from oneway._data.labels import as_levels, keep_levels
from oneway._display import Column, Table, View, missing_note, plural
from oneway._display.render import as_html, as_text
from oneway._errors import DataError, listed
from oneway._files.header import folded
from oneway._files.labels import numbers_of
from oneway._files.reader import Batch, Reader, open_reader
from oneway._files.request import ColumnName, File, Request
from oneway._files.source import name_of
from oneway._machine import require_memory
from oneway._types import Codes, Floats, Ints, Levels


class _Kept(NamedTuple):
    codes: Codes
    levels: Levels


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FileData(Sample):
    """The observations of a file, as `read` returns them. Pass it to any analysis as its only argument.

    Printing it shows the groups and every guess that was made.

    Attributes
    ----------
    values : ndarray
        The response, with NaN where it is missing; or observations by responses.
    levels, codes : ndarray
        The groups' labels, and each observation's place among them (-1 if its label is missing).
    used : ndarray
        Which entries of `values` have both a number and a label.
    stats : GroupStats
    response_name, group_name : str
    rows : ndarray
        Each observation's line in the file, or its row in the sheet, from 1.
    row_unit : str
        What `rows` counts: "line" or "row".
    file : str
    notes : tuple of str
        The guesses, each with the option that overrides it.
    """

    rows: Ints
    row_unit: str
    file: str
    notes: tuple[str, ...]
    _kept: dict[str, _Kept]

    def labels(self, column: ColumnName) -> Levels:
        """A column named in `keep`, as one label per observation, or None where it is missing: for `blocks`."""
        codes, levels = self._column(column)
        return as_levels([*levels, None])[codes]

    def numbers(self, column: ColumnName) -> Floats:
        """A column named in `keep`, as numbers, or NaN where it is missing: for `order`. ISO dates become seconds."""
        codes, levels = self._column(column)
        values = np.append(numbers_of(levels), np.nan)[codes]
        if np.isinf(values).any():
            at = int(np.isinf(values).argmax())
            where = f"{self.file}: {self.row_unit} {self.rows[at]:,}, column {column!r}"
            raise DataError(
                f"{where}: {levels[codes[at]]!r} is not a number like the others, nor a date like 2024-12-31"
            )
        return values

    def _column(self, column: ColumnName) -> _Kept:
        if folded(column) not in self._kept:
            raise DataError(f"column {column!r} was not read; name it in keep= (kept: {listed(self._kept) or 'none'})")
        return self._kept[folded(column)]

    def _subsets(self, column: ColumnName) -> Iterator[tuple[Any, "FileData"]]:
        """Each level of a kept column, with its observations."""
        codes, levels = self._column(column)
        order = np.argsort(codes, kind="stable")
        bounds = np.searchsorted(codes[order], np.arange(len(levels) + 1))
        for level, begin, end in zip(levels, bounds, bounds[1:], strict=False):
            part = order[begin:end]
            sample = sample_of(self.values[part], self.codes[part], self.levels, self.stats.responses)
            kept = {name: _Kept(whole.codes[part], whole.levels) for name, whole in self._kept.items()}
            yield level, replace(self._holding(sample), rows=self.rows[part], _kept=kept)

    def _holding(self, sample: Sample) -> "FileData":
        return replace(self, values=sample.values, codes=sample.codes, stats=sample.stats)

    def _with_values(self, values: Floats) -> "FileData":
        return self._holding(super()._with_values(values))

    def _locate(self, flags: Any) -> str:
        column, at = divmod(int(np.argmax(flags)), len(self.codes))
        name = self.response_name if self.stats.responses is None else f"response {self.stats.responses[column]!r}"
        return f"{name} in {self.row_unit} {self.rows[at]:,} of {self.file}"

    def _view(self) -> View:
        responses = self.stats.responses
        what = self.response_name if responses is None else plural(len(responses), "response")
        title = f"{self.file}: {plural(len(self.codes), 'observation')} of {what}, by {self.group_name}"
        sizes = np.bincount(self.codes[self.codes >= 0], minlength=len(self.levels))
        groups = Table([Column.of_labels("group", self.levels), Column("rows", sizes)])
        guesses = [f"{note[0].upper()}{note[1:]}." for note in self.notes]
        return View(title, [groups], [*missing_note(self.stats.n_missing), *guesses])

    def __repr__(self) -> str:
        return as_text(self._view())

    def _repr_html_(self) -> str:
        return as_html(self._view())


def read(
    path: File,
    response: ColumnName | Sequence[ColumnName] | None = None,
    group: ColumnName | None = None,
    layout: str = "long",
    *,
    keep: Sequence[ColumnName] = (),
    sheet: ColumnName | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip: int | None = None,
    footer: int | None = None,
    missing: Sequence[str] = (),
    row_names: bool | None = None,
    comments: bool = True,
) -> FileData:
    """Read data from delimited text, a workbook or Parquet, as it was saved.

    Whatever is not given is guessed, and printing the result lists the guesses. What cannot be told, such as whether
    ``1,234`` is over a thousand, is an error that says which option settles it. A mistyped number is an error that
    names its line. Workbooks and Parquet need the ``files`` extra.

    Parameters
    ----------
    path : str, path or open file
        It may be compressed with gzip. "-" is standard input.
    response, group : str or int, optional
        Columns, by name (letter case and outer spaces aside) or by number from 1. `response` may be a list, or "*"
        for every numeric column. In the wide and rows layouts it picks the columns that hold values.
    layout : {"long", "wide", "rows"}
        A row per observation; a column per group; or a row per group, label first.
    keep : list of str or int
        Further columns to carry, for `FileData.labels` and `FileData.numbers`.
    sheet : str or int, optional
        Of a workbook, by name or by number from 1.
    encoding, delimiter, decimal : str, optional
        Any of Python's encodings; a character, or "tab", "space" (runs of them) or "spaces" (two or more); "." or ",".
    header : bool, optional
        Whether the table starts with the columns' names.
    skip, footer : int, optional
        Lines above the table, and rows of notes or totals at its end.
    missing : list of str
        Further words for a missing value or label, such as "-999".
    row_names : bool, optional
        Whether each row starts with a name that has no cell in the header, as R's ``write.table`` writes it.
    comments : bool
        False reads lines that start with # as data.

    Examples
    --------
    >>> import io
    >>> data = ow.read(io.StringIO("Trial 2\\ndose;yield\\nlow;1,5\\nlow;2,5\\nhigh;4\\nhigh;6\\n"))
    >>> data.values.tolist(), data.rows.tolist()
    ([1.5, 2.5, 4.0, 6.0], [3, 4, 5, 6])
    >>> round(ow.anova(data).statistic, 2)
    7.2
    """
    options = (sheet, encoding, delimiter, decimal, header, skip, footer, missing, row_names, comments)
    return load(Request(path, response, group, layout, keep, *options))


def load(request: Request) -> FileData:
    with open_reader(request) as reader:
        whole = _gathered(reader)
        codes, levels = keep_levels(whole.codes, reader.groups.levels(), reader.group_order())
        sample = sample_of(whole.values, codes, levels, reader.responses)
        reader.require_observations(len(sample.levels))
    kept = {
        folded(name): _Kept(*keep_levels(codes, column.levels(), column.order()))
        for name, codes, column in zip(request.keep, whole.kept, reader.kept, strict=True)
    }
    return FileData(
        *(sample.values, sample.codes, sample.stats, reader.response_name, reader.group_name),
        rows=whole.lines,
        row_unit=reader.unit,
        file=name_of(request.file),
        notes=tuple(request.notes),
        _kept=kept,
    )


def _gathered(reader: Reader) -> Batch:
    batches, size = [], 0
    for batch in reader.batches(with_lines=True):
        batches.append(batch)
        size += batch.values.nbytes + batch.lines.nbytes + batch.codes.nbytes * (1 + len(batch.kept))
        require_memory(3 * size, "the data so far", "`oneway anova` reads a file of any length in constant memory")
    reader.require_observations(len(batches))
    parts = ([batch.values, batch.codes, batch.lines, *batch.kept] for batch in batches)
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    if reader.request.layout == "wide":
        # Group by group, as the same data would stand in a long file or a mapping.
        order = np.argsort(columns[1], kind="stable")
        columns = [column[order] for column in columns]
    return Batch(columns[0], columns[1], columns[2], columns[3:])

"""Results that point back at a file's own lines."""

from dataclasses import dataclass

import numpy as np

from oneway._data.labels import as_levels
from oneway._diagnostics import Outliers
from oneway._display import Column, Result, Table, View, missing_note, number
from oneway._files.data import FileData
from oneway._types import Floats, Ints, Levels, PerResponse


@dataclass(frozen=True, repr=False, eq=False)
class Observations(Result):
    """`values` has a row for each observation and a column for each of `names`, and is NaN where one is left out."""

    title: str
    rows: Ints
    row_unit: str
    group: Levels
    names: Levels
    values: Floats
    n_missing: PerResponse

    @classmethod
    def of(cls, data: FileData, values: Floats, title: str, name: str) -> "Observations":
        """One response's column is called `name`; many keep their own."""
        names = as_levels([name]) if data.stats.responses is None else data.stats.responses
        group, table = as_levels([*data.levels, None])[data.codes], values.reshape(len(values), -1)
        return cls(title, data.rows, data.row_unit, group, names, table, data.stats.n_missing)

    def _view(self) -> View:
        columns = [Column(self.row_unit, self.rows), Column.of_labels("group", self.group)]
        columns += [Column(str(name), values, _cell) for name, values in zip(self.names, self.values.T, strict=True)]
        return View(self.title, [Table(columns)], missing_note(self.n_missing))


def _cell(value: float | None) -> str:
    return "" if value is None or np.isnan(value) else number(value)


@dataclass(frozen=True, repr=False, eq=False)
class FileOutliers(Outliers):
    """`rows` holds each one's line in the file, or its row in the sheet."""

    rows: Ints
    row_unit: str

    @classmethod
    def of(cls, data: FileData, found: Outliers) -> "FileOutliers":
        return cls(**vars(found), rows=data.rows[found.index], row_unit=data.row_unit)

    def _place(self) -> tuple[Column, str]:
        return Column(self.row_unit, self.rows), f"The file's {self.row_unit}s count from 1."

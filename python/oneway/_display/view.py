"""What a result shows, apart from the medium it is shown in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oneway._display.formats import label, number, plural


@dataclass(frozen=True)
class Column:
    """Raw values, and how to write one. A column of labels (`Column.of_labels`) is set flush left."""

    name: str
    values: Sequence[Any] | NDArray[Any]
    write: Callable[[Any], str] = number

    @classmethod
    def of_labels(cls, name: str, values: Sequence[Any] | NDArray[Any]) -> "Column":
        return cls(name, values, label)

    @property
    def is_text(self) -> bool:
        return self.write is label


@dataclass(frozen=True)
class Table:
    """Columns of one length. Past `most_rows`, the rest are counted and not shown."""

    columns: Sequence[Column]
    caption: str = ""
    most_rows: int = 60

    def cells(self) -> list[list[str]]:
        """The shown rows, as text."""
        written = [[column.write(value) for value in column.values[: self.most_rows]] for column in self.columns]
        return [list(row) for row in zip(*written, strict=True)]

    def footer(self) -> str:
        hidden = len(self.columns[0].values) - self.most_rows
        return f"… and {plural(hidden, 'more row')}" if hidden > 0 else ""


@dataclass(frozen=True)
class View:
    """A title, tables, and sentences under them. The first table is the one that `to_frame` returns."""

    title: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()


def one_row(*cells: tuple[str, Any] | tuple[str, Any, Callable[[Any], str]]) -> Table:
    """A table of one row, from (name, value) or (name, value, write)."""
    return Table([Column(cell[0], [cell[1]], cell[2] if len(cell) == 3 else number) for cell in cells])


def missing_note(n_missing: Any) -> list[str]:
    """The note that every result carries when rows were left out."""
    total = int(np.sum(n_missing))
    if total == 0:
        return []
    if np.ndim(n_missing) == 0:
        return [f"{plural(total, 'row')} with a missing value left out."]
    return [f"{plural(total, 'missing value')} left out, in {plural(int(np.count_nonzero(n_missing)), 'response')}."]

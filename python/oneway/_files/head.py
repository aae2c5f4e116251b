"""The first records of a file, from which its shape is guessed."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oneway._core.text import Records
from oneway._files.notation import EMPTY, UNREADABLE, loose_numbers
from oneway._files.records import cells_at, row_texts
from oneway._files.request import Request
from oneway._types import Ints

MOST_ROWS = 2_000
_MOST_CELLS = 2_000_000


class Head:
    """Some rows of `records` as a rectangle of cells, each known to be a number, text, missing or empty."""

    def __init__(self, records: Records, rows: Ints, request: Request, most_columns: int | None = None) -> None:
        self.width = min(int(records.filled[rows].max(initial=0)), most_columns or _MOST_CELLS)
        self.records, self.rows = records, rows[: max(5, _MOST_CELLS // max(1, self.width))]
        self._cells = cells_at(records, self.rows, np.arange(self.width))
        self.values = loose_numbers(records, self._cells, request.missing)
        self.is_number, self.is_text = np.isfinite(self.values), self.values == UNREADABLE
        self.is_filled = self.values != EMPTY

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, index: int) -> list[str]:
        return row_texts(self.records, self.rows[index])

    def line(self, index: int) -> int:
        return int(self.records.line[self.rows[index]])

    def column(self, index: int) -> list[str]:
        return self.records.texts(self._cells[:, index]) if index < self.width else [""] * len(self)

    @cached_property
    def numeric_columns(self) -> Ints:
        """Those that are mostly numbers: a few typos must not turn a response into labels."""
        numbers = self.is_number.sum(axis=0)
        return np.flatnonzero((numbers > 0) & (numbers >= self.is_text.sum(axis=0)))

    def outliers(self, row: int) -> NDArray[np.bool_]:
        """Which of a row's numbers lie far from all those below them."""
        below, known = self.values[row + 1 :], self.is_number[row + 1 :]
        low, high = below.min(axis=0, where=known, initial=np.inf), below.max(axis=0, where=known, initial=-np.inf)
        with np.errstate(all="ignore"):
            return np.asarray(np.maximum(low - self.values[row], self.values[row] - high) > 2 * (high - low))

    def counts_rows(self, index: int) -> bool:
        """Whether a column goes 1, 2, 3, … or 0, 1, 2, …."""
        values = self.values[self.is_number[:, index], index] if index < self.width else np.empty(0)
        return len(values) > max(2, len(self) / 2) and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

"""A file as batches of observations, in constant memory."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

import numpy as np

from oneway._core.text import Records
from oneway._data.labels import as_levels
from oneway._errors import DataError
from oneway._files import limits
from oneway._files.body import Body, footer_rows
from oneway._files.columns import Columns, assign_roles
from oneway._files.delimiter import aligned, find_dialect
from oneway._files.head import MOST_ROWS, Head
from oneway._files.header import Header, find_header
from oneway._files.labels import LabelColumn, words_for_missing
from oneway._files.notation import EMPTY, UNREADABLE, NumberReader, loose_numbers
from oneway._files.records import Dialect, Text, cells_at
from oneway._files.request import Request
from oneway._files.source import Source, name_of, open_source
from oneway._types import Codes, Floats, Ints, Levels


@dataclass(frozen=True)
class Batch:
    """For each observation: its value or values, its group, its line if asked for, and its code in each kept column."""

    values: Floats
    codes: Codes
    lines: Ints
    kept: list[Codes]


@contextmanager
def open_reader(request: Request) -> Iterator["Reader"]:
    """Any error in reading names the file."""
    try:
        with ExitStack() as stack:
            yield Reader(open_source(request, stack), request)
    except DataError as error:
        raise DataError(f"{name_of(request.file)}: {error}") from None


class Reader:
    """Guesses a table's shape from its head, and holds every later row to that shape."""

    def __init__(self, source: Source, request: Request) -> None:
        self.request, self.unit = request, source.unit
        self._text = text = Text(source.pieces, source.first_line, source.unit)
        if source.delimiter:
            text.skip_lines(request.skip or 0)
            self._dialect = Dialect(source.delimiter, has_comments=request.comments)
        else:
            self._dialect = find_dialect(text, request)
        self._header = find_header(self._head_records(), request, self.unit)
        self._columns = columns = self._find_columns(self._header)
        self._roles = roles = assign_roles(columns, request)
        self._body = Body(columns, roles, self._dialect, request, self.unit)
        self._numbers = NumberReader(request, self._dialect.delimiter)
        self.kept = [self._label_column(place) for place in roles.kept]
        self.groups = LabelColumn("the header", request) if roles.group is None else self._label_column(roles.group)
        if roles.group is None:
            self._name_groups_after_columns()
        is_long = request.layout == "long"
        self.response_name = columns.title(roles.values[0]) if is_long and not roles.many else "response"
        self.group_name = columns.title(roles.group or 0) if is_long else "group"
        self.responses: Levels | None = as_levels(map(columns.title, roles.values)) if roles.many else None

    def _head_records(self) -> Records:
        records = self._dialect.split(self._text.head, self._text.line, self._text.is_last, MOST_ROWS)
        self._text.require_sound(records)
        return records

    def _find_columns(self, header: Header) -> Columns:
        columns = self._columns_below(header)
        if self._dialect.delimiter == " " and self.request.layout != "rows":
            last_line = columns.head.line(-1)
            self._dialect = aligned(self._dialect, self._text, header.top, last_line, columns.width)
            if self._dialect.edges:
                return self._columns_below(header)
        return columns

    def _columns_below(self, header: Header) -> Columns:
        records = self._head_records()
        rows = header.start + np.flatnonzero(records.is_comment[header.start :] == 0)
        if self._text.is_last and records.consumed == len(self._text.head):
            rows = rows[: len(rows) - footer_rows(records, rows, self.request)]
        if len(rows) == 0:
            raise DataError(f"there is no data below {self.unit} {header.top}")
        return Columns(header.names, Head(records, rows, self.request), self.request)

    def _label_column(self, place: int) -> LabelColumn:
        # In text made from a sheet or from Parquet, the quotes are not the user's and tell nothing.
        as_saved = self._text.head[:200_000] if self.unit == "line" else b""
        missing = words_for_missing(self._columns.head.column(place), as_saved)
        return LabelColumn(self._columns.describe(place), self.request, missing)

    def _name_groups_after_columns(self) -> None:
        names = [
            self._columns.title(place).removeprefix("column " * (not self._columns.names[place]))
            for place in self._roles.values
        ]
        for name, count in Counter(names).items():
            if count > 1:
                raise DataError(
                    f"{count} columns are named {name!r}; in the wide layout each is a group and needs its own name"
                )
        self.groups.codes.update({name: code for code, name in enumerate(names)})
        self._code_of_column = np.full(max(self._roles.values) + 1, -1, dtype=np.int32)
        self._code_of_column[self._roles.values] = np.arange(len(names))

    def group_order(self) -> list[int]:
        """Sorted in the long layout; else as the file has them."""
        return self.groups.order() if self.request.layout == "long" else list(range(len(self.groups.codes)))

    def require_observations(self, count: int) -> None:
        if count == 0:
            raise DataError("there are no observations: every row lacks its value or its label")

    def batches(self, *, with_lines: bool = False) -> Iterator[Batch]:
        start = self._header.start
        for records, is_last in self._text.blocks(self._dialect):
            rows = self._body.without_misfits(records, self._body.rows(records, start, is_last))
            start = max(0, start - len(records.line))
            if len(rows):
                yield self._batch(records, rows, with_lines)
            if len(self.groups.codes) > limits.GROUPS:
                raise DataError(f"{self.groups.title} has more groups than the limit of {limits.GROUPS:,}")
        self.groups.warn_of_lookalikes()

    def _batch(self, records: Records, rows: Ints, with_lines: bool) -> Batch:
        owners, cells = self._value_cells(records, rows)
        values = self._numbers.read_as_before(records, cells)
        if values is None:
            owners, cells = self._value_cells(records, self._without_asides(records, rows, owners, cells))
            values = self._numbers.read(records, cells, partial(self._place, records, owners, cells))
        if self.request.layout == "long":
            values[values == EMPTY] = np.nan
        else:
            # Here an empty cell only pads a smaller group.
            filled = values != EMPTY
            owners, cells, values = owners[filled], cells[filled], values[filled]
        kept = [labels.code(records, owners, place) for labels, place in zip(self.kept, self._roles.kept, strict=True)]
        if self._roles.group is None:
            codes = self._code_of_column[cells - records.first[owners]]
        else:
            codes = self.groups.code(records, owners, self._roles.group)
        return Batch(values, codes, records.line[owners if with_lines else owners[:0]], kept)

    def _value_cells(self, records: Records, rows: Ints) -> tuple[Ints, Ints]:
        """Each observation's record, and its cell: or its row of cells, when there are many responses."""
        roles = self._roles
        if roles.values:
            cells = cells_at(records, rows, roles.values)
            if self.request.layout == "long":
                return rows, cells if roles.many else cells.ravel()
            return np.repeat(rows, len(roles.values)), cells.ravel()
        counts = records.filled[rows]
        owners = np.repeat(rows, counts)
        places = np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts)
        is_value = ~np.isin(places, [roles.group or 0, *roles.kept])
        return owners[is_value], (records.first[owners] + places)[is_value]

    def _without_asides(self, records: Records, rows: Ints, owners: Ints, cells: Ints) -> Ints:
        has_text = loose_numbers(records, cells, self.request.missing) == UNREADABLE
        suspects = np.unique(owners[has_text if has_text.ndim == 1 else has_text.any(axis=1)])
        # The first that is no aside is an error, so the rest need no look.
        return rows[~np.isin(rows, list(takewhile(partial(self._body.is_aside, records), suspects)))]

    def _place(self, records: Records, owners: Ints, cells: Ints, at: int) -> str:
        row = owners[at // (cells.size // len(owners))]
        return f"{self.unit} {records.line[row]:,}, {self._columns.describe(int(cells.flat[at] - records.first[row]))}"

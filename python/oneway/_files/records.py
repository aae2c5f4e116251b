"""Pieces of text as blocks of whole records."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from oneway._core import text as core
from oneway._core.text import Records
from oneway._errors import DataError
from oneway._files import limits
from oneway._machine import thread_count
from oneway._types import Ints

_HEAD_LINES, _HEAD_BYTES = 100, 8_000_000
_LINE_OF_DATA = re.compile(rb"[\r\n][^#\r\n]")


@dataclass(frozen=True)
class Dialect:
    """A space as `delimiter` stands for runs of `gap` or more; `edges` are where their columns start, if aligned."""

    delimiter: str
    gap: int = 1
    edges: tuple[int, ...] = ()
    has_comments: bool = True

    def split(self, piece: bytes, line: int, is_last: bool, most: int = sys.maxsize) -> Records:
        sizes = (limits.CELL_BYTES, limits.COLUMNS)
        return core.split(piece, self.delimiter, self.gap, self.edges, self.has_comments, sizes, line, is_last, most)


class Text:
    """Text that is taken from its front. `head` is the part in memory, and starts on `line`."""

    def __init__(self, pieces: Iterator[bytes], line: int, unit: str) -> None:
        self.head, self.line, self.unit = b"", line, unit
        self._pieces = filter(None, pieces)
        self._ahead = [next(self._pieces, b"")]
        self._fill_head()

    @property
    def is_last(self) -> bool:
        return not self._ahead

    def _fill_head(self) -> None:
        """Enough lines to guess from, though they be very long or follow many comments."""
        while not self.is_last:
            lines = len(list(islice(_LINE_OF_DATA.finditer(self.head), _HEAD_LINES)))
            if lines == _HEAD_LINES or (lines > 1 and len(self.head) > _HEAD_BYTES):
                return
            if lines == 0 and len(self.head) > _HEAD_BYTES and self.head.count(b"\n") > _HEAD_LINES:
                raise DataError(f"there is no table in the first {_HEAD_BYTES:,} bytes")
            self._refill()

    def _extend(self) -> None:
        """The last piece comes with the one before it, so that notes below a table are never split between blocks."""
        while self._ahead and len(self._ahead) < 3:
            self._ahead.append(next(self._pieces, b""))
        taken = 1 if all(self._ahead) else len(self._ahead)
        self.head += b"".join(self._ahead[:taken])
        del self._ahead[:taken]

    def skip_lines(self, count: int) -> None:
        while count > 0 and (self.head or not self.is_last):
            lines = self.head.splitlines(keepends=True)
            skipped = min(count, max(0, len(lines) - (not self.is_last)))
            self.head, self.line, count = b"".join(lines[skipped:]), self.line + skipped, count - skipped
            self._refill()
        self._fill_head()

    def _refill(self) -> None:
        """An unfinished record is split again with each refill, so the text at least doubles."""
        unfinished = len(self.head)
        if unfinished > limits.LINE_BYTES:
            raise DataError(f"{self.unit} {self.line:,} is longer than the limit of {limits.LINE_BYTES:,} bytes")
        while not self.is_last and len(self.head) <= min(2 * unfinished, limits.LINE_BYTES):
            self._extend()

    def blocks(self, dialect: Dialect) -> Iterator[tuple[Records, bool]]:
        """Each block, and whether it is the last. With a CPU to spare, the next is split while this one is used."""
        with ThreadPoolExecutor(1) as pool:
            records = dialect.split(self.head, self.line, self.is_last)
            self.require_sound(records)
            while not self.is_last:
                self.head, self.line = self.head[records.consumed :], records.next_line
                self._refill()
                following: Callable[[], Records] = partial(dialect.split, self.head, self.line, self.is_last)
                if thread_count() > 1:
                    following = pool.submit(following).result
                yield records, False
                self.require_sound(records := following())
        yield records, True

    def require_sound(self, records: Records) -> None:
        faults = {
            1: "opens a quotation mark that is never properly closed",
            2: f"has a cell longer than the limit of {limits.CELL_BYTES:,} bytes",
            3: f"has more columns than the limit of {limits.COLUMNS:,}",
        }
        if records.fault:
            raise DataError(f"{self.unit} {records.next_line:,} {faults[records.fault]}")


def cells_at(records: Records, rows: Ints, columns: Sequence[int] | Ints) -> Ints:
    """The cells' indexes, rows by columns, with -1 where a row is too short."""
    return records.cells_at(rows, np.asarray(columns, dtype=np.int64))


def row_texts(records: Records, row: int, most: int = sys.maxsize) -> list[str]:
    """A record's cells without their outer spaces, up to the last that is not blank."""
    return records.texts(records.first[row] + np.arange(min(records.filled[row], most)))

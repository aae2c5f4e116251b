"""How a file writes its numbers: the decimal mark, thousands, a unit sign and words for a missing value."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from oneway._core.text import Notation, Records
from oneway._errors import DataError, warn
from oneway._files.request import Request, quoted
from oneway._types import Floats, Ints

MISSING = ("na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", ".", "\\n")
# What the parser returns for a cell that holds no number.
EMPTY, UNREADABLE = -math.inf, math.inf

_UNIT = re.compile(r"[%$€£¥]")
_MARKS = {".": "point", ",": "comma"}
_ANY_MARK = [Notation(mark, True, "", MISSING) for mark in _MARKS]


def loose_number(cell: str, missing: Sequence[str] = ()) -> float:
    """The value in whichever notation reads it. This tells numbers from text; it never gives an observation."""
    if cell in missing:
        return math.nan
    bare = _UNIT.sub("", cell, count=1) if len(cell) > 1 else cell
    return next((value for notation in _ANY_MARK if (value := notation.read(bare)) != UNREADABLE), UNREADABLE)


def is_number(cell: str) -> bool:
    return math.isfinite(loose_number(cell))


def loose_numbers(records: Records, cells: Ints, missing: Sequence[str]) -> Floats:
    """`loose_number` for many cells."""
    values = np.full(cells.shape, UNREADABLE)
    for unit in ["", *"%$€£¥"]:
        for mark in _MARKS:
            unread = values == UNREADABLE
            values[unread] = records.numbers(cells[unread], Notation(mark, True, unit, _words(missing)))
    return values


def _words(missing: Sequence[str]) -> list[str]:
    return [*MISSING, *(word.encode(errors="replace").lower().decode() for word in missing)]


class NumberReader:
    """Reads the numbers of a file in one notation, which is settled by the first cells that need it.

    Until then only whole numbers pass, so the end of a long file is judged as its start would have been.
    """

    def __init__(self, request: Request, delimiter: str | None) -> None:
        self._request, self._delimiter = request, delimiter
        self._decimal, self._grouped, self._unit = request.decimal or "", request.decimal is not None, ""
        self._has_read = False
        self._missing_numbers = [loose_number(word) for word in request.missing if is_number(word)]

    def read(self, records: Records, cells: Ints, place: Callable[[int], str]) -> Floats:
        """Values, NaN where missing and EMPTY where empty. `place` names the cell at a flat position."""
        self._settle_unit(records, cells)
        if not self._decimal:
            self._settle_decimal(records, cells, place)
        self._settle_thousands(records, cells)
        values = self.read_as_before(records, cells)
        if values is None:
            unread = self._parse(records, cells, self._decimal, self._grouped) == UNREADABLE
            raise self._refusal(records, cells, int(unread.argmax()), place)
        return values

    def read_as_before(self, records: Records, cells: Ints) -> Floats | None:
        """The quick way: None unless what is settled so far reads every cell."""
        values = self._parse(records, cells, self._decimal, self._grouped)
        if (values == UNREADABLE).any():
            return None
        self._has_read = self._has_read or bool(np.isfinite(values).any())
        if self._missing_numbers:
            values[np.isin(values, self._missing_numbers)] = np.nan
        return values

    def _notation(self, decimal: str, grouped: bool) -> Notation:
        return Notation(decimal, grouped, self._unit, _words(self._request.missing))

    def _parse(self, records: Records, cells: Ints, decimal: str, grouped: bool) -> Floats:
        return records.numbers(cells, self._notation(decimal, grouped))

    def _settle_unit(self, records: Records, cells: Ints) -> None:
        """A sign is dropped only if every number has it: 5% beside 0.05 is for the user to resolve."""
        if self._has_read or self._unit:
            return
        unread = self._parse(records, cells, "", False) == UNREADABLE
        sign = _UNIT.search(_text(records, cells, int(unread.argmax()))) if unread.any() else None
        if sign and not any(np.isfinite(self._parse(records, cells, mark, True)).any() for mark in _MARKS):
            self._unit = sign[0]
            self._request.guess(f"the sign {self._unit} is dropped from every number")

    def _proofs(self, records: Records, cells: Ints) -> dict[str, NDArray[np.bool_]]:
        """The cells that only one decimal mark can read."""
        point, comma = (np.isfinite(self._parse(records, cells, mark, True)) for mark in _MARKS)
        return {".": point & ~comma, ",": comma & ~point}

    def _settle_decimal(self, records: Records, cells: Ints, place: Callable[[int], str]) -> None:
        counts = {mark: int(proof.sum()) for mark, proof in self._proofs(records, cells).items()}
        whole = self._parse(records, cells, "", False)
        doubtful = (whole == UNREADABLE) & np.isfinite(self._parse(records, cells, ".", True))
        if any(counts.values()):
            self._decimal = max(counts, key=counts.__getitem__)
        elif doubtful.any():
            at = int(doubtful.argmax())
            cell = _text(records, cells, at)
            if not self._is_decimal_mark(mark := "," if "," in cell else ".", records, whole, cell):
                raise self._ambiguity(cell, place(at))
            self._decimal = mark
        if self._decimal == "," or (self._decimal and self._delimiter == ";"):
            self._request.guess(f"the decimal mark is a {_MARKS[self._decimal]}", "decimal")

    def _is_decimal_mark(self, mark: str, records: Records, whole: Floats, cell: str) -> bool:
        """For numbers such as 1,234 and 1.234, when no number beside them shows what the mark means."""
        every_cell = np.arange(min(records.first[-1] + records.width[-1], 100_000))
        elsewhere = {sign for sign, proof in self._proofs(records, every_cell).items() if proof.sum() > 1}
        if elsewhere == {mark} or (mark == "." and self._delimiter == ","):
            return True
        is_mixed = self._has_read or bool(np.isfinite(whole).any())
        if mark == ".":
            has_hundreds = (np.isfinite(whole) & (np.abs(whole) >= 100)).any()
            return not (elsewhere or has_hundreds or (is_mixed and self._delimiter == ";"))
        if self._delimiter != ";" or is_mixed or elsewhere:
            return False
        # Every number has the same form, so the choice moves the scale and no test.
        other = self._request.option("decimal", "point")
        warn(f"{quoted(cell)} is ambiguous: its comma is read as a decimal mark; if it marks thousands, pass {other}")
        return True

    def _settle_thousands(self, records: Records, cells: Ints) -> None:
        """Only 1,234.5 or 1,234,567 proves them: 3,141 among numbers like 2.718 may be a slip of the finger."""
        if self._decimal and not self._grouped:
            plain = [np.isfinite(self._parse(records, cells, mark, False)) for mark in _MARKS]
            if (np.isfinite(self._parse(records, cells, self._decimal, True)) & ~plain[0] & ~plain[1]).any():
                self._grouped = True
                self._request.guess(f"{'points' if self._decimal == ',' else 'commas'} separate thousands", "decimal")

    def _ambiguity(self, cell: str, place: str) -> DataError:
        point, comma = (self._request.option("decimal", name) for name in _MARKS.values())
        return DataError(
            f"{place}: {quoted(cell)} is ambiguous, as its {_MARKS[',' if ',' in cell else '.']} may mark decimals or "
            f"thousands; name the decimal mark with {point} or {comma}"
        )

    def _refusal(self, records: Records, cells: Ints, at: int, place: Callable[[int], str]) -> DataError:
        cell = _text(records, cells, at)
        if self._decimal and math.isfinite(self._notation(self._decimal, True).read(cell)):
            return self._ambiguity(cell, place(at))
        if is_number(cell):
            unit = _UNIT.search(cell)
            differs = "unit sign" if (unit[0] if unit else "") != self._unit else "decimal mark"
            return DataError(f"{place(at)}: {quoted(cell)} differs from the other numbers in its {differs}")
        if re.fullmatch(r"[-+]?(inf|infinity|[\d.,]+e\+?\d{3,})", cell, re.IGNORECASE):
            return DataError(f"{place(at)}: {quoted(cell)} is infinite")
        remedy = f"correct it, or name it with {self._request.option('missing')} if it stands for a missing value"
        return DataError(f"{place(at)}: {quoted(cell)} is not a number; {remedy}")


def _text(records: Records, cells: Ints, at: int) -> str:
    return records.texts(cells.ravel()[at : at + 1])[0]

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from oneway._types import Codes, Floats, Ints

class Notation:
    def __init__(self, decimal: str, grouped: bool, unit: str, missing: Sequence[str]) -> None: ...
    def read(self, cell: str) -> float: ...

class Records:
    first: NDArray[np.int32]
    width: NDArray[np.int32]
    filled: NDArray[np.int32]
    line: Ints
    is_comment: NDArray[np.bool_]
    has_comments: bool
    least_width: int
    most_filled: int
    fault: int
    consumed: int
    next_line: int
    def cells_at(self, rows: Ints, columns: Ints) -> Ints: ...
    def numbers(self, cells: Ints, notation: Notation) -> Floats: ...
    def texts(self, cells: Ints) -> list[str]: ...

class Coder:
    def code(self, records: Records, rows: Ints, column: int) -> tuple[Codes, list[str]]: ...
    def counts(self) -> Ints: ...

def split(
    piece: bytes,
    delimiter: str,
    gap: int,
    edges: Sequence[int],
    has_comments: bool,
    limits: tuple[int, int],
    line: int,
    is_last: bool,
    most: int,
) -> Records: ...

"""Group statistics of a file of any length, merged batch by batch."""

from typing import Any

import numpy as np

from oneway._core import summary as core
from oneway._data import GroupStats
from oneway._data.stats import from_core
from oneway._errors import DataError
from oneway._files import limits
from oneway._files.reader import Reader, open_reader
from oneway._files.request import Request
from oneway._machine import thread_count
from oneway._types import Codes, Floats, Ints, Levels

_CODES = 2**31


class _Totals:
    """A running summary of groups whose number grows as they are met."""

    def __init__(self, responses: Levels | None) -> None:
        self._responses = responses
        self._shape = (1 if responses is None else len(responses), -1)
        self._columns: Any = None

    def add(self, values: Floats, codes: Codes, groups: int) -> None:
        if groups == 0:
            return
        summary: Any = core.summarise(values, codes, groups, thread_count())
        if self._columns is not None:
            empty = core.summarise(values[:0], codes[:0], groups, 1)
            for wide, known in zip(empty, self._columns, strict=True):
                wide.reshape(self._shape)[:, : known.shape[1]] = known
            summary = core.merge(empty, summary)
        self._columns = [column.reshape(self._shape) for column in summary]

    def stats(self, codes: Ints, levels: Levels, rows: int) -> GroupStats:
        """Of these groups, but for those with no observation. `rows` counts the missing ones too."""
        observed = self._columns[0][:, codes].any(axis=0)
        summary: Any = tuple(column[:, codes[observed]].ravel() for column in self._columns)
        missing = rows - self._columns[0][:, codes].sum(axis=1)
        n_missing = int(missing[0]) if self._responses is None else missing
        return from_core(summary, levels[observed], n_missing, self._responses)


def summarise(request: Request) -> GroupStats:
    with open_reader(request) as reader:
        totals, rows = _Totals(reader.responses), 0
        for batch in reader.batches():
            totals.add(batch.values, batch.codes, len(reader.groups.codes))
            rows += len(batch.codes)
        order = np.array(reader.group_order(), dtype=np.int64)
        reader.require_observations(rows and len(order))
        stats = totals.stats(order, reader.groups.levels()[order], rows)
        reader.require_observations(len(stats.levels))
        return stats


def summarise_subsets(request: Request) -> tuple[list[tuple[Any, GroupStats]], int]:
    """The statistics within each level of the one kept column, and the number of rows that have no level."""
    with open_reader(request) as reader:
        totals, pairs = _tally_pairs(reader)
        reader.require_observations(len(pairs))
    (by,) = reader.kept
    by.warn_of_lookalikes()
    subsets, groups = np.divmod(pairs, _CODES)
    order = np.lexsort((np.argsort(reader.group_order())[groups], subsets))
    bounds = np.searchsorted(subsets[order], np.arange(len(by.codes) + 1))
    names, levels, rows = by.levels(), reader.groups.levels(), by.rows()
    parts = {subset: order[bounds[subset] : bounds[subset + 1]] for subset in by.order()}
    found = [(names[i], totals.stats(part, levels[groups[part]], int(rows[i + 1]))) for i, part in parts.items()]
    return found, int(rows[0])


def _tally_pairs(reader: Reader) -> tuple[_Totals, Ints]:
    """Totals by pair of subset and group, and the pairs by code."""
    totals = _Totals(reader.responses)
    code_of_pair: dict[int, int] = {}
    for batch in reader.batches():
        subsets = batch.kept[0].astype(np.int64)
        keys = np.where((subsets < 0) | (batch.codes < 0), -1, subsets * _CODES + batch.codes)
        pairs, places = np.unique(keys, return_inverse=True)
        codes = [-1 if pair < 0 else code_of_pair.setdefault(pair, len(code_of_pair)) for pair in pairs.tolist()]
        if max(len(code_of_pair), len(reader.kept[0].codes)) > limits.GROUPS:
            raise DataError(f"the subsets have more groups between them than the limit of {limits.GROUPS:,}")
        totals.add(batch.values, np.array(codes, dtype=np.int32)[places], len(code_of_pair))
    return totals, np.array(list(code_of_pair), dtype=np.int64)

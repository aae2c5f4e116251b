"""A job array's part of a job, as JSON that carries all that merging needs."""

import dataclasses
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from oneway._display import Result
from oneway._display.result import plain
from oneway._display.revive import Misfit, revive, subclass_named
from oneway._display.stored import read_object
from oneway._engine.plan import Job, Outline, Tally
from oneway._engine.run import run_blocks
from oneway._engine.seeds import STREAM_VERSION
from oneway._errors import DataError
from oneway._types import Floats, Ints
from oneway._version import __version__

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Shard:
    """Number `shard`, from 1, of `n_shards`. Shards of one run agree in the first four fields."""

    n_shards: int
    seed: int
    stream_version: int
    fingerprint: str
    shard: int
    release: str
    outline_kind: str
    outline: dict[str, object]
    counts: Ints
    kept: Floats

    @property
    def tally(self) -> Tally:
        return Tally(self.counts, self.kept)

    def result(self, tally: Tally) -> Result:
        """Of the whole run, given the tally of all its shards."""
        outline: Outline[Result] = revive(subclass_named(Outline, self.outline_kind), self.outline)
        return outline.result(tally)

    def to_json(self) -> str:
        stored = {"format_version": FORMAT_VERSION} | plain(self)
        return json.dumps(stored | {"checksum": _checksum(stored)}, allow_nan=False) + "\n"


def run_shard(
    job: Job[Result], shard: int, n_shards: int, seed: int, workers: int | None, executor: Any, progress: bool
) -> Shard:
    """With more shards than blocks, some run none. A shard that settles the result on its own stops there."""
    plan = job.plan
    blocks = range(plan.n_blocks * (shard - 1) // n_shards, plan.n_blocks * shard // n_shards)
    tally = run_blocks(plan, blocks, workers, executor, progress)
    run = n_shards, seed, STREAM_VERSION, _fingerprint(job)
    return Shard(*run, shard, __version__, type(job.outline).__name__, plain(job.outline), tally.counts, tally.kept)


def read_shard(path: str | os.PathLike[str]) -> Shard:
    try:
        stored = read_object(path)
    except OSError as error:
        raise DataError(f"{path} cannot be read ({error.strerror})") from None
    if "shard" not in stored:
        raise DataError(f"{path} is {'a finished result, ' * ('result' in stored)}not a shard")
    # Merging draws nothing, so it serves every earlier stream.
    for name, known in {"format": FORMAT_VERSION, "stream": STREAM_VERSION}.items():
        if (found := stored.get(f"{name}_version")) not in range(1, known + 1):
            raise DataError(f"{path} has {name} version {found!r}, and this release has {known}")
    if stored.pop("checksum", None) != _checksum(stored):
        raise DataError(f"{path} is damaged: its checksum does not match")
    try:
        shard: Shard = revive(Shard, stored)
    except Misfit as error:
        raise DataError(f"{path} is damaged: {error}") from None
    return shard


def _checksum(stored: dict[str, Any]) -> str:
    """Of the values, not the bytes: a file may be indented or have its line ends changed."""
    return hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()


def _fingerprint(job: Job[Result]) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(job):
        digest.update(piece)
    return digest.hexdigest()


def _pieces(value: Any) -> Iterator[bytes]:
    """Bytes that depend on the values alone, whatever their layout in memory."""
    if dataclasses.is_dataclass(value):
        yield type(value).__name__.encode()
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, list | tuple | Mapping):
        yield b"["
        for item in value.items() if isinstance(value, Mapping) else value:
            yield from _pieces(item)
        yield b"]"
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield str(value.shape).encode()
        for start in range(0, value.size, 2**16):
            yield value.flat[start : start + 2**16].tobytes()
    else:
        yield f"{plain(value)!a},".encode()

"""From shard files to the result of the whole run, or else to the list of shards to rerun."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from oneway._display import Result, plural
from oneway._display.revive import Misfit
from oneway._engine.plan import Tally
from oneway._engine.seeds import STREAM_VERSION
from oneway._engine.shards import Shard, read_shard
from oneway._errors import DataError

_FAULTS_SHOWN = 4


class _Run(NamedTuple):
    n_shards: int
    seed: int
    stream_version: int
    fingerprint: str

    @classmethod
    def of(cls, shard: Shard) -> "_Run":
        return cls(shard.n_shards, shard.seed, shard.stream_version, shard.fingerprint)


def merge_shards(paths: Sequence[str]) -> Result:
    """The files may come in any order. Where they disagree, the run that most of them belong to is the one meant."""
    faults, readable = [], []
    for path in paths:
        try:
            readable.append((path, read_shard(path)))
        except DataError as error:
            faults.append(str(error))
    if not readable:
        raise _refusal(faults, "rerun every shard")
    run = Counter(_Run.of(shard) for _, shard in readable).most_common(1)[0][0]
    good: dict[int, tuple[str, Shard]] = {}
    model, release = next((path, shard.release) for path, shard in readable if _Run.of(shard) == run)
    for path, shard in readable:
        if _Run.of(shard) != run:
            faults.append(f"{path} {_difference(_Run.of(shard), run)} {model}")
        elif shard.shard in good:
            faults.append(f"{path} repeats shard {shard.shard}/{run.n_shards}, which is in {good[shard.shard][0]}")
        else:
            good[shard.shard] = path, shard
    if len(good) < run.n_shards:
        gap = f"{run.n_shards - len(good):,} of {plural(run.n_shards, 'shard')} missing"
        how = "" if run.stream_version == STREAM_VERSION else f" with oneway {release}, which wrote {model}"
        raise _refusal(faults or [gap], f"rerun {', '.join(_gaps(sorted(good), run.n_shards))}{how}")
    if faults:
        raise _refusal(faults, "merge only the other files, which are complete")
    shards = [good[number][1] for number in sorted(good)]
    try:
        return shards[0].result(Tally.merged([shard.tally for shard in shards]))
    except Misfit as error:
        raise _refusal([f"{model}: {error}"], f"merge with oneway {release}, which wrote it") from None


def _difference(found: _Run, meant: _Run) -> str:
    if found.n_shards != meant.n_shards:
        return f"is one of {plural(found.n_shards, 'shard')}, not of {meant.n_shards:,} like"
    if found.seed != meant.seed:
        return f"has seed {found.seed}, not {meant.seed} like"
    if found.stream_version != meant.stream_version:
        return f"has stream version {found.stream_version}, not {meant.stream_version} like"
    return "is of other data or options than"


def _gaps(present: list[int], n_shards: int) -> Iterator[str]:
    """As `--shard` takes them; a long stretch as 5-9/16."""
    for before, after in pairwise([0, *present, n_shards + 1]):
        gap = range(before + 1, after)
        yield from [f"{gap[0]}-{gap[-1]}/{n_shards}"] if len(gap) > 4 else (f"{number}/{n_shards}" for number in gap)


def _refusal(faults: list[str], remedy: str) -> DataError:
    hidden = len(faults) - _FAULTS_SHOWN
    more = [f"and {plural(hidden, 'more file')} cannot be used"] if hidden > 0 else []
    return DataError(f"cannot merge: {'; '.join([*faults[:_FAULTS_SHOWN], *more, remedy])}")

"""The options of long work, and running a job as they ask: whole or as a shard, here or on a Dask cluster."""

import logging
import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from typing import Any

from oneway._cli.messages import say
from oneway._cli.output import add_output_options, emit, write_output
from oneway._cli.parser import Arguments, Parser
from oneway._display import Result
from oneway._engine import Job, run
from oneway._engine.shards import run_shard
from oneway._errors import DataError


def count(text: str) -> int:
    """The type of an option such as `-n 1e7`."""
    try:
        value = Decimal(text)
        if 1 <= value < 2**63 and value == int(value):
            return int(value)
    except InvalidOperation:
        pass
    raise ArgumentTypeError(f"{text!r} is not a whole number from 1 to 2**63 - 1, such as 5000 or 1e7")


def seed(text: str) -> int:
    if not text.strip().isdecimal():
        raise ArgumentTypeError(f"{text!r} is not a whole number from 0")
    return int(text)


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,18})/(\d{1,18})", text.strip())
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise ArgumentTypeError(f"{text!r} is not I/N with I from 1 to N, such as 3/16")
    return int(match[1]), int(match[2])


def add_run_options(parser: Parser, *, shards: bool = True) -> None:
    """`--seed`, `--workers`, `--scheduler`, `--progress`, `--shard` if `shards`, and the output options."""
    running = parser.add_argument_group("running", "A seed gives one result, however the work is spread.")
    running.add_argument("--seed", type=seed, metavar="S", help="by default a fresh one, which the result shows")
    running.add_argument(
        "--workers", type=count, metavar="W", help="threads (default: every CPU allowed; on a cluster, 1 for each task)"
    )
    running.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, such as tcp://head:8786")
    running.add_argument("--progress", action="store_true", help="show a bar on standard error")
    if shards:
        running.add_argument(
            "--shard", type=_shard, metavar="I/N", help="run part I of N and write it as JSON, for `oneway merge`"
        )
    add_output_options(parser)


def run_job(arguments: Arguments, make_job: Callable[[], Job[Result]]) -> None:
    """Write the result or the shard of `make_job()`, which takes `arguments.seed` as its `rng`."""
    if arguments.shard is not None:
        if arguments.seed is None:
            raise DataError("--shard needs --seed, the same for every shard")
        if arguments.format == "csv":
            raise DataError("a shard is always JSON; give --csv to `oneway merge`")
    job = make_job()
    with resources(arguments) as where:
        if arguments.shard is None:
            emit(run(job, **where), arguments)
        else:
            shard, n_shards = arguments.shard
            write_output(run_shard(job, shard, n_shards, arguments.seed, **where).to_json(), arguments)


@contextmanager
def resources(arguments: Arguments) -> Iterator[dict[str, Any]]:
    """The keyword arguments `workers`, `executor` and `progress`, with a connection that lasts as long as the block."""
    where = {"workers": arguments.workers, "executor": None, "progress": arguments.progress}
    if arguments.scheduler is None:
        yield where
    else:
        with _without_logs(), _connected(arguments.scheduler) as client:
            yield where | {"executor": client}


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise ImportError("--scheduler needs the dask extra: pip install 'oneway[dask]'") from None
    if not address.strip():
        raise DataError("--scheduler needs an address, such as tcp://head:8786")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise DataError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            say("note", f"{address} has no worker yet; waiting for one")
        try:
            yield client
        except Exception as error:
            # Once the scheduler is gone, what Dask raises depends on the call that finds out.
            if client.status == "running" and not isinstance(error, CancelledError | CommClosedError | KilledWorker):
                raise
            raise DataError(f"the cluster at {address} did not finish the work: {error}") from None

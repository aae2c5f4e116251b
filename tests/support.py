"""Data and small tools that many tests share."""

import logging
import threading
import time
from pathlib import Path

import numpy as np

from oneway import _core
from oneway._engine import merge, shards

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
ETCH = ROOT / "examples" / "etch.csv"
# For a Dask LocalCluster. Without a dashboard it still serves its health pages, by default on every interface.
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
    "silence_logs": logging.CRITICAL,
}


def load(name):
    """(y, g) of a data set whose first column is the group."""
    table = np.loadtxt(ETCH if name == "etch" else DATA / f"{name}.csv", delimiter=",", skiprows=1)
    return np.ascontiguousarray(table[:, 1] if table.shape[1] == 2 else table[:, 1:]), table[:, 0].astype(int)


def labels(sizes, seed=0):
    """Shuffled group labels 0, 1, ... of these sizes."""
    return np.random.default_rng(seed).permutation(np.repeat(np.arange(len(sizes)), sizes))


def on_every_isa(action):
    """The results of `action()` on each instruction set that this machine has."""
    before = _core.active_isa()
    try:
        return [(_core.select_isa(name), action())[1] for name in _core.available_isas()]
    finally:
        _core.select_isa(before)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def once(condition, action):
    """Does `action` on another thread as soon as `condition` holds."""
    thread = threading.Thread(target=lambda: (wait_until(condition), action()))
    thread.start()
    return thread


def raise_stream_version(monkeypatch):
    """As a later release would. Returns the new version."""
    later = shards.STREAM_VERSION + 1
    for module in (shards, merge):
        monkeypatch.setattr(module, "STREAM_VERSION", later)
    return later

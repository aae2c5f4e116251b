import os
import signal
import sys

import hypothesis
import pytest

from oneway import _core
from support import LOOPBACK

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
hypothesis.settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "agg"
# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def close_figures():
    """The examples in docstrings and docs draw too. Matplotlib is an extra, so it is not imported here."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(params=_core.available_isas())
def isa(request):
    """Runs the test once on each instruction set that this machine has."""
    before = _core.active_isa()
    _core.select_isa(request.param)
    yield request.param
    _core.select_isa(before)


@pytest.fixture(scope="session")
def dask_client():
    """Two worker processes on loopback. A worker that dies is replaced."""
    distributed = pytest.importorskip("distributed")
    with (
        # On a busy machine a replacement can be slower than the cluster's own patience.
        pytest.importorskip("dask").config.set({"distributed.deploy.lost-worker-timeout": "10 minutes"}),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client

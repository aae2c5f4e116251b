import hypothesis
import pytest

from oneway import _core

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(params=_core.available_isas())
def isa(request):
    """Runs the test once on each instruction set that this machine has."""
    before = _core.active_isa()
    _core.select_isa(request.param)
    yield request.param
    _core.select_isa(before)

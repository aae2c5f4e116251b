"""Every example in a docstring runs, with `ow` and `np` imported."""

import doctest
import importlib
import pkgutil

import numpy as np
import pytest

import oneway as ow


def examples():
    seen = {}
    for info in pkgutil.walk_packages(ow.__path__, "oneway."):
        if not info.name.startswith("oneway._core") and not info.name.endswith("__main__"):
            found = doctest.DocTestFinder().find(importlib.import_module(info.name), extraglobs={"ow": ow, "np": np})
            seen |= {test.name: test for test in found if test.examples}
    return list(seen.values())


@pytest.mark.parametrize("example", examples(), ids=lambda test: test.name)
def test_example(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0

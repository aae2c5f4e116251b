"""One-way analysis of variance on a vectorised, threaded C++ core."""

# ruff: noqa: F401, F403
from oneway import distributions, plot
from oneway._comparisons import *
from oneway._data import GroupStats, group_stats
from oneway._diagnostics import *
from oneway._display.stored import load
from oneway._errors import DataError, DataWarning
from oneway._files import *
from oneway._machine import build_info
from oneway._model import *
from oneway._planning import *
from oneway._remedies import *
from oneway._report import *
from oneway._resampling import *
from oneway._version import __version__

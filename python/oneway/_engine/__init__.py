"""Long work as a plan, ranges of its blocks, and tallies that merge exactly."""

from oneway._engine.plan import Job, Outline, Plan, Progress, Tally
from oneway._engine.run import run
from oneway._engine.seeds import as_seed, key_of

__all__ = ["Job", "Outline", "Plan", "Progress", "Tally", "as_seed", "key_of", "run"]

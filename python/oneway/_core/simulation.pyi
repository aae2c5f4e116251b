from oneway._engine import Progress
from oneway._planning.plan import SimulationPlan
from oneway._types import Floats

WELCH_TERMS: int
ROW_BYTES: int

def tail_probabilities() -> Floats: ...
def block_size(observations: int) -> int: ...

# Returns the counts (rejections by test, undefined statistics by test, data sets that the transformation cannot take),
# the statistics by test, and the observations by data set.
def run(
    plan: SimulationPlan, first: int, last: int, threads: int, progress: Progress, keep_observations: bool = False
) -> tuple[list[int], Floats, Floats]: ...

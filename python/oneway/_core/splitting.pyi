from collections.abc import Callable

from oneway._types import Floats, Ints, ProblemArguments

CHAINS: int

def find_ladder(problem: ProblemArguments, key: tuple[int, int], steps: int) -> tuple[tuple[Floats, Ints], bool]: ...
def climb_ladder(
    problem: ProblemArguments,
    ladder: tuple[Floats, Ints],
    key: tuple[int, int],
    steps: int,
    first: int,
    last: int,
    threads: int,
    progress: Callable[[int], None] | None,
) -> tuple[Floats, Floats]: ...

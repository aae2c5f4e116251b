from collections.abc import Callable

from oneway._types import Floats, Ints, ProblemArguments

def costs(problem: ProblemArguments) -> list[list[float]]: ...
def count(
    problem: ProblemArguments,
    route: int,
    blocks: tuple[int, int, int],
    threads: int,
    progress: Callable[[int], None] | None,
) -> Ints: ...
def statistics(
    problem: ProblemArguments, blocks: tuple[int, int, int], threads: int, progress: Callable[[int], None] | None
) -> Floats: ...

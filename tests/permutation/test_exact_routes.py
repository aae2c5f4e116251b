"""Every route that suits a problem gives the twin's count."""

import math

import numpy as np
import pytest

import exact_twin
from oneway._engine import Tally, run
from oneway._resampling.exact import job_by_route, route_costs
from oneway._resampling.problem import Problem
from support import labels, on_every_isa

STATISTICS = ["f", "welch", "kruskal", "brown-forsythe"]
RESPONSES = {
    "real": lambda rng, g: rng.normal(0.4 * g),
    "decimal": lambda rng, g: rng.normal(size=len(g)).round(1),
    "ratings": lambda rng, g: rng.integers(1, 6, len(g)),
    "binary": lambda rng, g: rng.integers(0, 2, len(g)),
    "outlier": lambda rng, g: np.r_[1e4, rng.normal(size=len(g) - 1).round(2)],
    "far apart": lambda rng, g: rng.normal(50.0 * g).round(2),
    "repeated reals": lambda rng, g: rng.choice(rng.normal(size=4), len(g)),
}


class Counts:
    """Stands in for what is known before counting."""

    def with_counts(self, count, n_resamples, **_):
        return count, n_resamples


def jobs(y, g, blocks=None, statistic="f", longest=1e8):
    strata = np.array([] if blocks is None else blocks, dtype=np.int32)
    problem = Problem(np.array(y, dtype=float), np.array(g, dtype=np.int32), int(max(g)) + 1, strata, statistic)
    costs = route_costs(problem).items()
    return {route: job_by_route(problem, Counts(), route, cost) for route, cost in costs if cost.time < longest}


def assert_routes_give(expected, found):
    assert found
    for route, job in found.items():
        assert set(on_every_isa(lambda job=job: run(job))) == {expected}, route


@pytest.mark.parametrize("kind", RESPONSES)
@pytest.mark.parametrize("sizes", [(1, 2), (5, 5), (2, 17), (3, 3, 2), (1, 3, 4), (2, 2, 2, 2), (1, 1, 2, 2, 1)])
def test_awkward_sizes(sizes, kind):
    g = labels(sizes)
    y = RESPONSES[kind](np.random.default_rng(sum(sizes)), g)
    for statistic in STATISTICS:
        if statistic != "welch" or min(sizes) > 1:
            assert_routes_give(exact_twin.count(y, g, None, statistic), jobs(y, g, None, statistic))


@pytest.mark.parametrize("kind", RESPONSES)
@pytest.mark.parametrize(
    "design", ["01 01 01 01 01 01 01 01", "012 012 012 012", "0011 012 2 1122", "00 0123 0123 23", "00011 0122"]
)
def test_blocks_of_any_sizes(design, kind):
    g = np.array([int(label) for label in design.replace(" ", "")])
    blocks = np.repeat(np.arange(len(design.split())), [len(block) for block in design.split()])
    y = RESPONSES[kind](np.random.default_rng(len(g)), g)
    for statistic in STATISTICS:
        assert_routes_give(exact_twin.count(y, g, blocks, statistic), jobs(y, g, blocks, statistic))


@pytest.mark.parametrize("kind", RESPONSES)
@pytest.mark.parametrize(
    "sizes",
    [(3, 3, 3, 3), (4, 4, 3, 3), (2, 3, 4, 5), (3, 3, 3, 4), (2,) * 6, (1, 1, 1, 1, 3, 3, 4), (5, 5, 6), (3, 60)],
)
def test_routes_agree_beyond_the_twin(sizes, kind):
    g = labels(sizes)
    found = jobs(RESPONSES[kind](np.random.default_rng(1), g), g)
    assert len(found) > 1
    assert_routes_give(run(next(iter(found.values()))), found)


@pytest.mark.parametrize(
    ("sizes", "top", "routes"), [((35, 36), 5, ["halves"]), ((14, 15, 16), 2, ["halves", "groupwise"])]
)
def test_counts_past_64_bits(sizes, top, routes):
    g = labels(sizes)
    y = np.random.default_rng(2).integers(0, top, len(g))
    hits, total = exact_twin.count(y, g)
    for route in routes:
        (found,) = set(on_every_isa(lambda route=route: run(jobs(y, g)[route])))
        assert found[1] == total > 2**63
        assert abs(found[0] - hits) * 10**13 < hits


@pytest.mark.parametrize(
    ("sizes", "top"), [((6,) * 6, 2), ((3, 4, 5, 7, 11), 2), ((1, 1, 1, 2, 9, 9), 3), ((7, 8, 9, 10), 3), ((4,) * 4, 6)]
)
@pytest.mark.parametrize("effect", [0, 0.3, 3])
def test_few_values_in_many_groups(sizes, top, effect):
    g = labels(sizes)
    y = np.random.default_rng(4).normal(top / 2 + effect * (g - 2), top / 2).clip(0, top - 1).round()
    for statistic in ("f", "kruskal"):
        found = jobs(y, g, None, statistic, longest=1e9)
        (hits, total), (expected, _) = run(found["groupwise"]), run(found["halves"])
        assert 0 < hits <= total
        assert hits == expected or (hits > 2**63 and abs(hits - expected) * 10**13 < hits)


@pytest.mark.parametrize("sizes", [(2, 300), (3, 70), (2, 2, 30)])
def test_welch_with_heavy_imbalance(sizes):
    g = labels(sizes)
    found = jobs(np.random.default_rng(5).normal(size=len(g)).round(1), g, None, "welch", longest=3e8)
    assert run(found["peeling"]) == run(found["listing"])


@pytest.mark.parametrize("outlier", [1e6, 1e9, 1e12])
def test_screens_allow_for_a_huge_outlier(outlier):
    g = labels((2, 3, 3, 4))
    found = jobs(np.r_[outlier, np.random.default_rng(6).normal(size=11).round(1)], g)
    assert set(found) == {"listing", "halves", "sides", "peeling"}
    assert_routes_give(run(found["listing"]), found)


def test_a_small_count_is_exact_however_many_arrangements_there_are():
    g = np.repeat([0, 1], 300)
    assert run(jobs(g, g)["halves"]) == (2, math.comb(600, 300))


@pytest.mark.parametrize("sizes", [(4, 4, 4, 4), (5, 5, 4), (5, 70), (14, 14)])
def test_any_ranges_of_blocks_add_up(sizes):
    g = labels(sizes)
    for route, job in jobs(np.random.default_rng(3).normal(size=len(g)), g).items():
        blocks = range(job.plan.n_blocks)
        ranges = blocks[:0], blocks[:1], blocks[1 : len(blocks) // 2 + 1], blocks[len(blocks) // 2 + 1 :]
        tally = Tally.merged([job.plan.run(part, 3, None) for part in ranges])
        assert job.outline.result(tally) == run(job, workers=1), route

"""Exact permutation counts in plain Python, from the definitions and in fractions."""

import math
from collections import Counter
from fractions import Fraction
from statistics import median


def scores(y, g, blocks, statistic):
    values = [Fraction(repr(float(value))) for value in y]
    if blocks is not None:
        members = {b: [v for v, own in zip(values, blocks, strict=True) if own == b] for b in set(blocks)}
        values = [v - sum(members[b]) / len(members[b]) for v, b in zip(values, blocks, strict=True)]
    if statistic == "kruskal":
        values = [sum(w < v for w in values) + Fraction(values.count(v) + 1, 2) for v in values]
    if statistic == "brown-forsythe":
        medians = {j: median(v for v, own in zip(values, g, strict=True) if own == j) for j in set(g)}
        values = [abs(v - medians[j]) for v, j in zip(values, g, strict=True)]
    scale = math.lcm(*(value.denominator for value in values))
    return [int(value * scale) for value in values]


def between(totals):
    """It rises with F and with H."""
    return sum(Fraction(total * total, n) for n, total, _ in totals)


def welch(totals):
    """Infinite where it is undefined, because such an arrangement counts."""
    if any(n * squares == total * total for n, total, squares in totals):
        return math.inf
    k = len(totals)
    rows = [(n, Fraction(s, n), Fraction(n * n * (n - 1), n * squares - s * s)) for n, s, squares in totals]
    weight = sum(w for _, _, w in rows)
    centre = sum(w * mean for _, mean, w in rows) / weight
    imbalance = sum((1 - w / weight) ** 2 / (n - 1) for n, _, w in rows)
    spread = sum(w * (mean - centre) ** 2 for _, mean, w in rows) / (k - 1)
    return spread / (1 + Fraction(2 * (k - 2), k * k - 1) * imbalance)


def count(y, g, blocks=None, statistic="f"):
    """(hits, arrangements), by giving each row in turn every label that its block has left."""
    g, values = [int(j) for j in g], scores(y, g, blocks, statistic)
    blocks = [0] * len(g) if blocks is None else list(blocks)
    squared = statistic == "welch"

    def with_row(totals, j, value):
        n, total, squares = totals[j]
        return (*totals[:j], (n + 1, total + value, squares + squared * value * value), *totals[j + 1 :])

    observed = ((0, 0, 0),) * (max(g) + 1)
    ways = Counter([observed])
    for block in set(blocks):
        rows = [row for row, own in enumerate(blocks) if own == block]
        for row in rows:
            observed = with_row(observed, g[row], values[row])
        for row in rows:
            before, ways = ways, Counter()
            for totals, number in before.items():
                for j, (n, _, _) in enumerate(totals):
                    if n < observed[j][0]:
                        ways[with_row(totals, j, values[row])] += number
    strength = welch if squared else between
    bar = strength(observed)
    hits = sum(number for totals, number in ways.items() if bar == math.inf or strength(totals) >= bar)
    return hits, sum(ways.values())

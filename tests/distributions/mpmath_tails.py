"""Writes tails.json: tails by mpmath's quadrature of the textbook integrals. Run it by hand; it takes minutes."""

import json
from pathlib import Path

import mpmath as mp

mp.mp.dps = 20
RULE = mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(4, 100)


def gauss(f, low, high):
    return (high - low) / 2 * mp.fsum(weight * f((low + high + node * (high - low)) / 2) for node, weight in RULE)


def adaptive(f, low, high, whole, tolerance):
    middle = (low + high) / 2
    left, right = gauss(f, low, middle), gauss(f, middle, high)
    if abs(left + right - whole) < tolerance:
        return left + right
    return adaptive(f, low, middle, left, tolerance) + adaptive(f, middle, high, right, tolerance)


def around_peak(f, low, high):
    """The integral of a function with one peak, on a grid laid over the part of [low, high] that matters."""
    while True:
        grid = mp.linspace(low, high, 13)
        heights = [f(x) for x in grid]
        top = max(heights)
        matters = [i for i, height in enumerate(heights) if height > top * 1e-14]
        low, high = grid[max(matters[0] - 1, 0)], grid[min(matters[-1] + 1, 12)]
        if len(matters) > 7:
            return adaptive(f, low, high, gauss(f, low, high), top * (high - low) * 1e-10)


def range_tail(density, sf, k, width, upper, low, high):
    def given_smallest(z):
        above, beyond = sf(z), sf(z + width)
        if upper:
            return density(z) * above ** (k - 1) * -mp.expm1((k - 1) * mp.log1p(-beyond / above))
        return density(z) * (above - beyond) ** (k - 1)

    return k * around_peak(given_smallest, low, high)


def log_variance_density(v, df):
    a = mp.mpf(df) / 2
    return mp.exp(a * (mp.log(a) + v - mp.exp(v)) - mp.loggamma(a))


def studentized_range(x, k, df, upper):
    def known(w):
        w = min(w, mp.mpf(60))
        return range_tail(mp.npdf, lambda z: mp.ncdf(-z), k, w, upper, -w / 2 * upper - 8, 7)

    if df == "inf":
        return known(mp.mpf(x))
    return around_peak(
        lambda v: log_variance_density(v, df) * known(x * mp.exp(v / 2)), -40 / df - (25 if upper else 1), 5
    )


def max_f_ratio(x, k, df, upper):
    a = mp.mpf(df) / 2
    sf = lambda v: mp.gammainc(a, a * mp.exp(v), regularized=True)  # noqa: E731
    reach = 80 / df + 15 / mp.sqrt(df)
    with mp.workdps(40):
        w = mp.log(x)
        return range_tail(lambda v: log_variance_density(v, df), sf, k, w, upper, -w - reach, min(reach, 5))


CASES = [
    (
        studentized_range,
        [(3.5, 4, 16), (40, 12, 84), (31, 1000, "inf"), (9e3, 7, 30.5), (5, 3, 1)],
        True,
    ),
    (studentized_range, [(0.01, 40, 12), (2, 100, 300), (1e-5, 3, 4.5), (3, 1000, "inf"), (4, 1000, 20)], False),
    (max_f_ratio, [(15, 3, 4), (1e6, 12, 30), (1e50, 5, 3.5), (40, 100, 9), (1.5, 6, 9000), (1e9, 4, 0.5)], True),
    (max_f_ratio, [(1.001, 30, 5), (2, 100, 9), (1.01, 8, 9000), (30, 4, 0.5)], False),
]

if __name__ == "__main__":
    rows = []
    for tail, points, upper in CASES:
        rows += [[tail.__name__, upper, *point, float(tail(*point, upper))] for point in points]
    Path(__file__).with_name("tails.json").write_text("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n")

"""Residuals against their definitions in exact arithmetic, with the model refitted for each deleted row."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import oneway as ow
from support import labels, on_every_isa

KINDS = ["raw", "semistudentized", "studentized", "deleted", "rstudent"]
each_kind = pytest.mark.parametrize("kind", KINDS)


def fit(y, g):
    """The means by group, and the mean square for error."""
    means = {level: sum(map(Fraction, y[g == level])) / int(np.sum(g == level)) for level in set(g)}
    squares = sum((Fraction(value) - means[level]) ** 2 for value, level in zip(y, g, strict=True))
    return means, squares / (len(y) - len(means))


def by_definition(y, g, kind):
    def residual(row):
        n = int(np.sum(g == g[row]))
        if n == 1:
            return 0 if kind in KINDS[:2] else math.nan
        means, error = fit(np.delete(y, row), np.delete(g, row)) if kind in KINDS[3:] else whole
        distance = Fraction(y[row]) - means[g[row]]
        variance = {"semistudentized": error, "studentized": error * (n - 1) / n, "rstudent": error * n / (n - 1)}
        return math.copysign(math.sqrt(distance**2 / variance[kind]), distance) if kind in variance else float(distance)

    whole = fit(y, g)
    return np.array([residual(row) for row in range(len(y))])


@each_kind
@pytest.mark.parametrize("sizes", [[2, 2], [1, 2, 4], [8, 8], [17, 1, 15]])
@pytest.mark.parametrize(("offset", "scale"), [(0, 1), (1e13, 1), (0, 1e-300), (0, 1e300)])
def test_definitions(kind, sizes, offset, scale):
    g = labels(sizes)
    y = offset + scale * np.random.default_rng(0).normal(size=len(g))
    expected = by_definition(y, g, kind)
    for found in on_every_isa(lambda: ow.residuals(y, g, kind=kind)):
        assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("wild", [5, 10, 30, 1e4, -1e9, 1e17, 1e100])
@pytest.mark.parametrize("size", [2, 3, 9])
def test_one_outlier_that_holds_nearly_all_of_the_error(wild, size):
    g = np.repeat([0, 1], [size, 8])
    y = np.random.default_rng(0).normal(size=len(g))
    y[1] = wild
    assert_allclose(ow.rstudent(y, g), by_definition(y, g, "rstudent"), rtol=1e-12)


@each_kind
@pytest.mark.parametrize("order", "CF")
def test_many_responses_with_their_own_missing_rows_and_outliers(kind, order):
    g, y = labels([5, 3, 7]), np.random.default_rng(1).normal(size=(15, 4)).copy(order)
    y[g == 1, 0], y[[2, 9], 1], y[4, 1], y[0, 3] = np.nan, np.nan, 1e12, -1e8
    found = ow.residuals(y, g, kind=kind)
    assert_array_equal(np.isnan(found), np.isnan(y))
    for column, used in enumerate(~np.isnan(y.T)):
        assert_allclose(found[used, column], by_definition(y[used, column], g[used], kind), rtol=1e-12)


@pytest.mark.parametrize("shape", [(200_003,), (70_001, 3), (50, 4001)])
def test_large_inputs_give_the_same_bits_on_any_threads_and_instruction_set(shape, monkeypatch):
    rng = np.random.default_rng(2)
    y, g = rng.normal(size=shape), np.arange(shape[0]) % 5
    found = on_every_isa(lambda: ow.rstudent(y, g))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert {each.tobytes() for each in found} == {ow.rstudent(y, g).tobytes()}
    e = y - np.array([y[g == level].mean(axis=0) for level in range(5)])[g]
    inflated = (e.T / (1 - 1 / np.bincount(g)[g])).T * e
    expected = np.sign(e) * np.sqrt(inflated * (len(y) - 6) / ((e * e).sum(axis=0) - inflated))
    assert_allclose(found[0], expected, atol=1e-11)


def test_a_constant_group_has_residuals_of_exactly_zero():
    assert_array_equal(ow.rstudent([[0.3, 0.1 + 0.2, 0.3], [1, 2, 4]])[:3], 0)


@pytest.mark.parametrize(("samples", "cause"), [([[0.1] * 3, [0.7] * 3], "constant"), ([[1, 2], [5]], "no degrees")])
def test_undefined_residuals_warn(samples, cause):
    with pytest.warns(ow.DataWarning, match=cause):
        assert np.isnan(ow.rstudent(samples)).all()

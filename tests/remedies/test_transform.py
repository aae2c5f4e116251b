import io
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import oneway as ow

MEANS = np.array([5.0, 20, 80, 300])


def table(sd, mean=MEANS):
    return ow.GroupStats.from_summary(n=30, mean=mean, sd=sd)


@pytest.mark.parametrize(
    ("slope", "name"), [(0, "none"), (0.5, "sqrt"), (1, "log"), (1.5, "reciprocal-sqrt"), (2, "reciprocal")]
)
def test_the_guide_reads_the_slope(slope, name):
    guide = ow.suggest_transform(table(0.01 * MEANS**slope))
    assert_allclose([guide.slope, guide.lmbda], [slope, 1 - slope], atol=1e-12)
    assert guide.suggested == name
    assert np.isfinite(ow.transform(MEANS, guide.suggested)).all()


def test_the_guides_ratios_and_line():
    sd = np.array([1.0, 7, 9, 70])
    guide, line = ow.suggest_transform(table(sd)), stats.linregress(np.log(MEANS), np.log(sd))
    ratios = [guide.variance_over_mean, guide.sd_over_mean, guide.sd_over_mean_squared]
    assert_allclose(ratios, [sd**2 / MEANS, sd / MEANS, sd / MEANS**2])
    assert_allclose([guide.slope, guide.intercept, guide.slope_se], [line.slope, line.intercept, line.stderr])


@pytest.mark.parametrize(
    ("stats", "reason"), [(table(1 / MEANS), "no named"), (table([1, 2], [0.3, 0.1 + 0.2]), "differ in mean")]
)
def test_the_guide_says_why_it_has_no_advice(stats, reason):
    guide = ow.suggest_transform(stats)
    assert guide.suggested == "none" and reason in guide.reason


def test_the_guide_needs_positive_means_and_says_when_values_need_an_offset():
    with pytest.raises(ow.DataError, match="positive means, which group 0"):
        ow.suggest_transform(table(1, [-1, 2]))
    with pytest.warns(ow.DataWarning, match="log needs an offset"):
        ow.suggest_transform([np.arange(9) * scale for scale in MEANS])


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ("sqrt", 0.5),
        ("freeman-tukey", 0.5 + math.sqrt(1.25)),
        ("log", -math.log(4)),
        ("reciprocal", 4),
        ("reciprocal-sqrt", 2),
        ("arcsine", math.pi / 3),
        (0, -math.log(4)),
        (1e-14, -math.log(4)),
        (-0.5, -2),
        (2, -15 / 32),
    ],
)
def test_each_transformation(how, expected):
    assert_allclose(ow.transform([0.25, None], how), [expected, np.nan])
    assert_allclose(ow.transform("y", how, offset=1, data={"y": [[-0.75]]}), [[expected]])


@pytest.mark.parametrize(
    ("value", "how", "cause"),
    [
        (0, "log", "positive.*row 1"),
        (-1, "sqrt", "0 or more.*row 1"),
        (0, -1, "positive.*row 1"),
        (1.2, "arcsine", "proportions.*row 1"),
        (np.inf, "reciprocal", "finite.*row 1"),
        (1e200, 2, "overflows.*row 1"),
        (1, "cube", "one of"),
        (1, np.nan, "finite number"),
    ],
)
def test_refusals_name_the_cause(value, how, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.transform([0.5, value], how)


def test_a_power_that_loses_the_digits_warns():
    with pytest.warns(ow.DataWarning, match="loses most digits"):
        ow.transform([1e9, 2e9], -2)


def test_data_that_holds_its_groups_keeps_them():
    samples = {"a": [1, 4, 9], "b": [16, 36]}
    read = ow.read(io.StringIO("g,y\na,1\na,4\na,9\nb,16\nb,36\n"))
    for data, place in ((samples, "row 0 .*group 'a'"), (read, "line 2")):
        assert ow.anova(ow.transform(data, "sqrt")) == ow.anova({"a": [1, 2, 3], "b": [4, 6]})
        with pytest.raises(ow.DataError, match=place):
            ow.transform(data, "log", offset=-1)

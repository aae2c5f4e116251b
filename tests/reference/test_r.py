"""Against the values that record.R recorded from R."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import oneway as ow
from support import load

RECORDED = json.loads(Path(__file__).with_name("r_values.json").read_text())
TESTS = {
    **{method: partial(ow.equal_variance, method=method) for method in ("brown-forsythe", "levene", "bartlett")},
    "shapiro": ow.normality,
    "durbin_watson": ow.independence,
    "welch": ow.welch,
    "weighted": ow.weighted_anova,
    "rank": ow.rank_anova,
    "kruskal": ow.kruskal,
}


@pytest.fixture(params=[name for name in RECORDED if name != "source"])
def name(request):
    return request.param


@pytest.mark.parametrize("test", TESTS)
def test_statistic_and_pvalue(name, test):
    result = TESTS[test](*load(name))
    assert_allclose([result.statistic, result.pvalue], RECORDED[name][test], rtol=1e-6 if test == "shapiro" else 1e-9)


def test_the_correlation_test_is_shapiro_francias(name):
    result = ow.normality(*load(name), method="correlation")
    assert_allclose([result.statistic**2, result.pvalue], RECORDED[name]["shapiro_francia"], rtol=1e-9)


def test_lilliefors(name):
    result, (statistic, pvalue) = ow.normality(*load(name), method="lilliefors"), RECORDED[name]["lilliefors"]
    assert_allclose(result.statistic, statistic, rtol=1e-9)
    # R's p-value is another approximation, which is rough above 0.1.
    assert_allclose(result.pvalue, pvalue, atol=0.02)


def test_the_worst_outlier(name):
    result = ow.outliers(*load(name))
    worst = [abs(result.statistic[0]), result.pvalue[0], result.pvalue_bonferroni[0]]
    assert_allclose(worst, RECORDED[name]["outlier"], rtol=1e-9)


def test_boxcox_to_the_step_of_rs_grid(name):
    result = ow.boxcox(*load(name))
    assert_allclose([result.lmbda, result.low, result.high], RECORDED[name]["boxcox"], atol=1e-3)


def test_tukey(name):
    result = ow.pairwise(*load(name), confidence_level=0.9)
    # qtukey is right to about four decimals.
    assert np.all(np.abs(result.low - RECORDED[name]["tukey_low"]) < 1e-4 * result.se)
    assert_allclose(result.pvalue, RECORDED[name]["tukey_pvalue"], atol=1e-7)


def test_dunnett_to_the_error_of_rs_random_estimate(name):
    assert_allclose(ow.pairwise(*load(name), method="dunnett").pvalue, RECORDED[name]["dunnett_pvalue"], atol=1e-4)


@pytest.mark.parametrize("kind", ["studentized", "rstudent", "deleted"])
def test_residuals(name, kind):
    assert_allclose(ow.residuals(*load(name), kind=kind), RECORDED[name][kind], atol=1e-10)

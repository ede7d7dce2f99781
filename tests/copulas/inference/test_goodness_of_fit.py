import numpy as np
import pytest
from scipy import special, stats

from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.inference.goodness_of_fit import berg_bakken_statistics, berg_bakken_test
from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.copulas.spec import CopulaSpec
from tests.support.copulas import drawn, equicorrelation

GAUSSIAN = CopulaSpec(family="gaussian")


def test_the_statistic_is_the_thesis_formula():
    data = drawn(IndependenceCopula(3), 60)
    ordered = np.vstack([np.zeros(60), np.sort(data.uniforms, axis=0)])
    starred = 1 - ((1 - ordered[1:]) / (1 - ordered[:-1])) ** np.array([[3], [2], [1]])
    levels = stats.chi2.cdf((special.ndtri(starred) ** 2).sum(axis=0), 3)
    terms = [((levels <= w).sum() / 61 - w) ** 2 / (w * (1 - w)) for w in np.arange(1, 61) / 61]
    assert berg_bakken_statistics(IndependenceCopula(3), data)[0] == pytest.approx(60 / 61 * sum(terms))


@pytest.mark.parametrize("tied_within", [0.0, 0.4])
def test_p_values_are_uniform_under_the_true_family(tied_within):
    p_values = []
    for seed in range(60):
        scores = drawn(GaussianCopula(equicorrelation(2, 0.5)), 150, seed).normal_scores
        data = CopulaData(np.where(np.abs(scores) < tied_within, 0, scores))
        test = berg_bakken_test(data, GAUSSIAN, "cml", 19, 1000 + seed)
        p_values.append([test.unweighted.p_value, test.tail_weighted.p_value])
    assert np.mean(p_values, axis=0) == pytest.approx(0.525, abs=0.11)  # three standard errors
    assert (np.array(p_values) <= 0.1).sum(axis=0).max() <= stats.binom.isf(0.005, 60, 0.1)


def test_student_data_reject_the_gaussian_copula_and_not_their_own():
    data = drawn(StudentCopula(equicorrelation(5, 0.5), 4.0), 1000)
    wrong = berg_bakken_test(data, GAUSSIAN, "cml", 99, 0)
    assert wrong.tail_weighted.p_value == 0.01
    assert wrong.unweighted.p_value <= 0.05
    assert berg_bakken_test(data, CopulaSpec(family="student"), "cml", 39, 0).tail_weighted.p_value > 0.05


def test_a_dynamic_copula_is_tested_on_histories_of_its_own():
    data = drawn(StudentCopula(equicorrelation(5, 0.5), 3.0), 250)
    wrong, right = (
        berg_bakken_test(data, CopulaSpec(family=family, dynamics="dcc"), "cml", 9, 0).tail_weighted
        for family in ("gaussian", "student")
    )
    assert wrong.p_value == 0.1 < right.p_value

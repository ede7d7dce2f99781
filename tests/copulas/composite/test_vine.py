import sys

import numpy as np
import pytest
import pyvinecopulib as pv

from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.composite.vine import VineCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.inference.fitting import check_copula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError
from tests.support.copulas import drawn, equicorrelation, fitted

NAMES = ["a", "b", "c", "d"]


def first_tree(fit):
    return {"".join(sorted(pair["series"])) for pair in fit.copula.structure(NAMES)["trees"][0]}


def test_student_pairs_with_rising_nu_make_the_student_copula():
    def pair(correlation, nu):
        return pv.Bicop(pv.BicopFamily.student, 0, np.array([[correlation], [nu]]))

    trees = [[pair(0.5, 4.0), pair(0.5, 4.0)], [pair(1 / 3, 5.0)]]
    vine = VineCopula.of(pv.Vinecop.from_structure(pv.DVineStructure([2, 3, 1]), pair_copulas=trees))
    student = StudentCopula(equicorrelation(3, 0.5), 4.0)
    corners = np.array([[5.0, -5, 3], [5, -5, -3], [5.5, -4, 0]])
    data = CopulaData(np.hstack([drawn(student, 50).normal_scores, corners]))
    assert vine.log_density(data) == pytest.approx(student.log_density(data), abs=1e-5)


@pytest.mark.parametrize("structure", ["d", "regular"])
def test_a_chain_is_found_in_shuffled_series(structure):
    places = np.array([2, 0, 3, 1])
    data = drawn(GaussianCopula(0.7 ** np.abs(places - places[:, None])), 300)
    assert first_tree(fitted(data, "vine", "inverse_tau", structure=structure)) == {"bd", "ad", "ac"}


def test_a_c_vine_is_rooted_in_the_common_factor_and_truncated():
    loadings = np.array([0.7, 0.7, 1.0, 0.7])
    correlation = np.maximum(np.outer(loadings, loadings), np.eye(4))
    fit = fitted(drawn(GaussianCopula(correlation), 300), "vine", "inverse_tau", structure="c", truncation=1)
    assert first_tree(fit) == {"ac", "bc", "cd"}
    assert fit.parameter_count == 6


def test_pairs_are_chosen_with_their_rotation():
    scores = drawn(ClaytonCopula(3.0, 2), 500).normal_scores * [[1], [-1]]
    copula = fitted(CopulaData(scores), "vine", pairs="auto").copula
    assert copula.families[0] in ("clayton", "joe")
    first, second = drawn(copula, 5000).uniforms
    assert np.mean(second[first < 0.02] > 0.98) > 0.6 > 0.3 > np.mean(second[first > 0.98] < 0.02)


def test_too_many_pairs_are_refused_with_the_truncation_that_fits():
    with pytest.raises(InputError, match="Set truncation to 5 or less"):
        check_copula(CopulaSpec(family="vine"), 100, "ifm")
    check_copula(CopulaSpec(family="vine", truncation=5), 100, "ifm")


def test_hours_of_simulation_are_refused():
    copula = fitted(drawn(ClaytonCopula(1.0, 3), 100), "vine", "inverse_tau").copula
    copula.check_simulation(65_536, 250)
    with pytest.raises(InputError, match="333,333 paths"):
        copula.check_simulation(1_000_000, 250)


def test_without_pyvinecopulib_vines_refuse_and_auto_carries_on(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvinecopulib", None)
    data = drawn(GaussianCopula(equicorrelation(3, 0.5)), 150)
    with pytest.raises(InputError, match="pyvinecopulib") as caught:
        fitted(data, "vine")
    assert (caught.value.code, caught.value.pointer) == ("family_unavailable", "/model/copula/family")
    assert fitted(data, "auto").chosen.family != "vine"

import numpy as np
import pytest

from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.inference.standard_errors import copula_standard_errors
from copula_risk.copulas.spec import CopulaSpec
from tests.support.copulas import by_rank, drawn, equicorrelation, fitted


def errors_of(data, estimation, **fields):
    spec = CopulaSpec(**fields)
    return copula_standard_errors(fit_copula(data, spec, estimation), data, spec, estimation)


@pytest.mark.parametrize(
    ("size", "estimation", "kind", "deviation"),
    [
        (2, "ifm", "sandwich", 0.51 / np.sqrt(1.49)),  # (1 − ρ²)/√(1 + ρ²), with known margins
        (2, "cml", "rank_sandwich", 0.51),  # 1 − ρ², by Klaassen and Wellner
        (8, "cml", "jackknife", 0.51),
    ],
)
def test_a_gaussian_correlations_error_is_the_known_one(size, estimation, kind, deviation):
    data = drawn(GaussianCopula(equicorrelation(size, 0.7)), 10_000)
    errors = errors_of(by_rank(data) if estimation == "cml" else data, estimation, family="gaussian")
    assert errors.kind == kind
    assert data.mean_of_pairs(errors.values["correlation"]) == pytest.approx(deviation / 100, rel=0.07)


@pytest.mark.parametrize("estimation", ["ifm", "cml", "inverse_tau"])
def test_errors_match_the_spread_of_estimates(estimation):
    samples = [drawn(ClaytonCopula(2.0, 2), 500, seed) for seed in range(200)]
    samples = samples if estimation == "ifm" else list(map(by_rank, samples))
    spread = np.std([fitted(data, "clayton", estimation).copula.theta for data in samples])
    errors = [errors_of(data, estimation, family="clayton").values["theta"] for data in samples[:10]]
    assert np.mean(errors) == pytest.approx(spread, rel=0.15)


def test_a_vine_of_one_pair_has_the_student_copulas_errors():
    data = drawn(StudentCopula(equicorrelation(2, 0.6), 4.0), 8000)
    whole, pairwise = errors_of(data, "ifm", family="student").values, errors_of(data, "ifm", family="vine")
    assert pairwise.kind == "pairwise"
    assert pairwise.values["pairs"] == pytest.approx([whole["correlation"][0, 1], whole["nu"]], rel=0.15)


def test_the_survival_form_of_mirrored_days_has_the_same_errors():
    data = by_rank(drawn(ClaytonCopula(2.0, 3), 300))
    mirrored = errors_of(data.reflected, "cml", family="hac", generator="clayton", survival=True)
    assert mirrored.values["theta"] == pytest.approx(
        errors_of(data, "cml", family="hac", generator="clayton").values["theta"]
    )


def test_fixed_and_bounded_parameters_have_none():
    data = drawn(ClaytonCopula(2.0, 2), 500)
    assert errors_of(data, "ifm", family="student", parameters={"nu": 5}).values["nu"] is None
    assert errors_of(data, "ifm", family="clayton", parameters={"theta": 2}) is None
    assert errors_of(data, "ifm", family="amh") is None


def test_only_the_bounded_group_of_a_tree_lacks_an_error():
    scores = drawn(ClaytonCopula(2.0, 3), 300).normal_scores * [[1], [1], [-1]]
    errors = errors_of(CopulaData(scores), "ifm", family="hac").values["theta"]
    assert np.isnan(errors).tolist() == [False, True]

import numpy as np
import pytest
from scipy import optimize

from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.frank import FrankCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.free_parameters import FreeParameters
from copula_risk.errors import InputError
from tests.support.copulas import by_rank, drawn, equicorrelation, fitted, hierarchy
from tests.support.warning_codes import codes

OPPOSED = drawn(GaussianCopula(equicorrelation(2, -0.6)), 400)
FIVE = drawn(StudentCopula(equicorrelation(5, 0.5), 5.0), 300)


@pytest.mark.parametrize("estimation", ["ifm", "inverse_tau"])
@pytest.mark.parametrize("family", ["clayton", "gumbel"])
def test_an_opposed_pair_becomes_independent_and_a_better_family_is_named(family, estimation):
    fit = fitted(OPPOSED, family, estimation)
    assert (fit.log_likelihood, fit.copula.kendall_tau, codes(fit)) == (0, 0, ["independence_fallback"])
    assert "'frank'" in fit.warnings[0].message
    assert abs(drawn(fit.copula, 5000).score_correlation[0, 1]) < 0.05
    assert (
        fitted(by_rank(CopulaData(FIVE.normal_scores[:2])), family, start=fit.copula).copula.kendall_tau > 0.2
    )


def test_opposed_pairs_among_many_are_warned_of():
    scores = drawn(GaussianCopula(equicorrelation(6, 0.7)), 400).normal_scores * np.array([[1]] * 5 + [[-1]])
    assert codes(fitted(CopulaData(scores), "frank")) == ["negative_dependence"]


@pytest.mark.parametrize("estimation", ["cml", "inverse_tau"])
@pytest.mark.parametrize("family", ["gaussian", "student"])
def test_long_one_copy_and_short_the_other_has_no_risk(family, estimation):
    fit = fitted(by_rank(CopulaData(FIVE.normal_scores[[0, 1, 2, 0]])), family, estimation)
    scores = drawn(fit.copula, 5000).normal_scores
    assert codes(fit) == ["correlation_repaired"]
    assert np.abs(scores[0] - scores[3]).max() < 0.005
    assert np.corrcoef(scores)[0, 1] == pytest.approx(FIVE.score_correlation[0, 1], abs=0.06)


@pytest.mark.parametrize(("size", "estimation"), [(130, "cml"), (80, "inverse_tau")])
@pytest.mark.parametrize("family", ["gaussian", "student"])
def test_an_invalid_matrix_is_repaired(family, size, estimation):
    """More series than days; or fewer, but sin(πτ/2) is not positive definite."""
    data = by_rank(drawn(StudentCopula(equicorrelation(size, 0.4), 5.0), 100))
    raw = np.sin(np.pi / 2 * data.kendall) if estimation == "inverse_tau" else data.score_correlation
    fit = fitted(data, family, estimation)
    assert np.linalg.eigvalsh(raw)[0] < 1e-12 < np.linalg.eigvalsh(fit.copula.correlation)[0]
    assert "correlation_repaired" in codes(fit)
    assert fit.copula.correlation == pytest.approx(raw, abs=0.03)
    assert 3 < fit.copula.parameters.get("nu", 5) < 15


@pytest.mark.parametrize("family", ["gaussian", "student", "gumbel", "mixture", "hac"])
@pytest.mark.parametrize("spread", [1.0, 0.8])
def test_a_general_optimiser_finds_nothing_likelier(family, spread):
    """Also where misfitted margins leave the scores too narrow."""
    data = CopulaData(spread * FIVE.normal_scores[:3])
    fit = fitted(data, family)
    free = FreeParameters(fit.copula)
    peer = optimize.minimize(
        lambda at: -free.copula(at).log_density(data).sum(), free.vector * 0.9, bounds=free.bounds.T
    )
    assert fit.log_likelihood > -peer.fun - 1e-3


def test_a_mixture_with_a_correlation_matrix_is_recovered_in_eight_dimensions():
    places = np.arange(8)
    truth = MixtureCopula(GaussianCopula(0.8 ** np.abs(places - places[:, None])), ClaytonCopula(2.0, 8), 0.7)
    data = drawn(truth, 1500)
    fit = fitted(data, "mixture", components=[{"family": "gaussian"}, {"family": "clayton"}])
    assert fit.log_likelihood > truth.log_density(data).sum()
    for name, value in truth.parameters.items():
        assert fit.copula.parameters[name] == pytest.approx(value, abs=0.12)


def test_fixed_parameters_are_kept_and_the_rest_estimated():
    fit = fitted(FIVE, "student", parameters={"correlation": 0.5})
    assert fit.copula.correlation == pytest.approx(equicorrelation(5, 0.5))
    assert fit.copula.nu == pytest.approx(5, abs=1.5)
    assert fit.aic == 2 - 2 * fit.log_likelihood
    assert fitted(FIVE, "student", parameters={"nu": 30}).copula.nu == 30
    assert codes(fitted(FIVE, "gaussian", parameters={"correlation": -0.9})) == ["correlation_repaired"]


@pytest.mark.parametrize(
    ("family", "options", "pointer", "words"),
    [
        ("sjc", {}, "copula/family", "at most 2 series, not 5. These families can: gaussian, student"),
        ("frechet_lower", {}, "copula/family", "frechet_upper"),
        (
            "mixture",
            {"components": [{"family": "frank"}, {"family": "plackett"}]},
            "copula/components/1/family",
            "gumbel",
        ),
        ("mixture", {"estimation": "inverse_tau"}, "estimation", "'cml'"),
        ("frank", {"parameters": {"theta": -2}}, "copula/parameters/theta", "from 0 to 400"),
        (
            "gaussian",
            {"parameters": {"correlation": [[1, 0], [0, 1]]}},
            "copula/parameters/correlation",
            "5 series",
        ),
        (
            "mixture",
            {"components": [{"family": "amh"}] * 2, "parameters": {"theta_2": -1}},
            "copula/parameters/theta_2",
            "from 0",
        ),
    ],
)
def test_a_copula_that_cannot_serve_is_refused_with_alternatives(family, options, pointer, words):
    with pytest.raises(InputError) as caught:
        fitted(FIVE, family, **options)
    assert caught.value.pointer == f"/model/{pointer}"
    assert words in caught.value.message


@pytest.mark.parametrize(
    ("truth", "label"),
    [
        (GaussianCopula(equicorrelation(2, -0.6)), "gaussian"),
        (StudentCopula(equicorrelation(2, 0.5), 3.0), "student"),
        (ClaytonCopula(1.5, 2), "clayton"),
        (FrankCopula(4.0, 7), "frank"),
        (SurvivalCopula(GumbelCopula(1.8, 7)), "survival gumbel"),
        (MixtureCopula(ClaytonCopula(2.0, 7), GumbelCopula(2.0, 7), 0.5), "mixture (clayton, gumbel)"),
        (hierarchy("gumbel", (1.3, 1, (2.5, 0, 2))), "hac (gumbel, aggregated)"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_auto_finds_the_true_family_and_says_so(truth, label):
    fit = fitted(by_rank(drawn(truth, 800)), "auto", "cml")
    assert fit.chosen.label == label
    assert not fit.warnings


def test_auto_passes_over_families_that_tau_cannot_estimate():
    data = drawn(GaussianCopula(equicorrelation(2, -0.6)), 2000)
    assert fitted(data, "auto", "inverse_tau").chosen.family == "gaussian"


def test_auto_says_when_its_criterion_cannot_decide():
    fit = fitted(OPPOSED, "auto", dynamics="dcc", criterion="tail_distance")
    assert (fit.chosen.label, codes(fit)[-1]) == ("student (dcc)", "choice_undecided")


def test_one_series_needs_no_copula():
    fit = fitted(CopulaData(FIVE.normal_scores[:1]), "auto")
    assert (fit.chosen.family, fit.copula.drivers) == ("independence", 1)


def test_auto_warns_when_it_treats_unequal_pairs_alike():
    sectors = np.arange(120) // 60
    correlation = equicorrelation(120, 0.3) + 0.3 * (sectors == sectors[:, None]) * (1 - np.eye(120))
    fit = fitted(drawn(GaussianCopula(correlation), 400), "auto")
    assert fit.parameter_count == 1
    assert codes(fit) == ["pairs_treated_alike"]


def test_mostly_tied_series_are_warned_of_and_tau_is_not_misled():
    scores = np.random.default_rng(0).standard_normal((2, 2000))
    data = by_rank(CopulaData(np.where(np.abs(scores) > 2, scores, 0)))
    assert codes(fitted(data, "gaussian", "cml")) == ["residuals_not_uniform"]
    by_tau = fitted(data, "gaussian", "inverse_tau")
    assert abs(by_tau.copula.correlation[0, 1]) < 0.1
    assert not by_tau.warnings


@pytest.mark.parametrize(("size", "share"), [(2, 0.6), (20, 0.3), (100, 0.05)])
def test_days_on_which_nothing_moves_do_not_inflate_the_student_correlations(size, share):
    scores = drawn(GaussianCopula(equicorrelation(size, 0.3)), 1000).normal_scores
    scores[:, : int(1000 * share)] = 0
    data = by_rank(CopulaData(scores))
    fit = fitted(data, "student", "cml")
    assert data.mean_of_pairs(fit.copula.correlation) == pytest.approx(0.3, abs=0.06)
    assert "estimation_fallback" in codes(fit)

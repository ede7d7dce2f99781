import numpy as np
import pytest
from scipy import special, stats

from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.conditional.conditioning import condition
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.dynamic.dcc import DccCopula
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.simple.frechet import FrechetLowerCopula, FrechetUpperCopula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.numerics.ranks import rank_scores
from copula_risk.simulation.draws import Draws
from copula_risk.simulation.spec import SimulationSpec
from tests.support.markets import codes, refused

CORRELATION = np.array([[1, 0.6, 0.4, -0.2], [0.6, 1, 0.5, 0.1], [0.4, 0.5, 1, 0.3], [-0.2, 0.1, 0.3, 1]])
GIVEN = np.array([True, False, True, False])


def draw(distribution, paths=2**15):
    (normals,) = Draws(SimulationSpec(paths=paths), distribution.drivers).days(0, paths, 1)
    return distribution.sample(normals).astype(np.float64)


def fitted(dimension, days=400, **spec):
    """To days that fall together more than they rise, and whose correlation drifts."""
    common, *own = np.random.default_rng(0).standard_normal((dimension + 1, days))
    values = np.where(common < 0, 1.6, 0.8) * np.linspace(0.4, 1.4, days) * common + own
    return fit_copula(CopulaData(rank_scores(values)), CopulaSpec(**spec), "cml", None).copula


def mask(text):
    return np.array([letter == "g" for letter in text])


@pytest.mark.parametrize("nu", [np.inf, 3.0, 12.0])
def test_elliptical_draws_follow_the_formulas(nu):
    scores = np.array([-3.0, -1.0])
    copula = GaussianCopula(CORRELATION) if nu == np.inf else StudentCopula(CORRELATION, nu)
    variates = stats.t.ppf(special.ndtr(draw(condition(copula, GIVEN, scores))), nu)
    given, precision = stats.t.ppf(special.ndtr(scores), nu), np.linalg.inv(CORRELATION)
    spread = np.linalg.inv(precision[np.ix_(~GIVEN, ~GIVEN)])
    centre = -spread @ precision[np.ix_(~GIVEN, GIVEN)] @ given
    if nu < np.inf:
        spread *= (nu + given @ np.linalg.solve(CORRELATION[np.ix_(GIVEN, GIVEN)], given)) / (nu + 2)
    for mix in np.array([[1, 0], [0, 1], [1, 1], [1, -1]]):
        distribution = stats.t(nu + 2, mix @ centre, np.sqrt(mix @ spread @ mix))
        assert stats.kstest(mix @ variates, distribution.cdf).statistic < 0.005


@pytest.mark.parametrize(
    ("pattern", "spec"),
    [
        ("fgfg", {"family": "clayton"}),
        ("gff", {"family": "gumbel"}),
        ("fgfg", {"family": "gumbel", "survival": True}),
        ("ffg", {"family": "frank"}),
        ("fg", {"family": "frank", "parameters": {"theta": -8.0}}),
        ("gf", {"family": "clayton", "parameters": {"theta": 12.0}}),
        ("gf", {"family": "amh"}),
        ("fg", {"family": "joe_clayton"}),
        ("gf", {"family": "sjc"}),
        ("fg", {"family": "plackett"}),
        ("gff", {"family": "independence"}),
        ("gfgf", {"family": "mixture", "parameters": {"weight": 0.4, "theta_1": 6.0, "theta_2": 1.2}}),
        ("gfg", {"family": "mixture", "components": [{"family": "gaussian"}, {"family": "clayton"}]}),
        ("gfg", {"family": "hac"}),
    ],
)
def test_draws_follow_the_familys_density(pattern, spec):
    given = mask(pattern)
    copula, scores, free = fitted(len(pattern), **spec), np.array([-2.2, -1.4])[: given.sum()], (~given).sum()
    axis = np.linspace(-7, 5, 4801 if free == 1 else 241)
    points = np.empty((len(given), len(axis) ** free))
    points[given], points[~given] = scores[:, None], np.reshape(np.meshgrid(*[axis] * free), (free, -1))
    weights = special.softmax(copula.log_density(CopulaData(points)) - np.square(points).sum(axis=0) / 2)
    drawn = draw(condition(copula, given, scores))
    np.testing.assert_allclose(drawn.mean(axis=1), points[~given] @ weights, atol=0.004)
    np.testing.assert_allclose(np.cov(drawn), np.cov(points[~given], aweights=weights, ddof=0), atol=0.008)


@pytest.mark.parametrize("dynamics", ["static", "dcc"])
@pytest.mark.parametrize(("pattern", "scores", "reach"), [("fgf", [-1.7], 0.06), ("gfg", [-0.8, -0.5], 0.12)])
def test_the_empirical_copula_agrees_with_its_own_draws_near_the_given_scores(
    dynamics, pattern, scores, reach
):
    copula, given = fitted(3, days=1000, family="empirical", dynamics=dynamics), mask(pattern)
    assert copula.dynamic == (dynamics == "dcc")
    everything = draw(copula, 2**19)
    near = everything[~given][:, (np.abs(everything[given].T - scores) < reach).all(axis=1)]
    distribution = condition(copula, given, np.array(scores))
    assert not distribution.warnings
    drawn = draw(distribution)
    for ours, theirs in zip([*drawn, drawn.sum(axis=0)], [*near, near.sum(axis=0)], strict=True):
        assert stats.ks_2samp(ours, theirs).pvalue > 0.001


@pytest.mark.parametrize(("family", "theta"), [("clayton", 200.0), ("gumbel", 90.0), ("frank", 300.0)])
@pytest.mark.parametrize("score", [-1.5, 1.5])
def test_strong_dependence_in_many_series_keeps_them_together(family, theta, score):
    copula = fitted(60, days=120, family=family, parameters={"theta": theta})
    drawn = draw(condition(copula, np.arange(60) < 1, np.array([score])), 1024)
    assert np.median(drawn) == pytest.approx(score, abs=0.02)


def test_the_frechet_bounds_leave_no_doubt():
    assert (draw(condition(FrechetUpperCopula(3), mask("fgf"), np.array([-2.0]))) == -2).all()
    assert (draw(condition(FrechetLowerCopula(2), mask("fg"), np.array([-2.0]))) == 2).all()
    with refused("conditioning_not_offered", "/model/copula/family"):
        condition(FrechetUpperCopula(3), mask("ggf"), np.array([-2.0, 1.0]))


def test_a_family_without_a_rule_names_the_alternatives():
    with refused("conditioning_not_offered", "/model/copula/family", "hac.*'student'"):
        condition(fitted(3, family="hac"), mask("gff"), np.array([-2.0]))


def test_shocks_against_the_correlation_are_flagged():
    copula, given = GaussianCopula(CORRELATION), mask("ggff")
    assert not condition(copula, given, np.array([-3.0, -3.0])).warnings
    assert codes(condition(copula, given, np.array([-3.0, 3.0])).warnings) == ["shocks_conflict"]


def test_dcc_is_conditioned_at_todays_correlation():
    process = DccProcess(0.05, 0.9, np.eye(2), np.array([[4.0, 1.6], [1.6, 1.0]]))
    distribution = condition(DccCopula(process, np.inf), mask("gf"), np.array([-3.0]))
    assert draw(distribution).mean() == pytest.approx(-3 * 0.8, abs=0.002)


def test_far_from_the_data_the_empirical_copula_says_so_and_keeps_its_asymmetry():
    truth, given = ClaytonCopula(1.5, 2), mask("gf")
    days = CopulaData(draw(truth, 1000))
    copula = fit_copula(days, CopulaSpec(family="empirical", dynamics="static"), "cml", None).copula
    distributions = {score: condition(copula, given, np.array([score])) for score in np.arange(-4, 3.1, 0.25)}
    assert not distributions[-1].warnings
    assert codes(distributions[-3].warnings) == ["few_similar_days"]
    means = {score: draw(distribution, 4096).mean() for score, distribution in distributions.items()}
    steps = np.diff(list(means.values()))
    assert 0 < steps.min() <= steps.max() < 0.3
    assert means[-3] < -2.2  # truly -2.8 and 0.7; a symmetric copula gives about -2 and 2
    assert means[3] < 1.5


def test_many_given_series_leave_the_empirical_copula_close_to_the_truth():
    truth, given, scores = StudentCopula(0.5 + 0.5 * np.eye(7), 5.0), np.arange(7) < 6, np.full(6, -2.0)
    spec = CopulaSpec(family="empirical", dynamics="static")
    copula = fit_copula(CopulaData(draw(truth, 1000)), spec, "cml", None).copula
    ours, true = (np.quantile(draw(condition(each, given, scores)), [0.05, 0.5]) for each in (copula, truth))
    np.testing.assert_allclose(ours, true, atol=0.3)

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.skew_student import SkewStudentCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.numerics.ranks import rank_scores

CORRELATION = np.array([[1, 0.7, 0.5], [0.7, 1, 0.6], [0.5, 0.6, 1]])


def skews(correlation, skew):
    variances, axes = np.linalg.eigh(correlation)
    return skew * np.abs(axes[:, -1]) * np.sqrt(variances[-1])


def skew_t_density(x, correlation, deltas, nu):
    """Azzalini and Capitanio (2003), with the slant taken from the vector delta."""
    solved = np.linalg.solve(correlation, deltas)
    slant = solved / np.sqrt(1 - deltas @ solved)
    argument = slant @ x * np.sqrt((nu + len(x)) / (nu + x @ np.linalg.solve(correlation, x)))
    return 2 * stats.multivariate_t(shape=correlation, df=nu).pdf(x) * special.stdtr(nu + len(x), argument)


def marginal_density(x, delta, nu):
    argument = delta / np.sqrt(1 - delta**2) * x * np.sqrt((nu + 1) / (nu + x * x))
    constant = special.gamma((nu + 1) / 2) / special.gamma(nu / 2) / np.sqrt(np.pi * nu)
    return 2 * constant * (1 + x * x / nu) ** (-(nu + 1) / 2) * special.stdtr(nu + 1, argument)


def marginal_quantile(score, delta, nu):
    side = -1 if score > 0 else 1

    def excess(x):
        tail = integrate.quad(marginal_density, -np.inf, x, (side * delta, nu), epsabs=0, epsrel=1e-10)[0]
        return tail / special.ndtr(-abs(score)) - 1

    return side * optimize.brentq(excess, -200, 3, xtol=1e-11)


@pytest.mark.parametrize(("nu", "skew"), [(4.0, -0.8), (30.0, 0.5), (8.0, -0.98)])
def test_density_matches_the_published_formula(nu, skew):
    scores = np.array([[0.3, -0.2, 1.1], [-4.5, -4.0, -3.0], [4.5, 3.5, 4.0], [-2.0, 2.0, 0.0]])
    deltas, expected = skews(CORRELATION, skew), []
    for point in scores:
        x = np.array([marginal_quantile(s, delta, nu) for s, delta in zip(point, deltas, strict=True)])
        joint = skew_t_density(x, CORRELATION, deltas, nu)
        expected.append(np.log(joint / marginal_density(x, deltas, nu).prod()))
    ours = SkewStudentCopula(CORRELATION, nu, skew).log_density(CopulaData(scores.T.copy()))
    assert ours == pytest.approx(expected, abs=2e-3)


def test_no_skew_is_the_student_copula():
    data = CopulaData(np.random.default_rng(0).normal(0, 1.5, (3, 200)))
    expected = StudentCopula(CORRELATION, 5.0).log_density(data)
    assert SkewStudentCopula(CORRELATION, 5.0, 0.0).log_density(data) == pytest.approx(expected, abs=1e-5)


def by_selection(nu, skew, count, seed):
    """The distribution's own definition: a t vector, reflected where a hidden variate is negative."""
    rng, deltas = np.random.default_rng(seed), skews(CORRELATION, skew)
    joint = np.block([[np.ones((1, 1)), deltas[None]], [deltas[:, None], CORRELATION]])
    draws = stats.multivariate_t(shape=joint, df=nu).rvs(count, rng).T
    return rank_scores(np.sign(draws[0]) * draws[1:])


def test_samples_fall_together_as_the_definition_does():
    copula, count = SkewStudentCopula(CORRELATION, 5.0, -0.8), 200_000
    ours = copula.sample(np.random.default_rng(0).standard_normal((copula.drivers, count), np.float32))
    theirs = by_selection(5.0, -0.8, count, seed=1)
    falls, rises = ((side * ours > 1.645).all(axis=0).mean() for side in (-1, 1))
    for side, share in ((-1, falls), (1, rises)):
        assert share == pytest.approx(
            (side * theirs > 1.645).all(axis=0).mean(), abs=4 * np.sqrt(2 * share / count)
        )
    assert falls > 2 * rises


@pytest.mark.parametrize("skew", [-0.8, 0.0, 0.5])
def test_the_skew_is_estimated(skew):
    data = CopulaData(by_selection(5.0, skew, 4000, seed=2))
    fitted = SkewStudentCopula.fit(data, CopulaSpec(), "cml", None)
    assert fitted.copula.skew == pytest.approx(skew, abs=0.15)
    assert fitted.copula.nu == pytest.approx(5.0, abs=0.7)
    assert fitted.copula.correlation == pytest.approx(CORRELATION, abs=0.05)
    assert fitted.log_likelihood > SkewStudentCopula(CORRELATION, 5.0, skew).log_density(data).sum()

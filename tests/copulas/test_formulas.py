"""Each family against its textbook distribution function, or against a peer library."""

import math
from itertools import product

import mpmath as mp
import numpy as np
import pytest
import pyvinecopulib as pv
from scipy import special, stats

from copula_risk.copulas.archimedean.amh import AliMikhailHaqCopula
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.frank import FrankCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.archimedean.joe_clayton import JoeClaytonCopula
from copula_risk.copulas.archimedean.sjc import SymmetrisedJoeClaytonCopula
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.simple.frechet import FrechetLowerCopula, FrechetUpperCopula
from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.copulas.simple.plackett import PlackettCopula
from tests.support import copula_formulas as formulas
from tests.support.copulas import drawn, equicorrelation, hierarchy

ONE_PARAMETER = {
    ClaytonCopula: [(0.001, 2), (2.0, 2), (131.0, 2), (1.5, 4)],
    GumbelCopula: [(1.001, 2), (2.0, 2), (67.0, 2), (1.5, 4)],
    FrankCopula: [(0.001, 2), (5.0, 2), (-5.0, 2), (265.0, 2), (-265.0, 2), (4.0, 4)],
    AliMikhailHaqCopula: [(-1.0, 2), (0.5, 2), (0.9999, 2), (0.8, 4)],
    PlackettCopula: [(20.0, 2), (0.1, 2), (3e4, 2), (1e-5, 2)],
}
TREES = [
    ("gumbel", (1.2, (2.0, 0, (4.0, 4, 2)), (3.0, 1, 3))),
    ("gumbel", (1.001, 1, (67.0, 0, 2))),
    ("gumbel", (2.0, 1, (2.0, 0, 2))),
    ("clayton", (0.5, (2.0, 0, (3.0, 4, 2)), (4.0, 1, 3))),
    ("clayton", (0.001, 1, (131.0, 0, 2))),
    ("clayton", (0.05, (0.08, 0, 3), (1.0, 1, 2))),
]


def cases():
    """Each is a copula, its dimension and its distribution function."""
    for family, members in ONE_PARAMETER.items():
        for theta, size in members:
            yield (
                f"{family.family} {theta} {size}",
                (family(theta, size), size, getattr(formulas, family.family)(theta)),
            )
    for family, tails in product(
        (JoeClaytonCopula, SymmetrisedJoeClaytonCopula), [(0.66, 0.3), (1e-6, 1e-6), (0.99, 0.98)]
    ):
        yield f"{family.family} {tails}", (family(*tails), 2, getattr(formulas, family.family)(*tails))
    for generator, root in TREES:
        copula = hierarchy(generator, root)
        yield (
            f"hac {generator} {root}",
            (copula, copula.tree.dimension, formulas.nested(getattr(formulas, generator), root)),
        )
    mirrored, mirrored_formula = SurvivalCopula(GumbelCopula(2.5, 3)), formulas.survival(formulas.gumbel(2.5))
    yield "survival gumbel", (mirrored, 3, mirrored_formula)
    yield (
        "mixture",
        (
            MixtureCopula(ClaytonCopula(0.7, 3), mirrored, 0.3),
            3,
            formulas.mixture(0.3, formulas.clayton(0.7), mirrored_formula),
        ),
    )
    parts = FrankCopula(-6.0, 2), PlackettCopula(9.0, 2)
    yield (
        "mixture by parts",
        (MixtureCopula(*parts, 0.3), 2, formulas.mixture(0.3, formulas.frank(-6.0), formulas.plackett(9.0))),
    )
    yield "independence", (IndependenceCopula(3), 3, lambda *u: mp.fprod(u))


WITH_DENSITY = dict(cases())
ALL = WITH_DENSITY | {
    "frechet_upper": (FrechetUpperCopula(3), 3, lambda *u: min(u)),
    "frechet_lower": (FrechetLowerCopula(2), 2, lambda u, v: max(u + v - 1, 0)),
}


def each(chosen):
    return pytest.mark.parametrize(("copula", "size", "distribution"), chosen.values(), ids=chosen)


def corners(size, reach):
    mixed = np.resize([reach, -reach], size)
    return (
        np.array([np.full(size, reach), np.full(size, -reach), mixed, -mixed]).T
        + 0.01 * np.arange(size)[:, None]
    )


@each(WITH_DENSITY)
def test_the_density_is_the_derivative_of_the_distribution_function(copula, size, distribution):
    points = np.hstack([drawn(copula, 3).normal_scores, corners(size, 7.9), corners(size, 1.0)])
    values = copula.log_density(CopulaData(points))
    assert np.isfinite(values).all()
    affordable = values > -800  # smaller densities need thousands of digits
    assert affordable.sum() >= 7
    for point, value in zip(points.T[affordable], values[affordable], strict=True):
        assert value == pytest.approx(formulas.log_partial(distribution, point, size, value), abs=1e-8)


@each(WITH_DENSITY)
def test_the_rosenblatt_transform_is_the_ratio_of_derivatives(copula, size, distribution):
    data = drawn(copula, 2)
    for point, scores in zip(data.normal_scores.T, copula.rosenblatt(data).T, strict=True):
        for row in range(1, size):
            above, below = (
                formulas.log_partial(distribution, [*point[:kept], *[math.inf] * (size - kept)], row)
                for kept in (row + 1, row)
            )
            assert special.log_ndtr(scores[row]) == pytest.approx(above - below, abs=1e-8)


@each(ALL)
def test_draws_follow_the_distribution_function(copula, size, distribution):
    count = 200_000
    uniforms = drawn(copula, count).uniforms
    rising = np.linspace(0.3, 0.9, size)
    points = [np.full(size, level) for level in (0.002, 0.05, 0.5, 0.95, 0.998)] + [rising, rising[::-1]]
    points += [np.where(np.isin(np.arange(size), (0, other)), 0.2, 1.0) for other in range(size)]
    for point in points:
        with mp.workdps(300):
            chance = float(distribution(*map(mp.mpf, point)))
        seen = (uniforms <= point[:, None]).all(axis=0).sum()
        assert abs(seen - count * chance) < 4 * math.sqrt(count * abs(chance * (1 - chance))) + 2


@each(
    {name: case for name, case in ALL.items() if not any(slow in name for slow in ("0.001", "1e-06", "67.0"))}
)
def test_tail_dependence_is_the_limit_of_the_diagonal(copula, size, distribution):
    lower, upper = copula.tail_dependence()
    with mp.workdps(250):
        small, one = mp.mpf(10) ** -40, mp.mpf(1)
        for other in range(1, size):
            near, far = (
                [level if row in (0, other) else one for row in range(size)] for level in (small, 1 - small)
            )
            assert lower[0, other] == pytest.approx(float(distribution(*near) / small), abs=1e-6)
            assert upper[other, 0] == pytest.approx(float(2 - (1 - distribution(*far)) / small), abs=1e-6)


@pytest.mark.parametrize(
    ("family", "theta"),
    [(family, theta) for family, members in ONE_PARAMETER.items() for theta, size in members if size == 2],
)
def test_kendalls_tau_matches_the_draws_and_inverts(family, theta):
    tau = family(theta, 2).kendall_tau
    seen = stats.kendalltau(*drawn(family(theta, 2), 50_000).normal_scores).statistic
    assert seen == pytest.approx(tau, abs=0.012 * math.sqrt(1 - tau**2))
    assert family.with_tau(tau, 2).theta == pytest.approx(theta, rel=1e-6)


@pytest.mark.parametrize("theta", [-30, -0.005, 0.02, 4, 30])
def test_franks_tau_is_debyes(theta):
    debye = mp.quad(lambda t: t / mp.expm1(t), [0, theta]) / theta
    assert FrankCopula(theta, 2).kendall_tau == pytest.approx(float(1 - 4 * (1 - debye) / theta), abs=1e-9)


@pytest.mark.parametrize("correlation", [-0.6, 0.3, 0.9997])
@pytest.mark.parametrize("nu", [2.05, 7.5, 200, math.inf])
def test_elliptical_densities_match_scipy(correlation, nu):
    matrix = np.array([[1, correlation, 0.2], [correlation, 1, 0.2], [0.2, 0.2, 1]])
    copula = GaussianCopula(matrix) if nu == math.inf else StudentCopula(matrix, nu)
    scores = np.hstack([drawn(copula, 20).normal_scores, corners(3, 7.9)])
    variates = np.copysign(stats.t.isf(special.ndtr(-np.abs(scores)), nu), scores)
    expected = stats.multivariate_t(shape=matrix, df=nu).logpdf(variates.T) - stats.t.logpdf(
        variates, nu
    ).sum(axis=0)
    assert copula.log_density(CopulaData(scores)) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("copula", "family", "parameters"),
    [
        (GaussianCopula(equicorrelation(2, -0.5)), "gaussian", [-0.5]),
        (StudentCopula(equicorrelation(2, 0.8), 3.5), "student", [0.8, 3.5]),
        (JoeClaytonCopula(2 ** (-1 / 1.5), 2 - 2 ** (1 / 2.5)), "bb7", [2.5, 1.5]),
    ],
)
def test_pairs_match_pyvinecopulib(copula, family, parameters):
    peer, data = (
        pv.Bicop(getattr(pv.BicopFamily, family), 0, np.array(parameters)[:, None]),
        drawn(copula, 50),
    )
    assert copula.log_density(data) == pytest.approx(np.log(peer.pdf(data.uniforms.T)), abs=1e-6)
    assert special.ndtr(copula.rosenblatt(data)[1]) == pytest.approx(peer.hfunc1(data.uniforms.T), abs=1e-6)
    assert [each[0, 1] for each in copula.tail_dependence()] == pytest.approx(np.diag(peer.taildep))

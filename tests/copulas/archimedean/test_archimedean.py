"""The error of the sampler's tables, and densities in hundreds of dimensions."""

import mpmath as mp
import numpy as np
import pytest
from scipy import special

from copula_risk.copulas.archimedean.amh import AliMikhailHaqCopula
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.frank import FrankCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.archimedean.joe_clayton import JoeClaytonCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.simple.plackett import PlackettCopula
from copula_risk.numerics.logarithms import log_sum
from tests.support.copulas import drawn, fitted

REACH = 6.3  # of a driver made from 32 bits
SCORE_ERROR = 1e-3
THETAS = {
    ClaytonCopula: (1e-4, 2.0, 200.0),
    GumbelCopula: (1.0001, 2.0, 100.0),
    FrankCopula: (1e-4, 5.0, 400.0),
    AliMikhailHaqCopula: (0.5, 0.9999),
}
COPULAS = [family(theta, size) for family, thetas in THETAS.items() for theta in thetas for size in (2, 40)]
COPULAS += [
    AliMikhailHaqCopula(-1.0, 2),
    FrankCopula(5.0, 500),
    JoeClaytonCopula(0.6, 0.4),
    JoeClaytonCopula(0.995, 0.995),
]


def exact_log_radius(copula, drivers):
    """By brute force, on a grid far finer than the sampler's."""
    ends = copula.inverse_generator(CopulaData(np.array([[8.5, -8.5]])))[0][0]
    # The density has detail near 0, and near the lower end at Frank's strongest.
    grid = np.linspace(ends[0], ends[1] + np.log(copula.dimension), 60_001)
    grid = np.unique(np.concatenate([grid, np.clip(np.linspace(-45, 45, 40_001), grid[0], grid[-1])]))
    logs = copula.dimension * grid + copula.log_derivative(copula.dimension, grid)
    density = np.exp(logs - logs.max())
    masses = (density[1:] + density[:-1]) * np.diff(grid)
    tails = special.ndtr(-np.abs(drivers)) * masses.sum()
    below, above = (
        np.interp(tails, np.cumsum(masses), grid[1:]),
        np.interp(tails, np.cumsum(masses[::-1]), grid[-2::-1]),
    )
    return np.where(drivers < 0, below, above)


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_the_tables_hold_in_the_far_tails(copula):
    generator = np.random.default_rng(0)
    normals = generator.standard_normal((copula.drivers, 300))
    normals[0], normals[1, ::3] = np.linspace(-REACH, REACH, 300), generator.uniform(-REACH, REACH, 100)
    exponentials = -special.log_ndtr(normals[1:])
    log_t = exact_log_radius(copula, normals[0]) + np.log(exponentials / exponentials.sum(axis=0))
    levels = np.linspace(8, -8, 50_001)
    exact = np.interp(log_t, copula.inverse_generator(CopulaData(levels[None]))[0][0], levels)
    errors = np.abs(copula.sample(normals.astype(np.float32)) - exact)
    assert errors[np.abs(exact) < REACH].max() < SCORE_ERROR


@pytest.mark.parametrize("theta", [1e-5, 0.2, 1.0, 20.0, 1e5])
def test_placketts_tables_hold_in_the_far_tails(theta):
    copula, levels = PlackettCopula(theta, 2), np.linspace(-REACH, REACH, 41)
    normals = np.array(np.meshgrid(levels, levels), np.float32).reshape(2, -1)
    scores = copula.sample(normals.copy()).astype(float)
    inside = np.abs(scores[1]) < 7.9
    for side in (-1, 1):
        moved = copula.rosenblatt(CopulaData(scores + side * SCORE_ERROR * np.array([[0], [1]])))
        assert (side * (moved[1] - normals[1]) > 0)[inside].all()


@pytest.mark.parametrize(
    ("copula", "frailty"),
    [
        (FrankCopula(2.0, 500), lambda k: k * np.log(-np.expm1(-2.0)) - np.log(2.0 * k)),
        (AliMikhailHaqCopula(0.7, 500), lambda k: np.log(0.3) + (k - 1) * np.log(0.7)),
    ],
)
def test_the_500th_derivative_is_the_frailtys_moment(copula, frailty):
    k, t = np.arange(1.0, 5000)[:, None], np.array([1.0, 30, 500])
    expected = log_sum(frailty(k) + 500 * np.log(k) - k * t)
    assert copula.log_derivative(500, np.log(t)) == pytest.approx(expected, rel=1e-10)


def test_gumbels_500th_derivative_is_a_bessel_function_at_theta_two():
    for t in (mp.mpf(3), mp.mpf(2e5)):
        expected = mp.log(mp.besselk(499.5, mp.sqrt(t)) * (4 * t) ** -249.75 / mp.sqrt(mp.pi))
        assert GumbelCopula(2.0, 500).log_derivative(500, np.log([float(t)])) == pytest.approx(
            float(expected)
        )


@pytest.mark.parametrize("family", [ClaytonCopula, GumbelCopula, FrankCopula])
@pytest.mark.parametrize(("size", "days", "estimation"), [(300, 200, "ifm"), (4, 3000, "inverse_tau")])
def test_theta_is_recovered(family, size, days, estimation):
    fit = fitted(drawn(family.with_tau(0.4, size), days), family.family, estimation)
    assert fit.copula.kendall_tau == pytest.approx(0.4, abs=0.02)
    assert not fit.warnings

import numpy as np
import pytest

from copula_risk.numerics.stable_distributions import log_tilted_stable


@pytest.mark.parametrize("alpha", [1e-4, 0.05, 0.45, 0.5, 0.9, 0.9999])
@pytest.mark.parametrize("mass", [0.3, 2.4, 2.6, 20.0, 5e4])
def test_the_tilted_law_has_its_laplace_transform(alpha, mass):
    count = 40_000
    draws = np.exp(log_tilted_stable(alpha, np.full(count, np.log(mass)), np.random.default_rng(0)))
    deviation = np.sqrt(mass * alpha * (1 - alpha))
    for t in np.array([0.3, 1.0]) / deviation:

        def transform(at):
            return np.exp(at * mass * alpha - mass * ((1 + at) ** alpha - 1))

        spread = np.sqrt((transform(2 * t) - transform(t) ** 2) / count)
        assert np.exp(t * (mass * alpha - draws)).mean() == pytest.approx(transform(t), abs=4 * spread)

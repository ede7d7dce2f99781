import numpy as np
import pytest
from scipy import special
from scipy.stats import qmc

from copula_risk import capacity
from copula_risk.simulation.draws import Draws, reversed_sobol_points
from copula_risk.simulation.scenarios import SOBOL_REPLICATES
from copula_risk.simulation.spec import SimulationSpec


def test_the_points_are_scipys_up_to_the_most_paths_allowed():
    log2_count = (capacity.MAX_PATHS // SOBOL_REPLICATES - 1).bit_length()
    reversed_points = reversed_sobol_points.__wrapped__(128, log2_count)[:, ::101]
    ours = sum((reversed_points >> bit & 1) * 0.5 ** (bit + 1) for bit in range(32))
    assert (qmc.Sobol(128, scramble=False).random_base2(log2_count)[::101] == ours.T).all()


def test_scrambling_keeps_one_point_in_each_stratum():
    (normals,) = Draws(SimulationSpec(paths=16 * 64), 5).days(0, 16 * 64, 1)
    strata = (64 * special.ndtr(normals)).astype(int).reshape(5, SOBOL_REPLICATES, 64)
    assert (np.sort(strata) == np.arange(64)).all()


@pytest.mark.parametrize("sampler", ["sobol", "pseudo"])
def test_days_and_drivers_are_independent_standard_normals(sampler):
    days = np.vstack(list(Draws(SimulationSpec(paths=40_000, sampler=sampler), 130).days(0, 40_000, 3)))
    assert np.abs(days @ days.T / 40_000 - np.eye(390)).max() < 0.03

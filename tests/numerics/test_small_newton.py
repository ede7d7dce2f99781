import numpy as np
import pytest
from scipy.optimize import rosen

from copula_risk.numerics.small_newton import maximise


@pytest.mark.parametrize(
    ("lower", "upper", "peak"),
    [((-3, -3), (3, 3), (1, 1)), ((-3, -3), (0.5, 3), (0.5, 0.25)), ((2, -9), (2, 9), (2, 4))],
    ids=["inside", "on a bound", "one fixed"],
)
def test_it_climbs_a_curved_ridge(lower, upper, peak):
    box = np.array([lower, upper], float)
    found, _ = maximise(lambda x: -rosen(x), np.array([-1.2, 1.0]), *box, settled_gain=1e-9)
    assert found == pytest.approx(peak, abs=2e-3)

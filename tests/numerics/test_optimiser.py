import numpy as np
import pytest
from scipy.optimize import rosen

from copula_risk.numerics.optimiser import maximise

SAMPLE = np.random.default_rng(0).normal(3.0, 2.0, 500)


def normal_terms(point):
    return -point[1] - 0.5 * ((SAMPLE - point[0]) / np.exp(point[1])) ** 2


@pytest.mark.parametrize("start", [(0, 0), (-9, -3), (9, 5)])
@pytest.mark.parametrize("highest_mean", [9.0, 1.0])
def test_the_normal_estimates_are_found_within_bounds(start, highest_mean):
    bounds = np.array([[-9.0, -5], [highest_mean, 5]])
    point, value = maximise(normal_terms, np.clip(start, *bounds), bounds)
    mean = min(SAMPLE.mean(), highest_mean)
    assert point == pytest.approx([mean, np.log(np.mean((SAMPLE - mean) ** 2)) / 2], abs=2e-4)
    assert value == normal_terms(point).sum()


def test_a_near_start_needs_few_evaluations():
    calls = []
    near = np.array([SAMPLE.mean(), np.log(SAMPLE.std())]) + 0.005
    maximise(lambda point: calls.append(point) or normal_terms(point), near, np.array([[-9.0, -5], [9, 5]]))
    assert len(calls) <= 12


@pytest.mark.parametrize(
    ("lower", "upper", "maximum"),
    [((-3, -3), (3, 3), (1, 1)), ((-3, -3), (0.5, 3), (0.5, 0.25)), ((2, -9), (2, 9), (2, 4))],
    ids=["inside", "on a bound", "one fixed"],
)
def test_it_follows_a_curved_ridge(lower, upper, maximum):
    box = np.array([lower, upper], float)
    found, _ = maximise(lambda x: np.array([-1e6 * rosen(x)]), np.array([-1.2, 1.0]), box, composite=True)
    assert found == pytest.approx(maximum, abs=2e-3)

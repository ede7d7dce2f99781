import numpy as np
import pytest

from copula_risk.numerics.ascent import maximise_sum

SAMPLE = np.random.default_rng(0).normal(3.0, 2.0, 500)


def normal_terms(point):
    return -point[1] - 0.5 * ((SAMPLE - point[0]) / np.exp(point[1])) ** 2


@pytest.mark.parametrize("start", [(0, 0), (-9, -3), (9, 5)])
@pytest.mark.parametrize("highest_mean", [9.0, 1.0])
def test_the_normal_estimates_are_found_within_bounds(start, highest_mean):
    bounds = np.array([[-9.0, -5], [highest_mean, 5]])
    point, value = maximise_sum(normal_terms, np.clip(start, *bounds), bounds)
    mean = min(SAMPLE.mean(), highest_mean)
    assert point == pytest.approx([mean, np.log(np.mean((SAMPLE - mean) ** 2)) / 2], abs=2e-4)
    assert value == normal_terms(point).sum()


def test_a_near_start_needs_few_evaluations():
    calls = []
    near = np.array([SAMPLE.mean(), np.log(SAMPLE.std())]) + 0.005
    maximise_sum(
        lambda point: calls.append(point) or normal_terms(point), near, np.array([[-9.0, -5], [9, 5]])
    )
    assert len(calls) <= 12

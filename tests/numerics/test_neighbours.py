import numpy as np
import pytest

from copula_risk.numerics.neighbours import nearest_neighbours
from copula_risk.numerics.principal_axes import principal_axes


@pytest.mark.parametrize("count", [200, 1500])
def test_related_rows_find_each_other_with_their_exact_correlation(count):
    rows = np.random.default_rng(0).standard_normal((count, 500))
    rows[100:200] -= 0.6 * rows[:100]
    found, pairs = nearest_neighbours(rows, 1), np.r_[100:200, :100]
    assert np.array_equal(found.rows[:200, 0], pairs)
    unit = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    assert found.correlations[:200, 0] == pytest.approx((unit[:200] * unit[pairs]).sum(axis=1), abs=1e-5)


@pytest.mark.parametrize("count", [20, 400])
def test_principal_axes_are_those_of_the_singular_value_decomposition(count):
    generator = np.random.default_rng(1)
    common = generator.standard_normal((count, 3)) * [3, 2, 1] @ generator.standard_normal((3, 300))
    rows = common + generator.standard_normal((count, 300))
    exact = np.linalg.svd(rows, full_matrices=False)[0][:, :3]
    assert np.abs(principal_axes(rows, 3).T @ exact) == pytest.approx(np.eye(3), abs=1e-4)

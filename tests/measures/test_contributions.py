import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from copula_risk.measures.contributions import tail_weights
from copula_risk.measures.tail import measure_tail


def components(parts, confidence):
    chosen, weights = tail_weights(parts.sum(axis=0), confidence)
    return np.tensordot(parts[:, chosen], weights, 1)


@given(st.integers(0, 999), st.integers(2, 400), st.sampled_from([0, 1, 8]), st.floats(0.5, 0.999))
def test_components_add_up_with_ties_and_thin_tails_in_any_order(seed, paths, decimals, level):
    generator = np.random.default_rng(seed)
    parts = generator.standard_t(3, (3, paths)).round(decimals)
    found = components(parts, [level, 0.9])
    figures = measure_tail(parts.sum(axis=0), [level, 0.9], "given")
    np.testing.assert_allclose(found.sum(axis=0), [(f.var, f.es) for f in figures], atol=1e-10)
    np.testing.assert_allclose(
        components(generator.permutation(parts, axis=1), [level, 0.9]), found, atol=1e-9
    )


def test_the_boundary_loss_counts_by_its_fraction():
    losses = np.array([[0.0, 1, 2, 0, 4], [0, 0, 0, 3, 0]])
    assert components(-losses, [0.75])[:, 0, 1] == pytest.approx([3.2, 0.6])


def test_a_var_of_zero_is_split_without_dividing_by_it():
    loss = np.arange(-990.0, 10)
    parts = -np.array([2 * loss + 7, -loss - 6])
    assert components(parts, [0.99])[:, 0, 0] == pytest.approx([5, -5])


def test_smoothing_follows_a_curved_dependence_and_is_far_steadier_than_one_scenario():
    smoothed, single = [], []
    for seed in range(20):
        loss, noise = np.random.default_rng(seed).standard_normal((2, 65_536))
        part = np.maximum(loss, 0) ** 2 + noise
        smoothed.append(components(-np.array([part, loss - part]), [0.99])[0, 0, 0])
        single.append(part[np.argsort(-loss)[655]])
    assert np.mean(smoothed) == pytest.approx(2.32635**2, rel=0.01)
    assert np.std(smoothed) < np.std(single) / 8

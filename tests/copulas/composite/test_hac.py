import numpy as np
import pytest

from benchmarks.copula_studies import BINARY_GUMBEL, WIDE_CLAYTON
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from tests.support.copulas import by_rank, drawn, fitted, groups, hierarchy
from tests.support.warning_codes import codes


@pytest.mark.parametrize("estimation", ["cml", "inverse_tau"])
@pytest.mark.parametrize(
    ("generator", "root", "structure"),
    [
        ("gumbel", BINARY_GUMBEL, "binary"),
        ("gumbel", BINARY_GUMBEL, "aggregated"),
        ("clayton", WIDE_CLAYTON, "aggregated"),
    ],
)
def test_the_true_tree_and_its_thetas_are_found(generator, root, structure, estimation):
    truth = hierarchy(generator, root)
    found = fitted(
        by_rank(drawn(truth, 2000)), "hac", estimation, generator=generator, structure=structure
    ).copula
    assert groups(found) == groups(truth)
    assert np.sort(found.theta) == pytest.approx(np.sort(truth.theta), rel=0.12)


def test_exchangeable_series_aggregate_to_the_flat_copula():
    data = drawn(ClaytonCopula(1.5, 12), 1000)
    fit = fitted(data, "hac", generator="clayton", structure="aggregated")
    assert fit.parameter_count == 1
    assert fit.log_likelihood == pytest.approx(fitted(data, "clayton").log_likelihood)


def test_a_large_tree_is_fitted_by_pairs():
    truth = hierarchy("gumbel", (1.3, *((1.8 + group / 5, 2 * group, 2 * group + 1) for group in range(12))))
    found = fitted(drawn(truth, 1500), "hac", structure="aggregated").copula
    assert groups(found) == groups(truth)
    assert found.tail_dependence().upper == pytest.approx(truth.tail_dependence().upper, abs=0.04)


@pytest.mark.parametrize("generator", ["gumbel", "clayton"])
@pytest.mark.parametrize("size", [5, 14])
def test_no_group_is_weaker_than_the_one_around_it(generator, size):
    loadings = np.random.default_rng(size).normal(0.3, 0.6, (size, size + 2))
    fit = fitted(drawn(GaussianCopula(np.corrcoef(loadings)), 300), "hac", generator=generator)
    assert (fit.copula.theta[:-1] >= fit.copula.theta[fit.copula.tree.parents]).all()
    assert "negative_dependence" in codes(fit)
    assert drawn(fit.copula, 5000).normal_scores.std(axis=1) == pytest.approx(1, abs=0.05)


def test_the_structure_names_the_series():
    assert hierarchy("gumbel", (1.25, 1, (2.0, 0, 2))).structure(["a", "b", "c"])["groups"] == [
        {"theta": 2.0, "kendall_tau": 0.5, "series": ["a", "c"], "groups": []},
        {"theta": 1.25, "kendall_tau": pytest.approx(0.2), "series": ["b"], "groups": [0]},
    ]


def test_reordering_the_series_reorders_the_tree():
    data = drawn(hierarchy("gumbel", BINARY_GUMBEL), 400)
    forward, backward = fitted(data, "hac"), fitted(CopulaData(data.normal_scores[::-1].copy()), "hac")
    assert backward.log_likelihood == pytest.approx(forward.log_likelihood, abs=1e-4)

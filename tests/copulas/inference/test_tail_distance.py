import numpy as np
import pytest
from scipy import stats

from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.inference.tail_distance import tail_distances
from tests.support.copulas import drawn


@pytest.mark.parametrize(("size", "days"), [(2, 400), (2, 2000), (3, 400)])
def test_the_distance_is_the_papers_sum(size, days):
    data = drawn(GumbelCopula(2.0, size), days)
    ranks = stats.rankdata(data.normal_scores, axis=1)
    for found in tail_distances(ClaytonCopula(1.2, size), data):
        levels = np.arange(1, round(found.share * days) + 1)
        fitted = ((levels[:, None] / days) ** -1.2 + (levels / days) ** -1.2 - 1) ** (-1 / 1.2)
        below = (ranks[:, None, :] <= levels[:, None]).astype(float)
        sums = [np.square(below[i] @ below[j].T / days - fitted).sum() for i in range(size) for j in range(i)]
        assert found.distance == pytest.approx(np.sqrt(np.mean(sums)), rel=0.02)

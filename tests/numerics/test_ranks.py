import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from copula_risk.numerics.ranks import kendall_matrix, rank_scores

tied_rows = arrays(np.float64, (2, 40), elements=st.integers(0, 6).map(float), fill=st.nothing()).filter(
    lambda rows: np.ptp(rows, axis=1).all()
)


@given(tied_rows)
def test_kendall_matches_scipy_with_ties(rows):
    assert kendall_matrix(rows)[0, 1] == pytest.approx(stats.kendalltau(*rows).statistic, abs=1e-12)


@given(tied_rows)
def test_ties_share_their_average_rank(rows):
    assert rank_scores(rows) == pytest.approx(stats.norm.ppf(stats.rankdata(rows, axis=1) / 41))

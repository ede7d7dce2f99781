"""The two weights of the factor copula's DCC, as estimated or anchored."""

import math

from copula_risk.arrays import FloatArray
from copula_risk.copulas.dynamic.dcc_fit import PairLikelihood, fit_weights
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.numerics.anchoring import anchor_share

TYPICAL_A, _TYPICAL_B = 0.016, 0.97
# Correlations that hardly move are not made to, since an optimiser would exploit the noise.
_MOST_RAISED = 2.0
# The likelihood at a few other weights tells what the anchor loses, and mostly saves the search.
_PROBES = ((0.03, 0.965), (0.04, 0.9), (0.08, 0.7))
# Pairs share their days, so more of them would cost time and tell little more of the two weights.
_PAIRS_OF_FEW_SERIES, _MOST_SERIES_PAIRED = 48, 128


def dcc_weights(scores: FloatArray, near: DccProcess | None, *, anchor: bool) -> tuple[float, float]:
    """From series × days. `near` is a process fitted to nearly the same days."""
    series, days = scores.shape
    likelihood = PairLikelihood(scores[:: math.ceil(series / _MOST_SERIES_PAIRED)], _PAIRS_OF_FEW_SERIES)

    share = 0.0
    if anchor and likelihood.pairs:
        typical, static, *others = (
            float(likelihood(a, b, math.inf).sum())
            for a, b in ((TYPICAL_A, _TYPICAL_B), (0.0, 0.0), *_PROBES)
        )
        share = anchor_share(max(static, *others) - typical, days)
        if share == 1 and typical > static:
            return TYPICAL_A, _TYPICAL_B
    a, b, _ = fit_weights(likelihood, {"nu": math.inf}, None if near is None else (near, math.inf))
    return a + share * (min(TYPICAL_A, _MOST_RAISED * a) - a), b + share * (_TYPICAL_B - b)

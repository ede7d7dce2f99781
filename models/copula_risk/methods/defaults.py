"""The model of a caller who names none. It may improve between releases."""

from copula_risk.copulas.spec import CopulaSpec
from copula_risk.margins.spec import MarginSpec

DEFAULT_MARGINS = MarginSpec(
    mean="shrunk",
    volatility="gjr",
    distribution="evt",
    shared_news=True,
    pooling=True,
    damping=True,
    tempering=True,
    pegs=True,
    anchoring=True,
    seasons=True,
)
DEFAULT_COPULA = CopulaSpec.model_validate(
    {
        "family": "empirical",
        "dynamics": "dcc",
        "shrinkage": "cross_validated_momentum",
        "dcc_weights": "anchored",
        "leverage": "common_factor",
        "hedges": "reverting_spreads",
        "lead_lag": "weighted_variance_ratios",
    }
)

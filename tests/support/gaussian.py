"""A copula model whose daily changes are exactly normal, with no mean and a known covariance."""

from functools import cache

import numpy as np

from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec

NAMES = ("A", "B", "C")
CORRELATION = np.array([[1.0, 0.6, -0.3], [0.6, 1.0, 0.2], [-0.3, 0.2, 1.0]])
DEVIATIONS = np.array([1.0, 2.0, 0.5])
COVARIANCE = CORRELATION * np.outer(DEVIATIONS, DEVIATIONS)


@cache
def gaussian_model():
    """The series move by differences, so a book of quantities has a normal P&L."""
    draws = np.random.default_rng(0).standard_normal((500, len(NAMES)))
    white = np.linalg.qr(draws - draws.mean(axis=0))[0] * np.sqrt(len(draws))
    changes = np.vstack([np.zeros(len(NAMES)), white @ np.linalg.cholesky(COVARIANCE).T])
    history = History.of(NAMES, 100 + changes.cumsum(axis=0), kind="absolute_prices")
    spec = ModelSpec(
        margins={"mean": "zero", "volatility": "constant", "distribution": "normal"},
        copula={"family": "gaussian", "dynamics": "static"},
    )
    return fit_model(market_window(history), spec)

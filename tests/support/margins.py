"""Series and small helpers for the tests of margins."""

from functools import cache

import numpy as np
from scipy import special

from copula_risk.margins.estimation.fitting import fit_margin
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.numerics.score_tables import SCORE_GRID
from tests.support.data import index_prices

STUDENT_MODEL = {
    "margins": {"mean": "constant", "volatility": "gjr", "distribution": "student"},
    "copula": {"family": "student", "dynamics": "static"},
    "estimation": "ifm",
}


def index_returns(days=1000):
    """S&P 500 and Nasdaq log returns up to 2012, a row a day."""
    return np.diff(np.log(index_prices()[:"2012"].to_numpy()), axis=0)[-days:]


@cache
def fitted_sp500(days=1000, scale=1.0, **spec):
    return fit_margin("SP500", scale * index_returns(days)[:, 0], MarginSpec(**spec))


def factors_of(returns):
    columns = np.reshape(returns, (len(returns), -1))
    return market_window(
        History.of(list("abcdefghijklmnop"[: columns.shape[1]]), columns, kind="log_returns")
    )


def model_of(returns, **spec):
    """Of series named a, b and so on."""
    return fit_model(factors_of(returns), ModelSpec.model_validate(STUDENT_MODEL | spec))


def law_quantile(law, probability):
    return np.interp(special.ndtri(probability), SCORE_GRID, law.quantile_table())


def next_quantile(margin, probability):
    """Of the next day's change."""
    mean, volatility = margin.forecast
    return mean + volatility * law_quantile(margin.innovation, probability)

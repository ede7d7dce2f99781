"""Request bodies that the service's tests share."""

from functools import cache

from tests.support.data import history_json, index_prices

CURRENCIES = {"positions": [{"asset": "USD", "value": 6e5}, {"asset": "GBP", "value": 4e5}]}
INDICES = {"positions": [{"asset": "SP500", "quantity": 100}, {"asset": "NASDAQ", "value": -5e4}]}
SAMPLE_RISK = {"history_id": "sample", "portfolio": CURRENCIES, "simulation": {"paths": 4096}}
# It would take a minute; the tests that send it cut it short.
LONG_RISK = SAMPLE_RISK | {"horizon_days": 250, "simulation": {"paths": 4_194_304}}
BACKTEST = {
    "history_id": "sample",
    "portfolio": CURRENCIES,
    "model": {"window": 500, "copula": {"family": "gaussian"}, "margins": {"distribution": "student"}},
    "refit_every": 50,
    "start": "2021-01-01",
    "simulation": {"paths": 2048},
}


@cache
def index_history(first=0, last=400):
    return history_json(index_prices().iloc[first:last])


def inline_risk(first=0, last=400):
    """Each span of rows is a model of its own, so a test can be sure of an uncached one."""
    return {"history": index_history(first, last), "portfolio": INDICES, "simulation": {"paths": 4096}}

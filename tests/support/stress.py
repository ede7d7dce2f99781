"""Shorthands for running stress tests."""

from functools import cache

from copula_risk.analysis.stress.engine import StressRequest, run_stress_tests
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec

DOLLARS_AND_POUNDS = [{"asset": "USD", "value": 600.0}, {"asset": "GBP", "value": 400.0}]


@cache
def currency_model(method="copula", window=500):
    """Of the sample's dollar, pound and yen."""
    factors = market_window(sample_history(), ["USD", "GBP", "JPY"], window)
    return fit_model(factors, ModelSpec(method=method, window=window))


def stress_report(model, positions, *tests, history=None, paths=4096, portfolio=None, **fields):
    request = StressRequest(
        portfolio={"positions": positions} | (portfolio or {}),
        simulation={"paths": paths},
        tests=tests,
        **fields,
    )
    return run_stress_tests(model, request, history)


def stressed(*arguments, **options):
    (result,) = stress_report(*arguments, **options).results
    return result

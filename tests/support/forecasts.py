"""P&L from a known GARCH process with Student innovations, and forecasts of it, right or wrong."""

from dataclasses import fields

import numpy as np
from scipy import stats

from copula_risk.backtest.statistics.battery import Battery
from copula_risk.backtest.statistics.level import level_statistics
from copula_risk.backtest.statistics.record import Record

NU = 6
LAW = stats.t(NU, scale=np.sqrt((NU - 2) / NU))


def garch_paths(series, days, seed):
    """P&L and its true volatility, each series × days."""
    shocks = LAW.rvs((days, series), random_state=np.random.default_rng(seed))
    variance, volatility = np.ones(series), np.empty((days, series))
    for day in range(days):
        volatility[day] = np.sqrt(variance)
        variance = 0.02 + (0.1 * shocks[day] ** 2 + 0.88) * variance
    return (shocks * volatility).T, volatility.T


def forecast_records(pnl, volatility, confidence, law=LAW):
    var = law.ppf(confidence)
    es = law.expect(lambda x: x, lb=var, conditional=True)
    tail_sd = np.sqrt(law.expect(lambda x: (x - es) ** 2, lb=var, conditional=True))
    probability = law.cdf(pnl / volatility)
    return [
        Record(confidence, outcome, var * scale, es * scale, tail_sd * scale, chance)
        for outcome, scale, chance in zip(pnl, volatility, probability, strict=True)
    ]


def record_with(exceedance_days, days, confidence):
    pnl = np.zeros(days)
    pnl[list(exceedance_days)] = -2.0
    return Record(confidence, pnl, np.ones(days), np.full(days, 1.5))


def rejection_rates(records):
    """The share of the series on which each test rejects at 5%, and on which the verdict is `fail`."""
    levels = [level_statistics(record) for record in records]
    p_values = [level.tests.p_values() for level in levels]
    names = [field.name for field in fields(Battery) if not field.name.startswith("traffic_light")]
    rates = {name: np.mean([each.get(name, 1) < 0.05 for each in p_values]) for name in names}
    return rates | {"verdict": np.mean([level.verdict.outcome == "fail" for level in levels])}

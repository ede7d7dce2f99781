"""The full study is `python -m benchmarks.size_and_power`."""

import pytest
from scipy import stats

from tests.support.forecasts import forecast_records, garch_paths, rejection_rates


def test_each_test_rejects_the_true_model_at_about_its_nominal_rate():
    series = 400
    rates = rejection_rates(forecast_records(*garch_paths(series, 400, seed=1), 0.9))
    lowest, highest = (count / series for count in stats.binom.interval(0.999, series, 0.05))
    assert rates.pop("verdict") < highest
    assert {name: rate for name, rate in rates.items() if not lowest <= rate <= highest} == {}


@pytest.mark.parametrize(
    ("fault", "tests"),
    [
        (
            "low volatility",
            "binomial kupiec conditional_coverage dynamic_quantile acerbi_szekely du_escanciano",
        ),
        ("thin tails", "mcneil_frey acerbi_szekely_conditional"),
        ("no dynamics", "christoffersen_independence time_between_failures du_escanciano_conditional"),
    ],
)
def test_a_model_that_understates_risk_is_rejected(fault, tests):
    pnl, volatility = garch_paths(15, 5_000, seed=2)
    records = {
        "low volatility": lambda: forecast_records(pnl, 0.8 * volatility, 0.99),
        "thin tails": lambda: forecast_records(pnl, volatility, 0.99, stats.norm()),
        "no dynamics": lambda: forecast_records(pnl, 0.8 + 0 * volatility, 0.99),
    }[fault]()
    rates = rejection_rates(records)
    assert min(rates[name] for name in [*tests.split(), "verdict"]) >= 0.8

import pytest
from pydantic import ValidationError

from copula_risk.market.window import market_window
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from copula_risk.portfolio.pricing import required_series
from tests.support.markets import EXCHANGE_RATES, made_up_history, portfolio_of, position, priced, refused


def test_the_registry_names_each_class_by_its_type_and_describes_it():
    for name, instrument in INSTRUMENTS.items():
        assert type(portfolio_of(position(name)).positions[0]) is instrument
        assert instrument.summary
        assert all(field.description for key, field in instrument.model_fields.items() if key != "type")


@pytest.mark.parametrize(
    ("bad", "path", "words"),
    [
        ({"type": "barrier"}, ("type",), "'swaption'"),
        ({"type": ["cap"]}, ("type",), "'swaption'"),
        ("AAPL", (), "dictionary"),
        ({"asset": "A", "value": 1, "weight": 1}, (), "exactly one"),
        ({"asset": "A", "value": "1"}, ("value",), "number"),
        (position("cap", volatility=None), ("volatility",), "required"),
        (position("cap", volatility={"model": "black"}), ("volatility",), "historical_days"),
        (position("cap", volatility={"model": "shifted_black", "value": 0.2}), ("volatility",), "shift"),
        (
            position("cap", volatility={"model": "black", "value": 0.2, "shift": 0.01}),
            ("volatility",),
            "shift",
        ),
        (
            position("cap", volatility={"model": "black", "value": 2, "series_unit": "percent"}),
            ("volatility",),
            "decimal",
        ),
        (position("cap", strike=5), ("strike",), "0.05"),
        (position("cap", maturity="ten years"), ("maturity",), "2024-12-31"),
        (position("cap", maturity=20341231), ("maturity",), "100"),
        (position("cap", maturity=True), ("maturity",), "number"),
        (position("cap", maturity=float("nan")), ("maturity",), ""),
        (position("cap", maturity=0), ("maturity",), "after today"),
        (position("cap", frequency=5), ("frequency",), "12"),
        (position("swap", side=None), ("side",), "required"),
        (position("swap", maturity="2030-01-01", fixing=0.03), ("fixing",), "'fixings'"),
        (position("swap", fixings={"2024-01-01": 0.03}), ("fixings",), "'fixing'"),
        (position("swap", maturity="2030-01-01", fixings={"2024-01-01": 0.03}), ("fixings",), "'start'"),
        (position("option", rate=None), (), "'rate' and 'curve'"),
        (position("option", underlying="currency"), (), "foreign_rate"),
        (position("option", underlying="future", dividend_yield=0.01), (), "dividend_yield"),
        (position("savings_account", rate=None), (), "exactly one"),
    ],
)
def test_a_bad_position_gives_one_error_at_its_own_field(bad, path, words):
    with pytest.raises(ValidationError) as caught:
        portfolio_of(bad)
    (error,) = caught.value.errors()
    assert error["loc"] == ("positions", 0, *path)
    assert words in error["msg"]


@pytest.mark.parametrize(
    "fields",
    [
        {"positions": []},
        {"exchange_rates": EXCHANGE_RATES},
        {"currency": "EUR", "exchange_rates": [{"series": "a", "base": "EUR", "quote": "EUR"}]},
        {
            "currency": "EUR",
            "exchange_rates": [*EXCHANGE_RATES, {"series": "a", "base": "USD", "quote": "EUR"}],
        },
        {"numeraire": {}},
        {"numeraire": {"series": ["a", "a"]}},
    ],
)
def test_a_contradictory_portfolio_is_refused(fields):
    with pytest.raises(ValidationError) as caught:
        portfolio_of(position("cash"), **fields)
    assert [error["loc"][0] for error in caught.value.errors()] == [list(fields)[-1]]


@pytest.mark.parametrize(
    ("lacking", "code", "field"),
    [
        (position("linear", asset="NONE"), "unknown_asset", "asset"),
        (position("swap", curve="NONE"), "unknown_curve", "curve"),
        (position("option", rate=None, curve="NONE"), "unknown_curve", "curve"),
        (position("savings_account", rate=None, curve="NONE"), "unknown_curve", "curve"),
        (position("savings_account", rate=None, rate_series="NONE"), "unknown_series", "rate_series"),
        (
            position("cap", volatility={"model": "black", "series": "NONE"}),
            "unknown_volatility",
            "volatility/series",
        ),
        (position("cash", currency="NONE"), "unknown_currency", "currency"),
    ],
)
def test_what_the_history_or_the_model_lacks_is_refused_by_position_and_name(lacking, code, field):
    positions, history = (position("cash"), lacking | {"id": "trade 7"}), made_up_history()
    with refused(code, f"/portfolio/positions/1/{field}", "'trade 7'.*NONE"):
        required_series(portfolio_of(*positions, currency="EUR"), history)
    with refused(code, f"/portfolio/positions/1/{field}", "'trade 7'.*NONE"):
        priced(market_window(history), *positions, currency="EUR")


def test_a_pillar_is_not_an_asset():
    with refused("series_in_curve", "/portfolio/positions/0/asset", "bond"):
        required_series(portfolio_of({"asset": "10Y", "value": 1}), made_up_history())

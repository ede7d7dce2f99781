import numpy as np
import pytest

from copula_risk import capacity
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.factor_shares import factor_shares
from tests.support.markets import (
    EXAMPLES,
    EXCHANGE_RATES,
    IN_EUROS,
    market,
    portfolio_of,
    position,
    priced,
    refused,
    shock,
)

WINDOW = market()


def explained(method, *positions, explain=None, **fields):
    request = RiskRequest(
        portfolio=portfolio_of(*positions, **fields),
        confidence=[0.95, 0.99],
        simulation={"paths": 2048},
        explain=explain or {},
    )
    return assess_risk(fit_model(WINDOW, ModelSpec(method=method)), request)


def figures(parts):
    return np.array([[(each.component_var, each.component_es) for each in part.risk] for part in parts])


@pytest.mark.parametrize("numeraire", [None, {"series": ["INDEX"], "currencies": ["JPY"]}])
@pytest.mark.parametrize("method", ["historical", "delta_normal", "delta_gamma", "riskmetrics"])
def test_factors_and_classes_add_up_to_the_total(method, numeraire):
    book = [
        position(name, currency="JPY") for name in ("linear", "savings_account", "swap", "floor", "option")
    ]
    report = explained(method, *book, numeraire=numeraire, **IN_EUROS)
    for parts in (report.explanation.factors, report.explanation.classes):
        np.testing.assert_allclose(figures(parts).sum(axis=0), [(each.var, each.es) for each in report.risk])
    classes = {each.name: each.risk_class for each in report.explanation.factors}
    expected = {
        "STOCK": "equity",
        "EURUSD": "currency",
        "USDJPY": "currency",
        "VOL": "volatility",
        "rates:1Y-2Y": "rates",
    }
    assert expected.items() <= classes.items()
    assert "OIL" not in classes


def test_a_spread_is_credit_and_a_currency_options_underlying_is_a_currency():
    option = position("option", asset="EURUSD", underlying="currency", strike=1.2, foreign_rate=0.02)
    factors = explained(
        "historical", position("zero_coupon_bond", spread_series="SHORT"), option
    ).explanation.factors
    assert {("SHORT", "credit"), ("EURUSD", "currency")} <= {(each.name, each.risk_class) for each in factors}


def test_a_stocks_factor_has_the_stocks_component():
    explanation = explained("historical", position("linear"), {"asset": "INDEX", "value": -7e4}).explanation
    assert [each.name for each in explanation.factors] == ["STOCK", "INDEX"]
    np.testing.assert_allclose(figures(explanation.factors), figures(explanation.positions))


def test_two_factors_share_what_they_do_together_evenly():
    held = priced(WINDOW, position("option", volatility={"model": "black", "series": "VOL"}))
    moves = {"STOCK": -0.1, "VOL": 0.6}
    time, stock, volatility, both = (
        held.pnl(shock(WINDOW, 5, **{name: moves[name] for name in names}))[0]
        for names in ([], ["STOCK"], ["VOL"], moves)
    )
    shares = dict(
        zip(
            [*WINDOW.names, "time"],
            factor_shares(held, shock(WINDOW, 5, **moves), np.eye(1))[:, 0],
            strict=True,
        )
    )
    assert shares["time"] == pytest.approx(time)
    assert shares["STOCK"] == pytest.approx((stock - time + both - volatility) / 2)
    assert shares["VOL"] == pytest.approx((volatility - time + both - stock) / 2)


def test_a_worst_scenario_names_what_lost_the_most_in_it():
    book = [
        position("linear", id="small"),
        {"asset": "INDEX", "value": 1e7},
        {"asset": "INDEX", "value": -1e6, "id": "hedge"},
    ]
    for scenario in explained("historical", *book).explanation.worst_scenarios:
        index = scenario.simple_returns["INDEX"]
        position_lost, factor_lost = scenario.largest_positions[0], scenario.largest_factors[0]
        assert (position_lost.name, position_lost.pnl) == ("INDEX", pytest.approx(1e7 * index))
        assert (factor_lost.name, factor_lost.pnl) == ("INDEX", pytest.approx(9e6 * index))
        assert ("small" in [each.name for each in scenario.largest_positions]) == (
            scenario.simple_returns["STOCK"] < 0
        )
        assert "hedge" not in [each.name for each in scenario.largest_positions]


def test_every_instrument_is_split():
    report = explained("historical", *map(position, EXAMPLES), currency="USD", exchange_rates=EXCHANGE_RATES)
    assert figures(report.explanation.classes).sum(axis=0)[1, 1] == pytest.approx(report.risk[1].es)


def test_too_many_options_are_not_split_by_factor(monkeypatch):
    monkeypatch.setattr(capacity, "MAX_OPTION_VALUATIONS", 19 * 2048)  # the caplets, on every path
    report = explained("delta_gamma", position("cap"))
    assert report.explanation.factors is None
    assert "not_explained" in [each.code for each in report.warnings]
    with refused("limit_exceeded", "/explain/factors"):
        explained("delta_gamma", position("cap"), explain={"factors": True})


def test_a_method_that_sees_only_the_whole_portfolio_refuses_to_split_it():
    with refused("not_explainable", "/explain/factors"):
        explained("portfolio_garch", position("linear"), explain={"factors": True})

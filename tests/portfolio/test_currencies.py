import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import required_series
from copula_risk.simulation.scenarios import Scenarios
from tests.support.markets import (
    EXCHANGE_RATES,
    IN_EUROS,
    KINDS,
    LEVELS,
    made_up_history,
    market,
    portfolio_of,
    position,
    priced,
    refused,
    shock,
)

WINDOW = market()


def test_a_foreign_stock_gains_with_its_price_and_loses_as_the_euro_rises():
    held = priced(WINDOW, {"asset": "STOCK", "quantity": 10, "currency": "USD"}, **IN_EUROS)
    assert held.value == pytest.approx(1000 / 1.25)
    assert held.pnl(shock(WINDOW, STOCK=0.1, EURUSD=0.2))[0] == pytest.approx(1100 / 1.5 - 800)


def test_either_quotation_of_a_rate_gives_the_same_pnl():
    history, results = made_up_history(), []
    per_euro = history.values[:, [history.names.index("EURUSD")]]
    for values, base, quote in ((per_euro, "EUR", "USD"), (1 / per_euro, "USD", "EUR")):
        window = market_window(History.of(["fx"], values))
        rates = [{"series": "fx", "base": base, "quote": quote}]
        held = priced(window, position("cash", currency="USD"), currency="EUR", exchange_rates=rates)
        results.append(held.pnl(Scenarios.given(window, window.changes, 1)))
    np.testing.assert_allclose(*results, atol=1e-9)
    np.testing.assert_allclose(results[0], 1e5 / 1.25 * (per_euro[:-1, 0] / per_euro[1:, 0] - 1), atol=1e-9)


@pytest.mark.parametrize(
    ("reporting", "held", "before", "after"),
    [("EUR", "JPY", 1 / 187.5, 1 / 180), ("JPY", "EUR", 187.5, 180), ("USD", "EUR", 1.25, 1.5)],
)
def test_rates_chain_to_any_reporting_currency(reporting, held, before, after):
    cash = priced(WINDOW, position("cash", currency=held), currency=reporting, exchange_rates=EXCHANGE_RATES)
    assert cash.value == pytest.approx(1e5 * before)
    assert cash.pnl(shock(WINDOW, EURUSD=0.2, USDJPY=-0.2))[0] == pytest.approx(1e5 * (after - before))


def test_a_value_is_local_and_a_weight_is_a_share_of_the_reported_value():
    sizes = [{"value": 1000}, {"weight": 0.5}, {"quantity": 10}]
    held = priced(
        WINDOW, *({"asset": "STOCK", "currency": "USD"} | size for size in sizes), value=1600, **IN_EUROS
    )
    np.testing.assert_allclose(held.position_values, 800)


def test_only_foreign_money_is_an_exposure_and_only_the_rates_in_use_are_needed():
    positions = position("cash"), position("cash", currency="USD", value=-1250)
    np.testing.assert_allclose(priced(WINDOW, *positions, **IN_EUROS).position_exposures, [0, -1000])
    assert required_series(portfolio_of(*positions, **IN_EUROS), made_up_history()) == {"EURUSD"}


@pytest.mark.parametrize(
    ("source", "rate"),
    [({"rate": -0.01}, -0.01), ({"rate_series": "SHORT"}, 0.03), ({"curve": "rates"}, 0.031)],
)
def test_a_savings_account_earns_todays_rate_and_is_converted_with_its_interest(source, rate):
    account = priced(
        WINDOW, {"type": "savings_account", "value": 1250, "currency": "USD"} | source, **IN_EUROS
    )
    pnl = account.pnl(shock(WINDOW, 126, forwards=0.01, SHORT=0.01, EURUSD=0.2))
    assert pnl[0] == pytest.approx(1250 * np.exp(rate / 2) / 1.5 - 1000)


def test_a_savings_account_does_not_earn_a_price():
    with refused("implausible_kind", "/portfolio/positions/0/rate_series"):
        priced(WINDOW, position("savings_account", rate=None, rate_series="VOL"))


def test_a_curve_named_for_a_currency_is_in_that_currency():
    window, bond = market(curve="USD"), position("zero_coupon_bond", curve="USD")
    assert priced(window, bond, **IN_EUROS).value == pytest.approx(priced(window, bond).value / 1.25)
    with refused("unknown_currency", "/portfolio/positions/0/currency", "USD"):
        priced(window, bond, currency="EUR")
    with refused("currency_required", "/portfolio/positions/1/currency", "EUR"):
        priced(window, bond, bond | {"curve": "EUR"})


@pytest.mark.parametrize(
    ("positions", "fields", "code", "pointer"),
    [
        (
            [position("linear"), position("cash", currency="USD")],
            {},
            "currency_required",
            "positions/1/currency",
        ),
        (
            [position("linear", currency="USD"), position("option")],
            IN_EUROS,
            "currency_mismatch",
            "positions/1/currency",
        ),
        (
            [position("linear", currency="USD")],
            IN_EUROS | {"numeraire": {"series": ["STOCK"]}},
            "currency_mismatch",
            "positions/0/currency",
        ),
        ([position("linear", asset="EURUSD")], IN_EUROS, "currency_mismatch", "positions/0/asset"),
        (
            [position("option", asset="EURUSD", strike=1.2)],
            IN_EUROS,
            "currency_mismatch",
            "positions/0/asset",
        ),
        (
            [position("cash")],
            {"numeraire": {"series": ["STOCK", "NONE"]}},
            "unknown_asset",
            "numeraire/series/1",
        ),
        (
            [position("cash")],
            {"numeraire": {"currencies": ["USD"]}},
            "currency_required",
            "numeraire/currencies/0",
        ),
        (
            [position("cash")],
            IN_EUROS | {"numeraire": {"currencies": ["USD", "GBP"]}},
            "unknown_currency",
            "numeraire/currencies/1",
        ),
    ],
)
def test_a_currency_left_in_doubt_is_refused(positions, fields, code, pointer):
    with refused(code, f"/portfolio/{pointer}"):
        priced(WINDOW, *positions, **fields)


def test_an_exchange_rate_must_be_a_price_unless_only_weights_need_it():
    dollars = position("cash", currency="USD")
    with refused("price_required", "/portfolio/exchange_rates/0/series", "'prices'"):
        priced(market(kinds=KINDS | {"EURUSD": "rates"}), dollars, **IN_EUROS)
    returns = market_window(History.of(["EURUSD"], WINDOW.changes[:, [2]], kind="log_returns"))
    with refused("price_required", "/portfolio/positions/0/currency", "returns"):
        priced(returns, dollars, **IN_EUROS)
    by_weight = priced(returns, position("cash", currency="USD", value=None, weight=1), **IN_EUROS)
    assert by_weight.pnl(shock(returns, EURUSD=0.25))[0] == pytest.approx(-0.2)


def test_an_exchange_rate_too_small_to_invert_is_refused():
    with refused("value_out_of_range", "/portfolio/positions/0/currency"):
        priced(market(levels=LEVELS | {"EURUSD": 1e-310}), position("swap", currency="USD"), **IN_EUROS)


def test_a_numeraire_splits_market_risk():
    numeraire = {"series": ["INDEX"], "currencies": ["USD"]}
    held = priced(WINDOW, {"asset": "STOCK", "value": 100}, numeraire=numeraire, **IN_EUROS)
    scenario, benchmark = shock(WINDOW, STOCK=0.1, INDEX=0.3, EURUSD=0.25), (1.3 + 0.8) / 2
    pnl = {name: each.pnl(scenario)[0] for name, each in held.market_risks().items()}
    assert pnl == pytest.approx(
        {"general": 100 * benchmark - 100, "specific": 110 / benchmark - 100, "total": 10}
    )


def test_measuring_in_a_currency_as_numeraire_is_reporting_in_it():
    positions, scenario = (
        [position("linear", currency="JPY"), position("cap", currency="EUR")],
        Scenarios.given(WINDOW, WINDOW.changes, 1),
    )
    in_dollars = priced(WINDOW, *positions, currency="USD", exchange_rates=EXCHANGE_RATES)
    against_dollars = priced(WINDOW, *positions, numeraire={"currencies": ["USD"]}, **IN_EUROS)
    np.testing.assert_allclose(against_dollars.pnl(scenario) * 1.25, in_dollars.pnl(scenario), atol=1e-9)


def test_a_portfolio_that_is_its_benchmark_has_only_general_risk():
    positions = [{"asset": name, "value": 50} for name in ("STOCK", "INDEX")]
    request = RiskRequest(portfolio=portfolio_of(*positions, numeraire={"series": ["STOCK", "INDEX"]}))
    report = assess_risk(fit_model(WINDOW, ModelSpec(method="historical")), request)
    assert report.risk == report.market_risk.specific
    assert report.risk[0].var == pytest.approx(0, abs=1e-12)
    assert report.market_risk.general[0].var == pytest.approx(report.market_risk.total[0].var)
    assert report.market_risk.total[0].var > 1

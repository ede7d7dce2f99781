import numpy as np
import pytest
from pydantic import ValidationError

from copula_risk.analysis.allocation.engine import allocate
from copula_risk.analysis.allocation.spec import AllocationRequest
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import history_of, index_prices
from tests.support.markets import EXCHANGE_RATES, codes, market, position, refused
from tests.support.stress import currency_model

SIMULATION = SimulationSpec(paths=2000)
CURRENCIES = ["USD", "GBP", "JPY"]
LEAST_ES = {"objective": "min_es"}
UTILITY = {"objective": "max_utility", "risk_aversion": 3}


def ask(model, **fields):
    return allocate(model, AllocationRequest(**{"simulation": SIMULATION} | fields))


def replaying(**returns):
    history = History.of(list(returns), np.column_stack(list(returns.values())), kind="simple_returns")
    return fit_model(market_window(history), ModelSpec(method="historical"))


@pytest.fixture(scope="module")
def indices():
    spec = ModelSpec(margins={"mean": "constant", "distribution": "student"}, copula={"family": "student"})
    return fit_model(market_window(history_of(index_prices()), window=1000), spec)


@pytest.mark.parametrize("short_sales", [False, True])
@pytest.mark.parametrize("aversion", [None, 0.5, 1, 5, 50])
def test_two_assets_match_a_search_over_a_grid(indices, aversion, short_sales):
    goal = LEAST_ES if aversion is None else UTILITY | {"risk_aversion": aversion}
    report = ask(indices, assets=["SP500", "NASDAQ"], short_sales=short_sales, **goal)
    logs = np.log1p(indices.scenarios(1, SIMULATION).moves.astype(np.float64))
    if aversion is not None:
        logs += [[margin.parameters["mu"]] for margin in indices.margins] - logs.mean(axis=1, keepdims=True)
    first, second = np.expm1(logs)

    def merit(weight):
        wealth = 1 + weight * first + (1 - weight) * second
        if aversion is None:
            return np.sort(wealth)[:20].mean()
        if wealth.min() <= 0:
            return -np.inf
        return np.log(wealth).mean() if aversion == 1 else (wealth ** (1 - aversion)).mean() / (1 - aversion)

    low, high = (-100, 100) if short_sales else (0, 1)
    for _ in range(5):
        grid = np.linspace(low, high, 101)
        best = int(np.argmax([merit(weight) for weight in grid]))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 100)]
    assert report.weights == pytest.approx({"SP500": grid[best], "NASDAQ": 1 - grid[best]}, abs=1e-4)


def test_the_figures_are_those_of_a_risk_request_for_the_weights():
    model, fields = currency_model(), {"horizon_days": 5, "confidence": 0.9}
    report = ask(
        model, assets=CURRENCIES, max_weight=0.4, bounds={"JPY": {"min_weight": 0.3}}, **LEAST_ES, **fields
    )
    assert max(report.weights.values()) <= 0.4
    assert report.weights["JPY"] >= 0.3
    portfolio = {"positions": [{"asset": name, "weight": each} for name, each in report.weights.items()]}
    for seed, figures in enumerate([report.risk, report.fresh_risk]):
        request = RiskRequest(portfolio=portfolio, simulation={"paths": 2000, "seed": seed}, **fields)
        assert assess_risk(model, request).risk[0].es == pytest.approx(figures[0].es)


def test_the_weights_of_highest_utility_hardly_depend_on_the_seed():
    fields = {"assets": CURRENCIES, "short_sales": True} | UTILITY
    reports = [ask(currency_model(), simulation={"paths": 8192, "seed": seed}, **fields) for seed in range(4)]
    assert np.ptp([list(report.weights.values()) for report in reports], axis=0).max() < 0.05


def test_positions_of_any_funded_type_can_be_chosen_among():
    model = fit_model(market(), ModelSpec(method="historical"))
    positions = [
        position("cash", id="cash"),
        position("fixed_coupon_bond"),
        position("option", currency="USD"),
    ]
    portfolio = {"currency": "EUR", "exchange_rates": EXCHANGE_RATES, "positions": positions}
    report = ask(model, portfolio=portfolio, **LEAST_ES)
    assert report.weights == {"cash": 1, "fixed_coupon_bond 1": 0, "option 2": 0}
    assert report.fresh_risk is None
    with refused("no_return", "/portfolio/positions/3"):
        ask(model, portfolio=portfolio | {"positions": [*positions, position("swap")]}, **LEAST_ES)


def test_a_floor_on_the_mean_binds(indices):
    fields = {"assets": ["SP500", "NASDAQ"], "short_sales": True} | LEAST_ES
    free = ask(indices, min_expected_return=-1, **fields)
    floor = free.expected_return + 1e-4
    held = ask(indices, min_expected_return=floor, **fields)
    assert held.expected_return == pytest.approx(floor)
    assert held.risk[0].es > free.risk[0].es


@pytest.mark.parametrize("goal", [LEAST_ES, UTILITY])
def test_a_free_lunch_is_refused_until_it_is_bounded(goal):
    noise = np.random.default_rng(0).normal(0, 0.01, 200)
    model, fields = replaying(good=noise + 1e-4, bad=noise), {"assets": ["good", "bad"], "short_sales": True}
    with refused("unbounded_allocation", "/short_sales", "'good'"):
        ask(model, **fields, **goal)
    assert ask(model, min_weight=-2, **fields, **goal).weights == {"good": 3, "bad": -2}


@pytest.mark.parametrize("goal", [LEAST_ES, UTILITY])
def test_bounds_that_leave_no_choice_are_met(goal):
    assert ask(currency_model(), assets=["USD"], **goal).weights == {"USD": 1}
    thirds = ask(currency_model(), assets=CURRENCIES, max_weight=1 / 3, **goal).weights
    assert thirds == pytest.approx(dict.fromkeys(CURRENCIES, 1 / 3))


def test_wealth_stays_positive_or_the_problem_is_refused():
    calm, other, wild = np.random.default_rng(0).normal(0, 0.01, (3, 200))
    wild[7], other[7] = 1.5, 1.4
    model = replaying(calm=calm, other=other, wild=wild)
    fields = {"short_sales": True, "bounds": {"wild": {"max_weight": -4}}} | UTILITY
    assert ask(model, assets=["calm", "other", "wild"], **fields).worst_return > -1
    with refused("ruin_unavoidable", "/bounds"):
        ask(model, assets=["calm", "wild"], **fields)


def test_doubts_are_voiced(indices):
    assert "means_not_estimated" in codes(ask(currency_model(), assets=CURRENCIES, **UTILITY).warnings)
    assert "thin_tail" in codes(ask(currency_model("historical"), assets=CURRENCIES, **LEAST_ES).warnings)
    positions = [{"asset": "SP500", "value": 1}, {"type": "cash", "value": 1}]
    fields = UTILITY | {"risk_aversion": 0.05, "short_sales": True}
    assert codes(ask(indices, portfolio={"positions": positions}, **fields).warnings) == ["near_ruin"]


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"max_weight": 0.3}, "infeasible_allocation", "/max_weight"),
        ({"min_weight": 0.4}, "infeasible_allocation", "/min_weight"),
        ({"bounds": {"USD": {"min_weight": 0.5, "max_weight": 0.2}}}, "infeasible_allocation", "/bounds/USD"),
        ({"min_expected_return": 0.05}, "infeasible_allocation", "/min_expected_return"),
        ({"min_weight": -0.1}, "conflicting_fields", "/min_weight"),
        ({"bounds": {"CHF": {}}}, "unknown_asset", "/bounds/CHF"),
        ({"assets": ["USD", "CHF"]}, "unknown_asset", "/assets/1"),
        ({"assets": ["USD", "USD"]}, "duplicate_asset", "/assets"),
        ({"assets": [*"abcdefghijk"], "simulation": {"paths": 2**22}}, "limit_exceeded", "/simulation/paths"),
    ],
)
def test_an_impossible_problem_is_refused_at_its_field(fields, code, pointer):
    with refused(code, pointer):
        ask(currency_model(), **{"assets": CURRENCIES} | LEAST_ES | fields)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"objective": "max_utility"}, "needs 'risk_aversion'"),
        (LEAST_ES | {"risk_aversion": 2}, "does not use 'risk_aversion'"),
        (LEAST_ES | {"confidence": [0.9, 0.99]}, "one confidence level"),
        (LEAST_ES | {"assets": None}, "either 'assets' or 'portfolio'"),
    ],
)
def test_a_malformed_problem_says_why(fields, words):
    with pytest.raises(ValidationError, match=words):
        AllocationRequest(**{"assets": CURRENCIES} | fields)

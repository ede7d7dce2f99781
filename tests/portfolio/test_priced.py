"""What must hold for every type of position, at home, abroad and under a numeraire."""

from dataclasses import replace

import numpy as np
import pytest

from copula_risk import capacity
from copula_risk.market.window import market_window
from copula_risk.portfolio import priced as priced_module
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from copula_risk.portfolio.pricing import price, required_series
from copula_risk.portfolio.spec import Portfolio
from copula_risk.portfolio.warmup import warm_up_revaluation
from copula_risk.simulation.scenarios import Scenarios
from tests.support.markets import (
    IN_EUROS,
    PILLARS,
    made_up_history,
    market,
    portfolio_of,
    position,
    priced,
    random_scenarios,
    refused,
    shock,
)

FACTORS = market()
SCENARIOS = random_scenarios(FACTORS, 3001)
SETTINGS = {
    "home": ({}, None),
    "abroad": (IN_EUROS, "JPY"),
    "numeraire": (IN_EUROS | {"numeraire": {"series": ["INDEX"], "currencies": ["JPY"]}}, "USD"),
}


@pytest.fixture(params=SETTINGS)
def book(request):
    fields, currency = SETTINGS[request.param]
    return portfolio_of(*(position(name, currency=currency) for name in INSTRUMENTS), **fields)


def stacked(chunks):
    return np.vstack([block for _, block in chunks])


def test_pnl_adds_up_over_positions_priced_together_or_apart(book):
    whole = price(book, FACTORS.snapshot)
    apart = [price(book.with_positions([each]), FACTORS.snapshot) for each in book.positions]
    each_pnl = np.array([each.pnl(SCENARIOS) for each in apart])
    np.testing.assert_allclose(whole.position_values, [each.value for each in apart], atol=1e-8)
    np.testing.assert_allclose(whole.pnl(SCENARIOS), each_pnl.sum(axis=0), atol=1e-8)
    np.testing.assert_allclose(stacked(whole.pnl_by_position(SCENARIOS)), each_pnl, atol=1e-8)
    np.testing.assert_allclose(whole.pnl_of(SCENARIOS, [2, 7]), each_pnl[[2, 7]].sum(axis=0), atol=1e-8)
    assert not whole.pnl_of(SCENARIOS, []).any()


def test_groups_come_in_chunks_of_bounded_size(book, monkeypatch):
    whole, group_of = price(book, FACTORS.snapshot), np.arange(len(book.positions)) % 6 - 1
    monkeypatch.setattr(priced_module, "_CHUNK_VALUES", 2 * SCENARIOS.paths)
    chunks = list(whole.pnl_by_group(SCENARIOS, group_of))
    assert [rows for rows, _ in chunks] == [slice(0, 2), slice(2, 4), slice(4, 5)]
    expected = [whole.pnl_of(SCENARIOS, group_of == group) for group in range(5)]
    np.testing.assert_allclose(stacked(chunks), expected, atol=1e-8)


def test_pnl_and_exposure_are_proportional_to_size(book):
    whole, short = (
        price(book.with_positions(each.scaled(k) for each in book.positions), FACTORS.snapshot)
        for k in (1, -2.5)
    )
    np.testing.assert_allclose(short.pnl(SCENARIOS), -2.5 * whole.pnl(SCENARIOS), atol=1e-7)
    np.testing.assert_allclose(short.position_exposures, -2.5 * whole.position_exposures, rtol=1e-9)


def test_no_move_and_no_time_change_nothing(book):
    np.testing.assert_allclose(
        stacked(price(book, FACTORS.snapshot).pnl_by_position(shock(FACTORS))), 0, atol=1e-8
    )


def test_single_precision_moves_are_revalued_in_double_precision(book):
    single, whole = random_scenarios(FACTORS, 100, dtype=np.float32), price(book, FACTORS.snapshot)
    double = replace(single, moves=single.moves.astype(np.float64))
    assert whole.pnl(single).dtype == np.float64
    np.testing.assert_allclose(whole.pnl(single), whole.pnl(double), atol=1e-8)


def test_derivatives_are_those_of_the_full_revaluation(book):
    whole, small = price(book, FACTORS.snapshot), random_scenarios(FACTORS, 20, days=0)
    up, down = whole.pnl(small), whole.pnl(replace(small, moves=-small.moves))
    curvature = np.einsum("fp,fg,gp->p", small.moves, whole.gamma, small.moves)
    np.testing.assert_allclose(whole.delta @ small.moves, (up - down) / 2, atol=2e-3 * up.std())
    np.testing.assert_allclose(curvature, up + down, atol=5e-3 * np.abs(up + down).max())
    assert not whole.is_linear


def test_the_required_series_are_enough_and_each_is_needed(book):
    history = made_up_history()
    series = required_series(book, history)
    assert series.isdisjoint({"OIL", "SHORT"})
    fewer = price(book, market_window(history, series).snapshot)
    assert fewer.value == price(book, FACTORS.snapshot).value
    assert fewer.delta[: -len(PILLARS)].all()
    assert fewer.warnings == ()


def test_a_portfolio_survives_json(book):
    dated = position(
        "swap", start="2024-01-15", maturity="2029-01-15", fixings={"2024-01-15": 0.03}, tags={"desk": "a"}
    )
    book = book.with_positions([*book.positions, *portfolio_of(dated).positions])
    assert Portfolio.model_validate_json(book.model_dump_json()) == book
    assert Portfolio.model_validate(book.model_dump()) == book


def test_many_options_are_revalued_in_groups():
    caps = [position("cap", strike=0.02 + i / 1000, maturity=3 + i / 7) for i in range(12)]
    expected = sum(priced(FACTORS, cap).pnl(SCENARIOS) for cap in caps)
    np.testing.assert_allclose(priced(FACTORS, *caps).pnl(SCENARIOS), expected, atol=1e-8)


def test_too_much_work_is_refused_before_it_starts():
    with refused("limit_exceeded", "/portfolio/positions", "periods"):
        priced(FACTORS, *[position("swap", maturity=100, frequency=12)] * 2000)
    caps = priced(FACTORS, *[position("cap", maturity=30)] * 20)
    with refused("limit_exceeded", "/simulation/paths", "2,380 options"):
        caps.check_size(capacity.MAX_PATHS)


def test_scenarios_of_other_factors_are_not_misread():
    with pytest.raises(ValueError, match="not of the factors"):
        priced(FACTORS, position("linear")).pnl(Scenarios(FACTORS.names[::-1], SCENARIOS.moves, 1, "given"))


def test_warming_up_compiles_every_kernel_that_a_book_needs():
    from numba.core.event import install_recorder

    warm_up_revaluation()
    with install_recorder("numba:compile") as compiled:
        whole = priced(FACTORS, *map(position, INSTRUMENTS))
        for scenarios in (SCENARIOS, shock(FACTORS), random_scenarios(FACTORS, 50, dtype=np.float32)):
            stacked(whole.pnl_by_position(scenarios))
    assert not compiled.buffer

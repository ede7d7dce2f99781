from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from copula_risk.analysis.stress.spec import StressTest
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.markets import EXAMPLES, PILLARS, codes, made_up_history, position, priced, refused
from tests.support.stress import stressed

HISTORY = made_up_history()
BOND = [position("zero_coupon_bond")]


def shocked(positions, *shocks, history=HISTORY, series=None, **fields):
    model = fit_model(market_window(history, series), ModelSpec(method="historical"))
    return stressed(model, positions, {"shocks": shocks}, history=history, **fields)


@pytest.mark.parametrize(
    ("shock", "pnl"),
    [
        ({"series": "STOCK", "simple_return": -0.2}, -200),
        ({"series": "STOCK", "simple_return": -1}, -1000),
        ({"series": "STOCK", "change": -0.2}, -2),
        ({"series": "OIL", "change": -40}, -400),
        ({"series": "OIL", "simple_return": -0.2}, -10),
        ({"series": "SHORT", "basis_points": 25}, 0.025),
    ],
)
def test_the_field_alone_says_the_unit(shock, pnl):
    positions = [{"asset": name, "quantity": 10} for name in ("STOCK", "OIL", "SHORT")]
    result = shocked(positions, shock, by_position=True)
    assert result.pnl == pytest.approx(pnl)
    assert {each.name: each.pnl for each in result.positions if each.pnl} == {shock["series"]: result.pnl}
    assert set(result.simple_returns).isdisjoint(result.changes)


@pytest.mark.parametrize(
    ("quote", "compounding"),
    [("zero", "continuous"), ("zero", "annual"), ("par", "semiannual"), ("par", "annual")],
)
@pytest.mark.parametrize("moved", [list(PILLARS), ["5Y"], ["73D", "2Y"]])
def test_a_curve_shock_equals_repricing_in_a_market_quoted_that_way(quote, compounding, moved):
    history = replace(
        HISTORY, curves={"rates": CurveSpec(quote=quote, compounding=compounding, pillars=PILLARS)}
    )
    targets = [{"curve": "rates"}] if len(moved) == len(PILLARS) else [{"series": name} for name in moved]
    positions = [position(type) for type in ("zero_coupon_bond", "fixed_coupon_bond", "cap", "swaption")]
    positions[2] |= {"start": 0.5}
    result = shocked(positions, *(each | {"basis_points": 40} for each in targets), history=history)
    after = replace(history, values=history.values + 0.004 * np.isin(history.names, moved))
    values = [priced(market_window(each), *positions).value for each in (history, after)]
    assert result.pnl == pytest.approx(values[1] - values[0], abs=1e-4)


def test_one_forward_can_be_shocked():
    result = shocked(BOND, {"series": "rates:2Y-5Y", "basis_points": 100})
    assert result.pnl == pytest.approx(1e6 * np.exp(-5 * 0.033) * np.expm1(-0.03))


def test_no_time_passes_and_a_default_is_priced():
    everything = [position(type) for type in EXAMPLES if type not in ("fx_forward", "cross_currency_swap")]
    assert shocked(everything, {"series": "STOCK", "change": 0}, horizon_days=10).pnl == pytest.approx(
        0, abs=1e-6
    )
    call = position("option")
    lost = shocked([call], {"series": "STOCK", "simple_return": -1}).pnl
    assert lost == pytest.approx(-priced(market_window(HISTORY), call).value)


def test_an_idle_shock_and_a_doubtful_one_are_named():
    shocks = {"curve": "rates", "basis_points": 9}, {"series": "STOCK", "simple_return": 20}
    result = shocked([position("linear")], *shocks, series=["STOCK"])
    assert codes(result.warnings) == ["doubtful_unit", "shock_without_effect"]
    assert result.pnl == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("shocks", "code", "pointer"),
    [
        ([{"curve": "rates", "change": 0.01}], "shock_unit", "/0/change"),
        ([{"series": "SHORT", "simple_return": 0.1}], "shock_unit", "/0/simple_return"),
        ([{"series": "STOCK", "basis_points": 5}], "shock_unit", "/0/basis_points"),
        ([{"series": "STOCK", "change": -101}], "shock_unit", "/0/change"),
        ([{"series": "STOK", "change": 1}], "unknown_series", "/0/series"),
        ([{"curve": "STOCK", "basis_points": 1}], "unknown_curve", "/0/curve"),
        ([{"series": "OIL", "change": 1}] * 2, "repeated_shock", "/1"),
        (
            [{"series": "2Y", "basis_points": 1}, {"curve": "rates", "basis_points": 1}],
            "repeated_shock",
            "/1",
        ),
        ([{"series": name, "basis_points": 1} for name in ("2Y", "rates:1Y-2Y")], "repeated_shock", ""),
        ([{"series": "rates:1Y-2Y", "basis_points": -1e9}], "non_finite_result", ""),
    ],
)
def test_what_is_unclear_is_refused_at_its_field(shocks, code, pointer):
    with refused(code, f"/tests/0/shocks{pointer}"):
        shocked(BOND, *shocks)


@pytest.mark.parametrize(
    ("test", "words"),
    [
        ({"shocks": [{"series": "A", "simple_return": -20}]}, "did you mean -0.2"),
        ({"shocks": [{"series": "A"}]}, "exactly one of 'simple_return'"),
        ({"shocks": [{"series": "A", "curve": "B", "change": 1}]}, "exactly one of 'series'"),
        ({"scale": {}, "replay": {"worst_days": 1}}, "exactly one of 'shocks'"),
        ({"replay": {"start": "2020-01-02"}}, "'start' and 'end'"),
        ({"replay": {"start": "2020-01-02", "end": "2020-01-01"}}, "before it starts"),
    ],
)
def test_a_malformed_test_says_why(test, words):
    with pytest.raises(ValidationError, match=words):
        StressTest.model_validate(test)

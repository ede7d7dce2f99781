import pytest
from pydantic import ValidationError

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import implied, pinned, price
from tests.support.markets import KINDS, LEVELS, codes, market, portfolio_of, position, priced, refused, shock

WINDOW = market()
FOLLOWING = {"model": "black", "value": 0.3, "moves_with": "VOL"}


def value(kind="option", **terms):
    return priced(WINDOW, position(kind, **terms)).value


@pytest.mark.parametrize("exercise", ["european", "american"])
@pytest.mark.parametrize(
    ("model", "level"), [({"model": "black"}, 0.08), ({"model": "black"}, 2.5), ({"model": "normal"}, 30.0)]
)
def test_a_price_implies_the_volatility_that_gives_it(exercise, model, level):
    terms = [
        {"exercise": exercise, "right": right, "strike": strike}
        for right, strike in (("put", 98), ("call", 115))
    ]
    prices = [value(volatility=model | {"value": level}, **each) / 1000 for each in terms]
    quoted = [
        position("option", volatility=model, price=p, **each) for p, each in zip(prices, terms, strict=True)
    ]
    book = portfolio_of(quoted[0], position("option", exercise=exercise), quoted[1] | {"quantity": -7})
    assert price(book, WINDOW.snapshot).position_values[[0, 2]] == pytest.approx(
        [1000 * prices[0], -7 * prices[1]]
    )
    restated = implied(book, WINDOW.snapshot)
    assert [each.volatility.value for each in restated.positions] == pytest.approx(
        [level, 0.25, level], rel=1e-5
    )
    assert type(book).model_validate_json(restated.model_dump_json()) == restated


def test_an_option_with_a_price_needs_no_volatility_and_survives_json():
    book = portfolio_of(position("option", volatility=None, price=5.0))
    assert price(book, WINDOW.snapshot).value == pytest.approx(5000)
    assert type(book).model_validate_json(book.model_dump_json()) == book


@pytest.mark.parametrize("terms", [{"volatility": None}, {"price": 5.0}, {"volatility": {"value": 0.2}}])
def test_an_option_has_one_source_of_volatility_and_names_its_model(terms):
    with pytest.raises(ValidationError):
        portfolio_of(position("option", **terms))


@pytest.mark.parametrize("quote", [15.0, 500.0])
def test_a_price_that_no_volatility_gives_is_refused(quote):
    with refused("price_out_of_range", "/portfolio/positions/0/price", "one unit"):
        value(volatility=None, price=quote, strike=80)


def test_a_price_at_the_intrinsic_value_is_taken_with_a_warning():
    held = priced(WINDOW, position("option", volatility=None, price=19.95, strike=80, rate=0.0))
    assert held.value == pytest.approx(20_000)
    assert codes(held.warnings) == ["no_time_value"]


@pytest.mark.parametrize("kind", ["option", "cap"])
@pytest.mark.parametrize(("series_kind", "move"), [("prices", 0.5), ("absolute_prices", 10.0)])
def test_a_volatility_moves_in_proportion_to_its_series(kind, series_kind, move):
    window = market(levels=LEVELS | {"VOL": 20.0}, kinds=KINDS | {"VOL": series_kind})
    held = priced(window, position(kind, volatility=FOLLOWING))
    before, after = (value(kind, volatility={"model": "black", "value": level}) for level in (0.3, 0.45))
    assert held.value == pytest.approx(before)
    assert held.pnl(shock(window, VOL=move))[0] == pytest.approx(after - before)


def test_a_pinned_option_follows_its_series_on_later_days():
    quoted = position("option", price=value(volatility=FOLLOWING) / 1000, volatility={"moves_with": "VOL"})
    moved = priced(WINDOW, quoted).pnl(shock(WINDOW, VOL=0.5))[0] + quoted["price"] * 1000
    later = price(
        pinned(portfolio_of(quoted), WINDOW.snapshot), market(levels=LEVELS | {"VOL": 0.3}).snapshot
    )
    assert [later.value, moved] == pytest.approx([value(volatility={"model": "black", "value": 0.45})] * 2)


def test_a_fixed_volatility_is_pointed_out_only_when_it_matters():
    def warnings(*positions):
        request = RiskRequest(portfolio=portfolio_of(*positions))
        return assess_risk(fit_model(WINDOW, ModelSpec(method="historical")), request).warnings

    straddle = [position("option", right=right, quantity=-1000) for right in ("call", "put")]
    (found,) = warnings(*straddle)
    assert (found.code, found.series, found.severity) == ("volatility_fixed", ("STOCK",), "warning")
    assert not warnings(*straddle, position("linear", quantity=10_000))
    assert not warnings(*(each | {"volatility": FOLLOWING} for each in straddle))


def test_a_weight_beside_amounts_needs_the_portfolios_value():
    weighted = {"asset": "INDEX", "weight": 0.5}
    (found,) = priced(WINDOW, position("linear"), weighted).warnings
    assert (found.code, found.series, found.severity) == ("weight_without_value", ("INDEX",), "warning")
    assert not priced(WINDOW, position("linear"), weighted, value=1e6).warnings
    assert not priced(WINDOW, weighted, weighted).warnings

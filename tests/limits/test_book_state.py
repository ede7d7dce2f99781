"""A check's figures against those of a risk request, and the trades that it must not let through."""

import pytest

from copula_risk.limits.spec import Proposal
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from tests.support.books import check, holding, limit, risk_of, state_of
from tests.support.data import history_of, index_prices
from tests.support.markets import IN_EUROS, codes, market, position, refused

RISK_LIMITS = [limit("var", 1e9), limit("es", 1e9)]
HELD = [holding("STOCK", 1e5, desk="a"), holding("INDEX", -4e4, desk="b")]
DESK_LIMIT = [limit("gross_exposure", 1e6, tags={"desk": "a"})]


def assert_figures(result, before, after):
    var, es = result.limits
    assert [var.before, es.before] == pytest.approx([before.var, before.es], rel=1e-10)
    assert [var.after, es.after] == pytest.approx([after.var, after.es], rel=1e-10)
    assert [var.standard_error, es.standard_error] == pytest.approx([after.var_se, after.es_se])


@pytest.mark.parametrize("horizon_days", [1, 5])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_the_figures_of_the_combined_portfolio(method, horizon_days):
    model = fit_model(market_window(history_of(index_prices().iloc[-400:])), ModelSpec(method=method))
    held, trade = [holding("SP500", 1e6)], holding("NASDAQ", -3e5)
    result = check(state_of(held, RISK_LIMITS, model, horizon_days=horizon_days), trade)
    before, after = (risk_of(each, model, horizon_days=horizon_days) for each in (held, [*held, trade]))
    assert_figures(result, before, after)


@pytest.mark.parametrize("type", INSTRUMENTS)
def test_every_instrument_gives_them_in_another_currency_and_under_a_numeraire(type):
    portfolio = IN_EUROS | {"numeraire": {"series": ["INDEX"]}}
    held, trade = [HELD[1], position("swap", side="receiver")], position(type, currency="USD")
    options = {"portfolio": portfolio, "horizon_days": 10}
    result = check(state_of(held, RISK_LIMITS, **options), trade)
    assert_figures(result, risk_of(held, **options), risk_of([*held, trade], **options))


def test_a_limit_on_tags_sees_only_the_positions_with_all_of_them():
    ours = holding("STOCK", 1e5, desk="a", region="eu")
    held = [ours, holding("OIL", 1e5, desk="a", region="us"), holding("INDEX", 1e5, desk="b", region="eu")]
    limits = [each | {"tags": ours["tags"], "confidence": 0.95} for each in RISK_LIMITS]
    trades = [holding("INDEX", 5e4, desk="a", region="eu"), holding("STOCK", 9e6, desk="b", region="eu")]
    result = check(state_of(held, limits), *trades)
    assert_figures(result, risk_of([ours], confidence=0.95), risk_of([ours, trades[0]], confidence=0.95))


@pytest.mark.parametrize("method", ["historical", "delta_normal"])
def test_an_empty_book_starts_from_zero(method):
    model, trade = fit_model(market(), ModelSpec(method=method)), holding("STOCK", 1e5)
    (var,) = check(state_of([], [limit("var", 1e9)], model), trade).limits
    assert (var.before, var.after) == (0, pytest.approx(risk_of([trade], model).var))


@pytest.mark.parametrize(
    ("trade", "gross", "net"),
    [
        (holding("STOCK", -3e4), 11e4, 3e4),
        ({"asset": "STOCK", "quantity": -2500, "id": "short"}, 19e4, -19e4),
        (holding("OIL", -1e4), 15e4, 5e4),
    ],
)
def test_exposures_net_within_an_instrument(trade, gross, net):
    limits = [limit("gross_exposure", 2e5), limit("net_exposure", 2e5)]
    first, second = check(state_of(HELD, limits), trade).limits
    assert [first.before, first.after, second.before, second.after] == pytest.approx([14e4, gross, 6e4, net])
    assert second.utilisation == pytest.approx(abs(net) / 2e5)


def test_bookings_give_the_same_bits_at_once_or_one_by_one():
    state = state_of(HELD, [*RISK_LIMITS, *DESK_LIMIT])
    trades = [holding("STOCK", 1234.5, desk="a"), position("option"), holding("OIL", -777.7, desk="a")]
    bookings = [[each] for each in Proposal(trades=trades).trades]
    one_by_one = state
    for booking in bookings:
        one_by_one = one_by_one.with_trades([booking])
    assert one_by_one.usage() == state.with_trades(bookings).usage()
    assert one_by_one.usage()[0].current == pytest.approx(risk_of([*HELD, *trades]).var, rel=1e-10)
    assert state.usage() == state_of(HELD, [*RISK_LIMITS, *DESK_LIMIT]).usage()


@pytest.mark.parametrize(
    ("trade", "code", "pointer"),
    [
        (holding("STOKC", 1, desk="a"), "unknown_asset", "/trades/1/asset"),
        (holding("STOCK", 1, desk="A"), "unknown_tag", "/trades/1/tags/desk"),
        (holding("STOCK", 1, dsk="a"), "tag_required", "/trades/1/tags"),
        (holding("STOCK", 1), "tag_required", "/trades/1/tags"),
        ({"asset": "STOCK", "weight": 0.5, "tags": {"desk": "a"}}, "value_required", "/trades/1/weight"),
        (
            position("swap", start="2013-01-02", maturity="2023-01-02", tags={"desk": "a"}),
            "position_ended",
            "/trades",
        ),
    ],
)
def test_a_trade_that_would_count_for_less_than_it_is_gets_no_decision(trade, code, pointer):
    with refused(code, pointer):
        check(state_of(HELD, DESK_LIMIT), HELD[1], trade)


def test_a_tag_may_be_declared_and_a_position_held_without_one_may_be_traded():
    state = state_of([*HELD, holding("OIL", 100)], DESK_LIMIT, tags={"desk": ["c"]})
    result = check(state, holding("STOCK", 9e9, desk="c"), {"asset": "OIL", "quantity": -20})
    assert (result.decision, result.limits[0].after) == ("accept", 1e5)
    assert "untagged_positions" in codes(state.warnings)


def test_slips_in_a_books_own_tags_are_pointed_out():
    state = state_of(HELD, [limit("gross_exposure", 1e6, tags={"desk": "A"})])
    assert {"limit_covers_nothing", "similar_tags"} <= set(codes(state.warnings))


def test_a_trade_that_forgets_the_currency_of_a_held_asset_is_refused():
    in_dollars = position("linear", currency="USD")
    state = state_of([in_dollars], RISK_LIMITS, portfolio=IN_EUROS)
    assert check(state, position("option", currency="USD")).decision == "accept"
    with refused("currency_mismatch", "/trades/1/currency"):
        check(state, position("cash"), position("option"))
    closed = state.with_trades([Proposal(trades=[in_dollars | {"quantity": -1000}]).trades])
    assert check(closed, position("option")).decision == "accept"


def test_a_trade_on_the_curve_of_a_second_currency_needs_a_reporting_one():
    window = market(curve="EUR")
    curves = {"EUR": window.curves["EUR"], "USD": window.curves["EUR"]}
    pillars = [column for column, name in enumerate(window.names) if name.startswith("EUR:")]
    columns = [*range(len(window.names)), *pillars]
    both = MarketWindow(
        names=(*window.names, *curves["USD"].forward_names("USD")),
        absolute=window.absolute[columns],
        changes=window.changes[:, columns],
        levels=window.levels[:, columns],
        dates=window.dates,
        curves=curves,
    )
    state = state_of(
        [position("swap", curve="EUR")], RISK_LIMITS, fit_model(both, ModelSpec(method="historical"))
    )
    with refused("currency_required", "/trades/0/currency"):
        check(state, position("swap", curve="USD"))


@pytest.mark.parametrize(("days_later", "stale"), [(-2, True), (-1, False), (3, False), (4, True)])
def test_a_stale_model_rejects_even_a_trade_that_lowers_risk(days_later, stale):
    state = state_of(HELD, RISK_LIMITS, max_model_age_days=3)
    result = check(state, holding("STOCK", -1e4), days_later=days_later, largest_size=True)
    assert (result.decision, codes(result.reasons)) == (
        ("reject", ["stale_model"]) if stale else ("accept", [])
    )
    assert (result.largest_size.multiple == 0) == stale


def test_the_age_of_a_model_without_dates_cannot_be_limited():
    model = fit_model(market(dated=False), ModelSpec(method="historical"))
    assert check(state_of(HELD, RISK_LIMITS, model), HELD[0]).decision == "accept"
    with refused("dates_required", "/max_model_age_days"):
        check(state_of(HELD, RISK_LIMITS, model, max_model_age_days=3), HELD[0])


def test_a_limit_too_deep_for_the_paths_is_refused():
    with refused("too_few_paths", "/simulation/paths"):
        state_of(HELD, [limit("var", 1, confidence=0.9999)])

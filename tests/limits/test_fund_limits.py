"""The limits that funds and desks have, each against the route that reports its measure."""

import pytest
from pydantic import ValidationError

from copula_risk.analysis.sensitivities.engine import compute_sensitivities
from copula_risk.analysis.stress.engine import StressRequest, run_stress_tests
from copula_risk.limits.cost import linear_work, work
from copula_risk.limits.limit_check import LimitRequest, check_limits
from copula_risk.limits.spec import Proposal
from tests.support.books import SIMULATION, book_of, check, holding, limit, made_up_model, risk_of, state_of
from tests.support.markets import TODAY, codes, portfolio_of, position, refused

HELD = [holding("STOCK", 1e5, desk="a"), holding("INDEX", -4e4, desk="b")]
TRADE = holding("STOCK", 2e4, desk="a")
REFERENCE = {"positions": [{"asset": "INDEX", "weight": 0.7}, {"asset": "STOCK", "weight": 0.3}]}
CRASH = {"shocks": [{"series": "STOCK", "simple_return": -0.2}, {"curve": "rates", "basis_points": 100}]}
TESTS = {
    "shocks": CRASH,
    "replay": {"replay": {"start": "2024-01-08", "end": "2024-02-02"}},
    "worst": {"replay": {"worst_days": 10}},
    "conditional": {"conditional_shocks": [{"series": "INDEX", "simple_return": -0.03}]},
}
ONE_OF_EACH = [
    limit("var", 0.3, unit="nav", horizon_days=5),
    limit("es", 1e4),
    limit("gross_exposure", 1e7),
    limit("net_exposure", 1e7),
    limit("relative_var", 3, reference=REFERENCE, horizon_days=5),
    limit("stress_loss", 9e4, test=CRASH),
    limit("dv01", 900),
    limit("concentration", 3e5),
]


@pytest.mark.parametrize("method", ["historical", "delta_normal"])
def test_each_limit_has_its_own_horizon(method):
    model = made_up_model(method)
    limits = [limit("var", 1e6), limit("var", 1e6, name="long", horizon_days=20)]
    effects = check(state_of(HELD, limits, model, horizon_days=2), TRADE).limits
    for effect, days in zip(effects, (2, 20), strict=True):
        assert effect.horizon_days == days
        assert effect.after == pytest.approx(risk_of([*HELD, TRADE], model, horizon_days=days).var, rel=1e-10)


@pytest.mark.parametrize(("fields", "nav"), [({"nav": 2e5}, 2e5), ({}, 6e4)])
def test_a_share_of_nav_is_of_the_nav_before_the_trade(fields, nav):
    state = state_of(HELD, [limit("var", 0.2, unit="nav")], **fields)
    (effect,) = check(state, TRADE).limits
    var = risk_of([*HELD, TRADE]).var
    assert (effect.base, effect.after, effect.utilisation) == pytest.approx((nav, var / nav, var / nav / 0.2))
    assert ("nav_from_positions" in codes(state.warnings)) == (not fields)


def test_a_book_worth_nothing_needs_its_nav():
    short = book_of([holding("STOCK", -1e5)], [limit("var", 0.2, unit="nav")])
    with refused("nav_required", "/nav"):
        check_limits(made_up_model(), LimitRequest(**dict(short), trades=[TRADE]), TODAY)
    assert check(state_of([holding("STOCK", -1e5)], short.limits), holding("STOCK", -1)).decision == "reject"


def test_twice_the_reference_fills_a_relative_limit_of_two():
    twice = [holding("INDEX", 1.4e5), holding("STOCK", 6e4)]
    state = state_of(twice, [limit("relative_var", 2.000001, reference=REFERENCE, horizon_days=20)], nav=1e5)
    (usage,) = state.usage()
    assert usage.current == pytest.approx(2, rel=1e-9)
    assert usage.base == pytest.approx(
        risk_of(REFERENCE["positions"], portfolio={"value": 1e5}, horizon_days=20).var
    )
    assert [check(state, holding("INDEX", each)).decision for each in (1000, -1000)] == ["reject", "accept"]


@pytest.mark.parametrize("kind", TESTS)
def test_a_stress_loss_is_that_of_the_stress_test(kind):
    model = made_up_model("dcc_garch" if kind == "conditional" else "historical")
    held, trades = [*HELD, position("swap")], [position("option", quantity=-3000), holding("INDEX", 3e5)]
    (effect,) = check(state_of(held, [limit("stress_loss", 1e6, test=TESTS[kind])], model), *trades).limits
    for figure, positions in ((effect.before, held), (effect.after, held + trades)):
        request = StressRequest(
            portfolio=portfolio_of(*positions), tests=[TESTS[kind]], simulation=SIMULATION
        )
        assert figure == pytest.approx(-run_stress_tests(model, request, None).results[0].pnl, rel=1e-9)


def test_dv01_is_that_of_the_sensitivities_in_either_direction():
    bond, swap = position("fixed_coupon_bond"), position("swap", notional=3e6)
    state = state_of([bond, *HELD], [limit("dv01", 600, curve="rates")])
    result = check(state, swap)
    for figure, positions in ((result.limits[0].before, [bond]), (result.limits[0].after, [bond, swap])):
        total = compute_sensitivities(portfolio_of(*positions), made_up_model().snapshot).total
        assert figure == pytest.approx(total.curves["rates"].dv01, rel=1e-9)
    assert result.limits[0].before < 0 < result.limits[0].after
    assert [each.decision for each in (result, check(state, bond), check(state, TRADE))] == [
        "reject",
        "reject",
        "accept",
    ]


def test_one_concentration_over_its_limit_lets_no_other_follow():
    state = state_of(HELD, [limit("concentration", 5e4)])
    assert (state.usage()[0].largest, state.usage()[0].current) == ("STOCK", pytest.approx(1e5))
    statuses = {
        ("INDEX", -5e3): "excess",
        ("INDEX", -2e4): "breach",  # still smaller than the largest
        ("STOCK", -1e4): "excess",
        ("STOCK", 1): "breach",
        ("STOCK", -7e4): "ok",
    }
    assert {trade: check(state, holding(*trade)).limits[0].status for trade in statuses} == statuses
    assert check(state, holding("STOCK", -7e4)).limits[0].largest == "INDEX"


def test_an_option_counts_toward_its_asset_and_a_tag_adds_assets_up():
    limits = [
        limit("concentration", 1e6),
        limit("concentration", 1e6, name="desk", by="desk"),
        limit("net_exposure", 1e6),
    ]
    state = state_of(HELD, limits)
    asset, desk, net = check(state, position("option", tags={"desk": "b"})).limits
    assert asset.after - asset.before == pytest.approx(net.after - net.before)
    assert desk.after == pytest.approx(max(1e5, abs(-4e4 + net.after - net.before)))
    with refused("tag_required", "/trades/0/tags"):
        check(state, holding("STOCK", 1))


@pytest.mark.parametrize("each", ONE_OF_EACH, ids=lambda each: each["name"])
def test_the_largest_size_is_where_the_decision_turns(each):
    state = state_of(HELD, [each], nav=1e5)
    size = check(state, TRADE, position("zero_coupon_bond", notional=1e5), largest_size=True).largest_size
    assert check(state, *size.trades).decision != "reject"
    assert check(state, *(trade.scaled(1 + 1e-6) for trade in size.trades)).decision == "reject"


def test_booked_trades_measure_as_the_same_positions_stated():
    trades = [TRADE, position("swap"), holding("OIL", 5e5)]
    booked = state_of(HELD, ONE_OF_EACH).with_trades([[each] for each in Proposal(trades=trades).trades])
    for ours, theirs in zip(booked.usage(), state_of(HELD + trades, ONE_OF_EACH).usage(), strict=True):
        assert (ours.current, ours.base, ours.largest) == pytest.approx(
            (theirs.current, theirs.base, theirs.largest)
        )


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (limit("var", 20, unit="nav"), "did you mean 0.2"),
        (limit("relative_var", 2), "needs a 'reference'"),
        (limit("relative_var", 2, reference={"positions": HELD}), "by its 'weight'"),
        (limit("relative_var", 2, reference=REFERENCE, unit="nav"), "takes no 'unit'"),
        (limit("stress_loss", 1, test={"scale": {"volatility": 2}}), "gives a VaR, not a loss"),
        (limit("stress_loss", 1, test=CRASH, horizon_days=5), "happen at once"),
        (limit("dv01", 1, by="desk"), "takes no 'by'"),
    ],
)
def test_a_limit_that_cannot_mean_what_it_says_is_refused(fields, message):
    with pytest.raises(ValidationError, match=message):
        book_of(HELD, [fields])


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        (limit("dv01", 1, curve="libor"), "unknown_curve", "curve"),
        (
            limit("relative_var", 2, reference={"positions": [{"asset": "X", "weight": 1}]}),
            "unknown_asset",
            "reference/positions/0/asset",
        ),
        (
            limit("stress_loss", 1, test={"shocks": [{"series": "X", "change": 1}]}),
            "unknown_series",
            "test/shocks/0/series",
        ),
        (
            limit("stress_loss", 1, test={"replay": {"start": "2008-09-15", "end": "2008-10-10"}}),
            "period_outside_history",
            "test/replay/start",
        ),
    ],
)
def test_what_the_model_lacks_is_refused_at_the_limit(fields, code, pointer):
    with refused(code, f"/limits/0/{pointer}"):
        state_of(HELD, [fields])


def test_the_work_of_a_check_is_known_beforehand():
    state = state_of(HELD, [limit("var", 1e6, horizon_days=20)])
    linear, option, expiring = Proposal(
        trades=[TRADE, position("option"), position("option", expiry=0.02)]
    ).trades
    assert (
        linear_work(state, [linear])
        == work(state, [linear])
        < work(state, [option])
        < work(state, [option] * 9)
    )
    assert (
        linear_work(state, [option]) == work(state, [expiring]) == work(state, [option] * 51) == float("inf")
    )

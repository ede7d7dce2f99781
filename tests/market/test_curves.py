import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from pydantic import ValidationError

from copula_risk.codec import decode, encode
from copula_risk.errors import InputError
from copula_risk.market.curves.components import curve_components
from copula_risk.market.curves.forwards import forward_rates
from copula_risk.market.curves.quotes import forward_changes
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, shared_frame
from tests.support.markets import LEVELS, codes, made_up_history, priced, refused
from tests.support.quantlib import DAY_COUNTS

PILLARS = {"3M": 0.25, "6M": 0.5, "1Y": 1, "2Y": 2, "3Y": 3, "5Y": 5, "7Y": 7, "10Y": 10, "30Y": 30}
YIELDS = np.array([5.4, 5.3, 5.0, 4.6, 4.4, 4.2, 4.25, 4.3, 4.45]) / 100


def curve_history(last=YIELDS, *, scale=1.0, spec=None, **options):
    walk = 4e-4 * np.random.default_rng(0).standard_normal((150, len(last))).cumsum(axis=0)
    curves = {"c": spec or CurveSpec(pillars=PILLARS)}
    return History.of(list(curves["c"].pillars), scale * (last + walk - walk[-1]), curves=curves, **options)


@pytest.mark.parametrize("yields", [YIELDS, YIELDS - 0.05])
@pytest.mark.parametrize(
    ("compounding", "discount"),
    [
        ("annual", lambda y, t: (1 + y) ** -t),
        ("semiannual", lambda y, t: (1 + y / 2) ** (-2 * t)),
        ("quarterly", lambda y, t: (1 + y / 4) ** (-4 * t)),
        ("continuous", lambda y, t: np.exp(-y * t)),
    ],
)
def test_zero_yields_give_their_discount_factors_and_log_linear_ones_between(compounding, discount, yields):
    factors = market_window(curve_history(yields, spec=CurveSpec(compounding=compounding, pillars=PILLARS)))
    maturities, times = np.array(list(PILLARS.values())), np.array([0.1, 0.25, 1.5, 7, 8.2, 30])
    expected = np.exp(np.interp(times, [0, *maturities], [0, *np.log(discount(yields, maturities))]))
    bonds = [{"type": "zero_coupon_bond", "curve": "c", "notional": 1, "maturity": t} for t in times.tolist()]
    np.testing.assert_allclose(priced(factors, *bonds).position_values, expected, rtol=1e-13)


@pytest.mark.parametrize("yields", [YIELDS, YIELDS - 0.05, YIELDS * 0, YIELDS[::-1] * 4])
@pytest.mark.parametrize(("compounding", "frequency"), [("annual", 1), ("semiannual", 2), ("quarterly", 4)])
def test_each_par_bond_reprices_to_par(compounding, frequency, yields):
    pillars = PILLARS | {"3Y": 3.3, "30Y": 11}
    spec = CurveSpec(quote="par", compounding=compounding, pillars=pillars)
    common = {"type": "fixed_coupon_bond", "curve": "c", "notional": 100, "frequency": frequency, "start": 0}
    bonds = [
        common | {"maturity": t, "coupon": y} for t, y in zip(pillars.values(), yields.tolist(), strict=True)
    ]
    values = priced(market_window(curve_history(yields, spec=spec)), *bonds).position_values
    np.testing.assert_allclose(values, 100, rtol=1e-13)


def test_the_bootstrap_agrees_with_quantlib_and_not_with_a_zero_reading():
    pillars, yields, today = dict(list(PILLARS.items())[1:]), YIELDS[1:], ql.Date(15, 3, 2024)
    ql.Settings.instance().evaluationDate = today
    months, day_count = [round(12 * years) for years in pillars.values()], DAY_COUNTS["30/360"]
    helpers = [
        ql.FixedRateBondHelper(
            ql.makeQuoteHandle(100),
            0,
            100,
            ql.MakeSchedule(today, today + ql.Period(n, ql.Months), ql.Period("6M")),
            [y],
            day_count,
            ql.Unadjusted,
        )
        for n, y in zip(months, yields, strict=True)
    ]
    theirs = ql.PiecewiseLogLinearDiscount(today, helpers, day_count)
    par = CurveSpec(quote="par", compounding="semiannual", pillars=pillars)
    forwards = forward_rates(yields[None], par)[0]
    expected = [theirs.discount(float(years)) for years in pillars.values()]
    np.testing.assert_allclose(np.exp(-np.cumsum(forwards * np.diff(par.knots))), expected, atol=1e-11)
    assert (
        np.abs(forwards - forward_rates(yields[None], par.model_copy(update={"quote": "zero"}))).max() > 5e-4
    )


def test_every_day_of_the_treasury_curve_bootstraps():
    spec = CurveSpec(quote="par", compounding="semiannual", pillars=dict(list(PILLARS.items())[:-1]))
    frame = shared_frame("us_treasury_par_1990_2023.csv")[spec.series].dropna()
    factors = market_window(history_of(frame, kind="rates", unit="percent", curves={"USD": spec}))
    assert factors.warnings == ()
    coupon_dates = np.arange(1, 21) / 2
    spans = np.clip(coupon_dates[:, None] - spec.knots[:-1], 0, np.diff(spec.knots))
    discounts = np.exp(-factors.levels @ spans.T)
    np.testing.assert_allclose(
        100 * (1 - discounts[:, -1]) / (discounts.sum(axis=1) / 2), frame["10Y"], rtol=1e-11
    )


def test_the_factors_are_the_forwards_in_order_of_maturity_moved_by_differences():
    spec = CurveSpec(compounding="continuous", pillars={"5Y": 5, "1Y": 1})
    factors = market_window(curve_history(np.array([0.03, -0.01]), spec=spec, scale=100, unit="percent"))
    assert factors.names == ("c:0-1Y", "c:1Y-5Y")
    assert factors.series == ("1Y", "5Y")
    assert factors.absolute.all()
    np.testing.assert_allclose(factors.levels[-1], [-0.01, 0.04])
    np.testing.assert_array_equal(factors.changes, np.diff(factors.levels, axis=0))


def test_a_model_on_a_curve_is_stored_and_rolled():
    history = made_up_history()
    earlier = market_window(
        history.through(history.dates[-6]), ["STOCK", *history.curves["rates"].pillars], 200
    )
    model = fit_model(decode(encode(earlier), MarketWindow), ModelSpec(method="historical", window=200))
    rolled = roll_model(model, history).window
    assert rolled.as_of == str(history.dates[-1])
    np.testing.assert_array_equal(rolled.levels[-1, 1:], market_window(history).levels[-1, len(LEVELS) :])


def test_a_curve_that_is_not_held_is_left_out():
    assert market_window(made_up_history(), ["STOCK"]).curves == {}


def test_yields_in_the_wrong_unit_are_refused_or_doubted():
    with refused("implausible_unit", "/history/unit", "percent"):
        market_window(curve_history(scale=100))
    near_zero = np.array([-0.005, -0.003])
    two = CurveSpec(pillars={"1Y": 1, "2Y": 2})
    assert "doubtful_unit" in codes(market_window(curve_history(near_zero, spec=two, scale=100)).warnings)
    assert codes(market_window(curve_history(unit="percent")).warnings) == ["doubtful_unit"]
    assert market_window(curve_history(near_zero, spec=two, scale=100, unit="percent")).warnings == ()


def test_yields_that_make_no_curve_are_refused_by_series_and_row():
    spec = CurveSpec(quote="par", pillars={"10Y": 10, "30Y": 30})
    with refused("invalid_curve", "/history/series/30Y", "row 1"):
        market_window(curve_history(np.array([0.01, 0.2]), spec=spec))
    with refused("implausible_kind", "/history/curves/c/pillars/3M"):
        market_window(curve_history(kind="log_returns"))


def test_a_zero_in_place_of_a_missing_yield_is_noticed():
    history = curve_history()
    history.values[70, 3] = 0
    (notice,) = market_window(history).warnings
    assert (notice.code, "'2Y'" in notice.message, "row 71" in notice.message) == ("rate_jump", True, True)


@pytest.mark.parametrize(
    "spec",
    [{"pillars": {"12M": 1, "1Y": 1}}, {"pillars": {"1Y": 1}, "quote": "par", "compounding": "continuous"}],
)
def test_a_contradictory_curve_is_refused(spec):
    with pytest.raises(ValidationError):
        CurveSpec.model_validate(spec)


def test_principal_components_agree_with_statsmodels():
    from statsmodels.multivariate.pca import PCA

    history = made_up_history()
    factors = market_window(history)
    components = curve_components(factors.sample)["rates"]
    yield_changes = np.diff(history.values[:, len(LEVELS) :], axis=0)
    for ours, changes in (
        (components.forwards, factors.changes[:, len(LEVELS) :]),
        (components.zero_yields, yield_changes),
    ):
        theirs = PCA(changes, standardize=False)
        np.testing.assert_allclose(ours.explained, theirs.eigenvals / theirs.eigenvals.sum(), rtol=1e-8)
        np.testing.assert_allclose(
            np.square(ours.deviations), theirs.eigenvals / (len(changes) - 1), rtol=1e-8
        )
        np.testing.assert_allclose(np.abs(ours.loadings), np.abs(theirs.loadings.T), atol=1e-8)
        assert min(ours.loadings[0]) > 0


def _discount_factors(unit="decimal", scale=1.0, **spec):
    years = np.array([1 / 12, 1.0, 10.0])
    yields = np.array([-0.004, 0.01, 0.03]) + 3e-4 * np.random.default_rng(0).standard_normal(
        (120, 1)
    ).cumsum(axis=0)
    curve = CurveSpec(pillars=dict(zip("ABC", years.tolist(), strict=True)), **{"quote": "discount"} | spec)
    return (
        History.of(list("ABC"), scale * np.exp(-yields * years), unit=unit, curves={"ois": curve}),
        yields,
        years,
    )


@pytest.mark.parametrize("options", [{}, {"unit": "percent"}, {"compounding": "annual"}])
def test_discount_factors_give_their_forward_rates_in_any_unit(options):
    history, yields, years = _discount_factors(**options)
    window = market_window(history)
    np.testing.assert_allclose(
        np.cumsum(window.levels * np.diff(years, prepend=0), axis=1), yields * years, atol=1e-14
    )
    assert window.warnings == ()


def test_a_basis_point_on_discount_factors_is_continuously_compounded():
    curve = market_window(_discount_factors()[0]).snapshot.curve("ois")
    np.testing.assert_allclose(forward_changes(curve.spec, curve.forwards, np.full((1, 3), 1e-4)), 1e-4)


@pytest.mark.parametrize("scale", [100, 0.03, -1])
def test_what_cannot_be_discount_factors_is_refused(scale):
    with pytest.raises(InputError, match=r"'A' of the curve 'ois' .* no discount factor"):
        market_window(_discount_factors(scale=scale)[0])


@pytest.mark.parametrize("unit", ["decimal", "percent"])
def test_discount_factors_declared_as_yields_are_noticed(unit):
    (warning,) = market_window(_discount_factors(unit, quote="zero")[0]).warnings
    assert (warning.code, warning.series) == ("doubtful_unit", ("A", "B", "C"))
    assert "'quote' to 'discount'" in warning.message

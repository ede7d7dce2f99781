import tracemalloc
from functools import cache

import numpy as np
import pytest
from scipy import stats

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from tests.support.gaussian import COVARIANCE, NAMES, gaussian_model
from tests.support.markets import EXAMPLES, IN_EUROS, codes, market, position, refused

WHOLE_PORTFOLIO_METHODS = {"portfolio_garch"}
CURRENCY_OF = dict.fromkeys(["linear", "fra", "option", "future"], "EUR") | dict.fromkeys(
    ["fx_forward", "cross_currency_swap"]
)
EVERY_INSTRUMENT = [
    position(type, tags={"desk": "odd" if place % 2 else "even"}, currency=CURRENCY_OF.get(type, "USD"))
    for place, type in enumerate(EXAMPLES)
]
CURRENCIES = [
    {"asset": "USD", "value": 600.0, "tags": {"desk": "west"}},
    {"asset": "GBP", "value": -300.0},
    {"asset": "JPY", "value": 500.0, "tags": {"desk": "west"}},
]


@cache
def market_model(method):
    return fit_model(market(), ModelSpec(method=method))


@cache
def currency_model(method):
    return fit_model(market_window(sample_history(), ["USD", "GBP", "JPY"], 500), ModelSpec(method=method))


def ask(model, positions, explain=None, paths=4096, portfolio=None, **fields):
    request = RiskRequest(
        portfolio={"positions": positions} | (portfolio or {}),
        simulation={"paths": paths},
        explain=explain,
        **fields,
    )
    return assess_risk(model, request)


def table(parts, figure, level=0):
    """Parts × (VaR, ES)."""
    return np.array(
        [[getattr(part.risk[level], f"{figure}_{name}") for name in ("var", "es")] for part in parts]
    )


def pair(report, level=0):
    return np.array([report.risk[level].var, report.risk[level].es])


def test_simulated_figures_match_the_gaussian_closed_form():
    held = np.array([3.0, -1.0, 2.0])
    positions = [{"asset": name, "quantity": size} for name, size in zip(NAMES, held, strict=True)]
    explanation = ask(gaussian_model(), positions, {}, paths=2**19).explanation
    normal = np.array([stats.norm.ppf(0.99), stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01])
    deviation, rest = np.sqrt(held @ COVARIANCE @ held), held - np.diag(held)
    alone = np.abs(held) * np.sqrt(np.diag(COVARIANCE))
    expected = {
        "component": held * (COVARIANCE @ held) / deviation,
        "stand_alone": alone,
        "incremental": deviation - np.sqrt(np.diag(rest @ COVARIANCE @ rest.T)),
    }
    for figure, values in expected.items():
        found = table(explanation.positions, figure)
        # A component averages over 4,000 or more scenarios, in which a position has a spread of up to 2.
        error = 3 * 2 / np.sqrt(4000) if figure == "component" else 0.01 * deviation
        np.testing.assert_allclose(found, np.outer(values, normal), atol=error)
    benefit = explanation.diversification[0]
    np.testing.assert_allclose([benefit.var, benefit.es], (alone.sum() - deviation) * normal, rtol=0.01)


def test_delta_normal_components_are_the_closed_form():
    model, held = currency_model("delta_normal"), np.array([600.0, -300.0, 500.0])
    parts = ask(model, CURRENCIES, {}, horizon_days=10).explanation.positions
    covariance = 10 * np.cov(model.window.changes.T)
    marginal = stats.norm.ppf(0.99) * covariance @ held / np.sqrt(held @ covariance @ held)
    np.testing.assert_allclose(table(parts, "marginal")[:, 0], marginal, rtol=1e-10)
    np.testing.assert_allclose(table(parts, "component")[:, 0], held * marginal, rtol=1e-10)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - WHOLE_PORTFOLIO_METHODS))
def test_each_figure_is_what_separate_requests_give(method):
    if method == "bekk":  # slow to fit to thirteen factors
        model, positions, fields = currency_model(method), CURRENCIES, {}
    else:
        model, positions, fields = market_model(method), EVERY_INSTRUMENT, {"portfolio": IN_EUROS}
    fields |= {"confidence": [0.975, 0.9]}
    report = ask(model, positions, {"tags": ["desk"]}, **fields)
    assert report.risk == ask(model, positions, **fields).risk
    parts, desks = report.explanation.positions, report.explanation.tags["desk"]
    for level in (0, 1):
        for split in (parts, desks):
            np.testing.assert_allclose(
                table(split, "component", level).sum(axis=0), pair(report, level), 1e-10
            )

    # Derivatives taken along a scenario differ a little from those taken factor by factor.
    close = {"rtol": 0, "atol": (1e-4 if method.startswith("delta") else 1e-9) * report.risk[0].es}
    groups = [(part, [each]) for part, each in zip(parts, positions, strict=True)]
    groups += [(desk, [p for p in positions if p.get("tags", {}).get("desk") == desk.name]) for desk in desks]
    # Alone, the first position is linear, and delta_gamma would answer for it in closed form.
    for part, members in groups[method == "delta_gamma" :]:
        rest = [each for each in positions if each not in members]
        np.testing.assert_allclose(
            table([part], "stand_alone")[0], pair(ask(model, members, **fields)), **close
        )
        without = pair(ask(model, rest, **fields))
        np.testing.assert_allclose(table([part], "incremental")[0], pair(report) - without, **close)


@pytest.mark.parametrize("method", ["historical", "delta_normal", "delta_gamma", "riskmetrics"])
def test_a_component_of_es_is_the_slope_in_the_positions_size(method):
    model = market_model(method)
    report = ask(model, EVERY_INSTRUMENT, {"components_only": True}, portfolio=IN_EUROS)
    positions = RiskRequest(portfolio={"positions": EVERY_INSTRUMENT}).portfolio.positions
    for place, part in enumerate(report.explanation.positions):
        grown = [each.scaled(1 + 1e-5 * (other == place)) for other, each in enumerate(positions)]
        slope = (ask(model, grown, portfolio=IN_EUROS).risk[0].es - report.risk[0].es) / 1e-5
        assert part.risk[0].component_es == pytest.approx(slope, abs=1e-4 * report.risk[0].es)
        assert part.risk[0].stand_alone_var is None
    assert report.explanation.diversification is None


def test_under_a_numeraire_the_specific_risk_is_explained():
    fields = {"portfolio": IN_EUROS | {"numeraire": {"series": ["INDEX"]}}, "horizon_days": 5}
    report = ask(market_model("copula"), EVERY_INSTRUMENT, {}, **fields)
    assert report.market_risk == ask(market_model("copula"), EVERY_INSTRUMENT, **fields).market_risk
    assert report.risk == report.market_risk.specific != report.market_risk.total
    np.testing.assert_allclose(table(report.explanation.positions, "component").sum(axis=0), pair(report))


def test_an_empty_position_has_the_marginal_of_a_small_one_and_home_cash_has_none():
    def marginals(size):
        positions = [*CURRENCIES[:2], {"asset": "JPY", "quantity": size}, {"type": "cash", "value": 9.0}]
        return table(ask(currency_model("copula"), positions, {}).explanation.positions, "marginal")

    assert marginals(0.0)[2] == pytest.approx(marginals(1e-6)[2], rel=1e-6)
    assert marginals(0.0)[3].tolist() == [None, None]


def test_tags_keep_the_untagged_and_an_unknown_one_is_refused():
    model = currency_model("historical")
    explanation = ask(model, CURRENCIES, {"tags": ["desk"], "positions": False}).explanation
    assert explanation.positions is None
    desks = [(each.name, each.positions, each.value) for each in explanation.tags["desk"]]
    assert desks == [("west", 2, 1100), (None, 1, -300)]
    assert explanation.tag_diversification["desk"][0].es > 0
    with refused("unknown_tag", "/explain/tags/0", "'desk'"):
        ask(model, CURRENCIES, {"tags": ["sector"]})


@pytest.mark.parametrize("method", ["copula", "delta_normal", "riskmetrics"])
def test_a_book_without_risk_is_explained_without_nan(method):
    report = ask(currency_model(method), [{"asset": "USD", "value": v} for v in (5.0, -5.0)], {})
    assert np.isfinite(table(report.explanation.positions, "component")).all()
    assert table(report.explanation.positions, "component").sum() == pytest.approx(0, abs=1e-12)
    assert sum(report.explanation.histogram.probabilities) == pytest.approx(1)


@pytest.mark.parametrize("method", ["copula", "historical", "delta_normal", "portfolio_garch"])
def test_the_histogram_holds_all_the_probability_and_puts_var_in_its_place(method):
    report = ask(
        currency_model(method), CURRENCIES, {"histogram_bins": 200}, confidence=[0.95, 0.9997], paths=40_000
    )
    histogram = report.explanation.histogram
    shares = histogram.below + np.cumsum([0, *histogram.probabilities])
    assert shares[-1] + histogram.above == pytest.approx(1)
    assert np.interp(-report.risk[0].var, histogram.edges, shares) == pytest.approx(0.05, abs=0.003)
    assert histogram.edges[0] <= -report.risk[1].es


def test_the_worst_past_days_carry_their_dates():
    model = fit_model(market_window(sample_history(), ["GBP"]), ModelSpec(method="historical"))
    pounds = [{"asset": "GBP", "value": 1.0}]
    worst, second = ask(model, pounds, {"worst_scenarios": 2}).explanation.worst_scenarios
    assert (worst.start, worst.end) == ("2016-06-24", "2016-06-24")  # the Brexit vote
    assert worst.pnl == pytest.approx(0.76595 / 0.8075 - 1) == worst.simple_returns["GBP"]
    assert worst.pnl < second.pnl
    two_days = ask(model, pounds, {}, horizon_days=2).explanation.worst_scenarios[0]
    assert (two_days.start, two_days.end) == ("2016-06-24", "2016-06-27")


@pytest.mark.parametrize(
    ("method", "days", "field", "value"),
    [
        ("portfolio_garch", 1, "positions", True),
        ("riskmetrics", 2, "tags", ["desk"]),
        ("delta_normal", 1, "worst_scenarios", 5),
    ],
)
def test_what_a_method_lacks_is_refused_by_name_or_left_out_with_a_notice(method, days, field, value):
    with refused("not_explainable", f"/explain/{field}", method):
        ask(currency_model(method), CURRENCIES, {field: value}, horizon_days=days)
    report = ask(currency_model(method), CURRENCIES, {}, horizon_days=days)
    assert not getattr(report.explanation, field)
    assert "not_explained" in codes(report.warnings)


def test_many_positions_take_bounded_memory():
    positions = [{"asset": NAMES[place % 3], "quantity": place + 1.0} for place in range(400)]
    request, model = RiskRequest(portfolio={"positions": positions}, explain={}), gaussian_model()
    tracemalloc.start()
    assess_risk(model, request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6  # positions × paths would take 210 MB


def test_the_largest_book_adds_up_and_too_many_figures_are_refused():
    model = gaussian_model()
    positions = [{"asset": NAMES[place % 3], "quantity": place + 1.0} for place in range(20_000)]
    report = ask(model, positions, {"components_only": True})
    np.testing.assert_allclose(table(report.explanation.positions, "component").sum(axis=0), pair(report))
    with refused("limit_exceeded", "/explain/components_only"):
        ask(model, positions, {}, paths=2**18)
    with refused("limit_exceeded", "/explain"):
        ask(model, positions, {}, confidence=np.linspace(0.9, 0.99, 11).tolist())

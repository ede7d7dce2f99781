"""Series on which a likelihood misleads. The risk must still be sensible."""

from dataclasses import replace

import numpy as np
import pytest

from copula_risk.errors import InputError
from copula_risk.margins.estimation import arch_fit, garch_fit
from copula_risk.margins.estimation.fitting import fit_margin
from copula_risk.margins.spec import MarginSpec
from copula_risk.methods.fitting import fit_model
from tests.support.data import shared_frame
from tests.support.margins import factors_of, fitted_sp500, index_returns, model_of, next_quantile
from tests.support.warning_codes import codes

SPECS = [
    MarginSpec(mean=mean, volatility=volatility, distribution=distribution)
    for mean, volatility, distribution in [
        ("constant", "gjr", "student"),
        ("zero", "gjr", "evt"),
        ("ar1", "garch", "empirical"),
        ("constant", "garch", "ihs"),
        ("zero", "ewma", "skew_student"),
        ("zero", "moving_average", "evt"),
    ]
]
every_spec = pytest.mark.parametrize("spec", SPECS, ids=lambda spec: f"{spec.volatility}-{spec.distribution}")
NOISE = 0.01 * np.random.default_rng(0).standard_normal(500)
NORMAL_VAR = 0.0233


def var_of(fit):
    """Half the width of the next day's central 98%."""
    return np.ptp(next_quantile(fit.margin, [0.01, 0.99])) / 2


def currency_returns(name, end, days):
    return np.log(shared_frame("ecb_fx_reference.csv")[name][:end].dropna()).diff().to_numpy()[-days:]


@every_spec
@pytest.mark.parametrize("change", [0.0, 1e-4])
def test_a_series_that_does_not_vary_is_riskless(spec, change):
    fit = fit_margin("cash", np.full(500, change), spec)
    assert (fit.margin.status, codes(fit)) == ("riskless", ["riskless_series"])
    assert next_quantile(fit.margin, 0.01) == pytest.approx(change)


def test_a_riskless_series_leaves_the_others_as_they_were():
    returns = index_returns(500)
    alone, beside = model_of(returns), model_of(np.c_[returns, np.zeros(500)])
    assert [each.parameters for each in beside.margins[:2]] == [each.parameters for each in alone.margins]
    assert beside.dependence.log_likelihood == alone.dependence.log_likelihood


@every_spec
def test_most_days_unchanged(spec):
    changes = NOISE * (np.random.default_rng(1).random(500) > 0.6)
    fit = fit_margin("stale", changes, spec)
    assert var_of(fit) == pytest.approx(0.0196, rel=0.5)  # the mixture's true quantile
    if spec.distribution != "empirical":
        assert (fit.margin.status, codes(fit)) == ("fallback", ["margin_fallback"])
        assert "'stale' collapsed" in fit.warnings[0].message


@every_spec
def test_a_peg_that_broke_a_while_ago(spec):
    fit = fit_margin("peg", np.r_[np.zeros(400), NOISE[:100]], spec)
    assert 0.6 * NORMAL_VAR < var_of(fit) < 2 * NORMAL_VAR


@every_spec
def test_one_day_of_fifty_deviations_long_ago(spec):
    changes = NOISE.copy()
    changes[150] = -0.5
    assert 0.6 * NORMAL_VAR < var_of(fit_margin("jump", changes, spec)) < 2 * NORMAL_VAR


@every_spec
@pytest.mark.parametrize(
    "changes",
    [
        np.r_[np.zeros(199), 0.01],
        np.r_[0.01, np.zeros(199)],
        np.tile([0.01, -0.01], 100),
        1e-4 + 1e-10 * NOISE[:200],
        np.linspace(0, 0.01, 200),
        1e15 * NOISE[:100],
    ],
    ids=["last", "first", "alternating", "steady", "trend", "huge"],
)
def test_degenerate_series_stay_within_reach_of_their_changes(spec, changes):
    fit = fit_margin("odd", changes, spec)
    assert np.isfinite(fit.margin.innovation.scores(fit.residuals)).all()
    assert 0 <= var_of(fit) < 4 * np.abs(changes).max()


def test_a_normal_fit_stands_as_asked_but_warns_of_a_dominant_day():
    fit = fit_margin("jump", np.r_[NOISE, -0.5], MarginSpec(distribution="normal"))
    assert (fit.margin.status, codes(fit)) == ("converged", ["jump_dominates_fit"])


@every_spec
@pytest.mark.parametrize("days", [250, 750])
@pytest.mark.parametrize(
    ("end", "low", "high"),
    [
        ("2015-01-14", 0.0002, 0.005),  # at the floor
        ("2015-01-15", 0.02, 0.5),  # it goes, with a move of 16%; the next fortnight has 1 or 2% a day
        ("2015-01-22", 0.02, 0.3),
        ("2016-06-01", 0.003, 0.015),  # calm again
    ],
)
def test_the_swiss_franc_around_january_2015(spec, days, end, low, high):
    margin = fit_margin("CHF", currency_returns("CHF", end, days), spec).margin
    assert low < -next_quantile(margin, 0.01) < high
    assert low < next_quantile(margin, 0.99) < high


@every_spec
@pytest.mark.parametrize(("name", "end"), [("DKK", "2019"), ("BGN", "2009"), ("LTL", "2006")])
def test_a_pegged_currency_has_little_risk(spec, name, end):
    changes = currency_returns(name, end, 500)
    assert var_of(fit_margin(name, changes, spec)) <= np.abs(changes).max() < 0.003


@pytest.mark.parametrize("spec", SPECS[:3], ids=lambda spec: spec.distribution)
def test_treasury_bills_near_zero_are_covered_out_of_sample(spec):
    changes = (
        shared_frame("us_treasury_par_1990_2023.csv")["3M"]["2009":"2017"].dropna().diff().to_numpy()[1:]
        / 100
    )
    assert (changes == 0).mean() > 0.3
    beyond = []
    for end in range(500, len(changes), 50):
        margin = fit_margin("3M", changes[end - 500 : end], spec).margin
        beyond.extend(np.abs(margin.innovation.scores(margin.advanced(changes[end : end + 50])[1])) > 1.96)
    assert 0.035 < np.mean(beyond) < 0.075


def test_egarch_on_the_day_of_the_franc_jump_gives_way_to_garch():
    fit = fit_margin("CHF", currency_returns("CHF", "2015-01-15", 1000), MarginSpec(volatility="egarch"))
    assert (fit.margin.spec.volatility, codes(fit)) == ("garch", ["margin_fallback"])
    assert 0.02 < var_of(fit) < 0.5


def test_a_roll_asks_for_a_refit_when_a_jump_derails_egarch():
    changes = np.r_[index_returns(500)[:, 0], -0.02, -0.5]
    model = model_of(changes[:500], margins={"volatility": "egarch"})
    model = model.advanced(factors_of(changes[:501]), 1)
    with pytest.raises(InputError, match="'a' has jumped") as refusal:
        model.advanced(factors_of(changes), 1)
    assert refusal.value.code == "refit_required"
    assert fit_model(factors_of(changes), model.spec).margins[0].forecast[1] < 1.5


def test_arch_takes_over_when_the_compiled_fitter_fails(monkeypatch):
    expected, compiled, peer, consulted = (
        fitted_sp500().margin,
        garch_fit.fit_garch,
        arch_fit.fit_with_arch,
        [],
    )

    def stuck(*arguments, **options):
        return replace(compiled(*arguments, **options), converged=False, parameters={"omega": 50.0})

    monkeypatch.setattr(garch_fit, "fit_garch", stuck)
    monkeypatch.setattr(
        arch_fit, "fit_with_arch", lambda *given: consulted.append(peer(*given)) or consulted[0]
    )
    fit = fit_margin("SP500", index_returns()[:, 0], MarginSpec())
    assert (fit.margin.status, codes(fit)) == ("converged", ["fitter_fallback"])
    assert consulted[0]["beta"] == pytest.approx(expected.parameters["beta"], abs=0.01)
    assert fit.margin.log_likelihood == pytest.approx(expected.log_likelihood, abs=1e-3)


def test_nearly_cancelling_arma_roots_are_flagged():
    fit = fitted_sp500(500, mean="arma11", volatility="ewma", distribution="skew_student")
    assert codes(fit) == ["arma_roots_cancel"]


@pytest.mark.parametrize("volatility", ["ewma", "egarch", "aparch"])
def test_standardising_the_residuals_moves_no_quantile_of_the_changes(volatility):
    plain, own = (
        fitted_sp500(500, volatility=volatility, distribution=distribution)
        for distribution in ("normal", "empirical")
    )
    later = index_returns(30)[:, 1]
    mean, deviation = plain.margin.advanced(later)[0].forecast
    moved = own.margin.advanced(later)[0]
    assert moved.forecast == pytest.approx((mean, deviation * own.margin.volatility_scale))
    expected = mean + deviation * (
        np.quantile(plain.residuals, 0.05, method="weibull") - plain.residuals.mean()
    )
    assert next_quantile(moved, 0.05) == pytest.approx(expected, rel=5e-3)

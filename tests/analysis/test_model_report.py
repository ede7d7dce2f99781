import json

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from pydantic import TypeAdapter
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from copula_risk import capacity, codec
from copula_risk.analysis.evidence import DIAGNOSTICS
from copula_risk.analysis.model_report import ModelReport, ReportRequest, report_model
from copula_risk.copulas.registry import FAMILIES
from copula_risk.errors import InputError
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.window import market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, index_prices, shared_frame
from tests.support.margins import STUDENT_MODEL, factors_of, index_returns, model_of

RETURNS = index_returns()
EVERYTHING = ReportRequest(diagnostics=tuple(DIAGNOSTICS))


def as_json(report):
    def refuse(constant):
        raise AssertionError(constant)

    plain = TypeAdapter(ModelReport).dump_python(report, warnings="error")
    return json.loads(json.dumps(plain), parse_constant=refuse)


@pytest.fixture(scope="module")
def model():
    return model_of(RETURNS, margins={"mean": "ar1", "volatility": "garch", "distribution": "student"})


@pytest.fixture(scope="module")
def report(model):
    return report_model(model, EVERYTHING)


@pytest.fixture(scope="module")
def residuals(model):
    return [
        margin.filtered(changes).residuals for margin, changes in zip(model.margins, RETURNS.T, strict=True)
    ]


def test_the_plain_report_has_the_agreed_names_and_no_diagnostics(model):
    answer = as_json(report_model(model))
    margin = answer["margins"]["a"]
    assert (
        [*margin["parameters"]]
        == [*margin["standard_errors"]]
        == ["mu", "phi", "omega", "alpha", "beta", "nu"]
    )
    assert (answer["copula"]["family"], [*answer["copula"]["parameters"]]) == (
        "student",
        ["correlation", "nu"],
    )
    assert set(answer["diagnostics"].values()) == {None}
    assert answer["warnings"] == []


def test_information_criteria_count_every_parameter(report):
    margin, parts = report.margins["a"], [*report.margins.values(), report.copula]
    assert margin.aic == pytest.approx(2 * 6 - 2 * margin.log_likelihood)
    assert report.log_likelihood == pytest.approx(sum(part.log_likelihood for part in parts))
    assert report.bic == pytest.approx(14 * np.log(1000) - 2 * report.log_likelihood)


@pytest.mark.parametrize("spec", [{"estimation": "cml"}, {"margins": {"distribution": "evt"}}])
def test_there_is_no_joint_likelihood_of_a_semiparametric_fit(spec):
    assert report_model(model_of(RETURNS, **spec)).log_likelihood is None


def test_an_evt_margin_reports_all_that_its_forecast_needs():
    margin = report_model(model_of(RETURNS, margins={"distribution": "evt"})).margins["a"]
    names = "mu", "omega", "alpha", "gamma", "beta"
    peer = arch_model(RETURNS[:, 0], o=1, rescale=False).fix([margin.parameters[name] for name in names])
    expected = margin.parameters["volatility_scale"] * peer.forecast().variance.iloc[-1, 0] ** 0.5
    assert margin.forecast.volatility == pytest.approx(expected)
    assert margin.quasi_likelihood
    assert margin.parameters["lower_threshold"] < 0 < margin.standard_errors["lower_scale"]


def test_descriptive_statistics_match_scipy(report):
    found, peer = report.diagnostics.descriptive_statistics["b"], stats.describe(RETURNS[:, 1])
    assert (found.mean, found.standard_deviation**2, found.skewness, found.excess_kurtosis) == pytest.approx(
        peer[2:]
    )
    assert (found.minimum, found.maximum) == peer.minmax
    assert (found.jarque_bera.statistic, found.jarque_bera.p_value) == pytest.approx(
        stats.jarque_bera(RETURNS[:, 1])
    )


def test_ljung_box_matches_statsmodels(report, residuals):
    found = report.diagnostics.ljung_box["a"]
    for test, values, spent in (
        (found.residuals, residuals[0], 1),
        (found.squared_residuals, residuals[0] ** 2, 0),
    ):
        assert (test.statistic, test.p_value) == pytest.approx(
            tuple(acorr_ljungbox(values, [10], model_df=spent).iloc[0])
        )


def test_kolmogorov_smirnov_and_qq_points_match_scipy(report, residuals):
    nu = report.margins["a"].parameters["nu"]
    law = stats.t(nu, scale=(1 - 2 / nu) ** 0.5)
    found, peer = report.diagnostics.kolmogorov_smirnov["a"], stats.kstest(residuals[0], law.cdf)
    assert (found.statistic, found.p_value) == pytest.approx((peer.statistic, peer.pvalue), rel=1e-3)
    points = report.diagnostics.qq_points["a"]
    ranks = np.searchsorted(np.sort(residuals[0]), points.observed) + 1
    assert (ranks[0], ranks[-1], len(ranks)) == (1, 1000, 200)
    np.testing.assert_allclose(points.theoretical, law.ppf(ranks / 1001), atol=1e-4)


def test_rank_correlations_match_pandas(report, residuals):
    found, frame = report.diagnostics.rank_correlations, pd.DataFrame(np.transpose(residuals))
    np.testing.assert_allclose(found.kendall, frame.corr("kendall"))
    np.testing.assert_allclose(found.spearman, frame.corr("spearman"))


def test_the_copulas_tails_errors_and_sample(report):
    rho, nu = report.copula.parameters["correlation"][0][1], report.copula.parameters["nu"]
    expected = 2 * stats.t.cdf(-np.sqrt((nu + 1) * (1 - rho) / (1 + rho)), nu + 1)
    assert report.diagnostics.tail_dependence.lower[0][1] == pytest.approx(expected)
    assert report.copula.standard_errors["correlation"][0][1] == pytest.approx(
        (1 - rho**2) / 1000**0.5, rel=0.4
    )
    for sample in (report.diagnostics.copula_sample.observed, report.diagnostics.copula_sample.simulated):
        assert np.corrcoef(sample["a"], sample["b"])[0, 1] == pytest.approx(rho, abs=0.02)


def test_a_rolled_model_extends_its_path_and_keeps_its_fit():
    prices = index_prices()[:600]
    first = fit_model(market_window(history_of(prices[:500]), window=400), ModelSpec(**STUDENT_MODEL))
    before, after = (
        report_model(each, EVERYTHING) for each in (first, roll_model(first, history_of(prices)))
    )
    assert (after.days, after.fitted_days, after.bic, after.copula) == (500, 400, before.bic, before.copula)
    path = after.diagnostics.volatility_path
    assert path.dates[-1] == after.as_of == str(prices.index[-1].date())
    assert path.series["SP500"].volatility[400] == pytest.approx(before.margins["SP500"].forecast.volatility)


def test_diagnostics_follow_the_series_asked_for_past_a_riskless_one():
    returns = np.c_[np.zeros(1000), RETURNS, RETURNS[::-1, 0]]
    model = model_of(returns)
    whole = report_model(model, EVERYTHING).diagnostics
    part = report_model(
        model, EVERYTHING.model_copy(update={"diagnostic_series": ("d", "a", "c")})
    ).diagnostics
    assert whole.tail_dependence.series == ("b", "c", "d")
    assert part.tail_dependence.series == part.rank_correlations.series == ("d", "c")
    assert part.tail_dependence.upper[0][1] == whole.tail_dependence.upper[2][1]
    assert part.copula_sample.simulated["d"] == whole.copula_sample.simulated["d"]
    assert part.descriptive_statistics["a"].skewness is None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("columns", [[0], [2], [0, 1, 2]], ids=["one", "riskless", "three"])
def test_every_method_reports_finite_json_and_names_what_it_lacks(method, columns):
    returns = np.c_[RETURNS[-250:], np.zeros(250)][:, columns]
    model = fit_model(factors_of(returns), ModelSpec(method=method))
    answer = as_json(report_model(model, EVERYTHING))
    assert as_json(report_model(codec.decode(codec.encode(model), FittedModel), EVERYTHING)) == answer
    assert len(answer["diagnostics"]["descriptive_statistics"]) == len(columns)
    assert answer["warnings"][-1]["code"] == "diagnostic_unavailable"
    for name, found in answer["diagnostics"].items():
        assert (found is None) == (name in answer["warnings"][-1]["message"])


@pytest.mark.parametrize("family", FAMILIES)
def test_every_copula_reports_finite_json(family):
    answer = as_json(
        report_model(model_of(RETURNS[-250:], copula={"family": family, "dynamics": "static"}), EVERYTHING)
    )
    assert answer["copula"]["family"] == family
    assert len(answer["diagnostics"]["copula_sample"]["simulated"]["b"]) == 250


def test_a_curve_has_principal_components():
    yields = shared_frame("ecb_aaa_spot_2004_2025.csv").iloc[-300:, -3:]
    curve = {
        "quote": "zero",
        "compounding": "continuous",
        "pillars": dict(zip(yields, (10, 20, 30), strict=True)),
    }
    history = history_of(yields, kind="rates", unit="percent", curves={"EUR": CurveSpec(**curve)})
    report = report_model(fit_model(market_window(history), ModelSpec()), EVERYTHING)
    assert [*as_json(report)["diagnostics"]["principal_components"]] == ["EUR"]


def test_unknown_series_and_oversized_diagnostics_are_refused(model, monkeypatch):
    with pytest.raises(InputError, match="no series 'z'"):
        report_model(model, ReportRequest(diagnostic_series=("z",)))
    monkeypatch.setattr(capacity, "MAX_VOLATILITY_PATH_CELLS", 1000)
    with pytest.raises(InputError, match="diagnostic_series"):
        report_model(model, ReportRequest(diagnostics=("volatility_path",)))
    assert report_model(model, ReportRequest(diagnostics=("volatility_path",), diagnostic_series=("a",)))

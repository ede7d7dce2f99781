import numpy as np
import pytest
from arch import arch_model
from scipy import stats

from copula_risk import capacity, codec
from copula_risk.analysis.model_report import report_model
from copula_risk.copulas.registry import FAMILIES
from copula_risk.errors import InputError
from copula_risk.methods.base import FittedModel
from tests.support.margins import index_returns, model_of

RETURNS = index_returns(400)
GARCH = {"mean": "constant", "volatility": "garch", "distribution": "student"}


def jointly(returns=RETURNS, margins=GARCH, **copula):
    return model_of(returns, margins=margins, copula=copula or {"family": "student"}, estimation="full_ml")


def peer_likelihood(values):
    """GARCH-t margins and a Student copula, from arch and SciPy alone."""
    total, variates, (correlation, nu) = 0.0, [], values[10:]
    for changes, (mu, *garch, own_nu) in zip(RETURNS.T, values[:10].reshape(2, 5), strict=True):
        shocks, variances = changes - mu, np.empty(len(changes))
        process = arch_model(changes, rescale=False).volatility
        process.compute_variance(
            np.array(garch), shocks, variances, np.mean(shocks**2), process.variance_bounds(shocks)
        )
        law = stats.t(own_nu, scale=np.sqrt(variances * (1 - 2 / own_nu)))
        variates.append(stats.t.ppf(law.cdf(shocks), nu))
        total += law.logpdf(shocks).sum() - stats.t.logpdf(variates[-1], nu).sum()
    return (
        total
        + stats.multivariate_t(shape=[[1, correlation], [correlation, 1]], df=nu)
        .logpdf(np.transpose(variates))
        .sum()
    )


def test_it_is_the_peak_of_an_independently_written_likelihood():
    model = jointly()
    copula = model.dependence.copula
    values = np.array(
        [
            *(v for each in model.margins for v in each.parameters.values()),
            copula.correlation[0, 1],
            copula.nu,
        ]
    )
    peak = peer_likelihood(values)
    assert report_model(model).log_likelihood == pytest.approx(peak, abs=0.01)
    assert peak > report_model(model_of(RETURNS, margins=GARCH)).log_likelihood + 1
    for step in np.diag(0.005 * values):
        assert max(peer_likelihood(values + step), peer_likelihood(values - step)) < peak + 1e-3


def test_seemingly_unrelated_regressions_match_their_closed_form():
    """With a drift in one series only, the other's mean error informs it: the joint fit must differ."""
    margins = {
        "mean": "constant",
        "volatility": "constant",
        "distribution": "normal",
        "overrides": {"b": {"mean": "zero"}},
    }
    first = jointly(margins=margins, family="gaussian").margins[0]
    regression = stats.linregress(RETURNS[:, 1], RETURNS[:, 0])
    assert first.parameters["mu"] == pytest.approx(
        regression.intercept, abs=1e-2 * regression.intercept_stderr
    )
    assert first.standard_errors["mu"] == pytest.approx(regression.intercept_stderr, rel=0.01)


@pytest.mark.parametrize("family", [name for name, each in FAMILIES.items() if each.offers_full_ml()])
def test_every_family_on_offer_gains_on_its_two_step_fit(family):
    margins = {"mean": "zero", "volatility": "constant", "distribution": "student"}
    copula = {"family": family, "dynamics": "static"}
    joint, in_steps = jointly(margins=margins, **copula), model_of(RETURNS, margins=margins, copula=copula)
    assert "full_ml_fallback" not in [notice.code for notice in joint.warnings]
    gain = report_model(joint).log_likelihood - report_model(in_steps).log_likelihood
    assert gain == pytest.approx(0, abs=1e-3) if family == "independence" else gain > 0.01
    assert report_model(codec.decode(codec.encode(joint), FittedModel)) == report_model(joint)


def test_fixed_parameters_riskless_series_and_fallen_back_margins_stay_as_they_are():
    stale = RETURNS[::-1, 0] * (np.arange(len(RETURNS)) % 3 == 0)
    returns, copula = (
        np.c_[np.zeros(len(RETURNS)), stale, RETURNS],
        {"family": "student", "parameters": {"nu": 6.0}},
    )
    joint, in_steps = jointly(returns, **copula), model_of(returns, margins=GARCH, copula=copula)
    assert [each.status for each in joint.margins] == ["riskless", "fallback", "converged", "converged"]
    unmoved = [a.parameters == b.parameters for a, b in zip(joint.margins, in_steps.margins, strict=True)]
    assert unmoved == [True, True, False, False]
    assert joint.dependence.copula.nu == 6


def test_a_failed_joint_fit_keeps_the_two_step_estimates_and_says_so(monkeypatch):
    monkeypatch.setattr(
        "copula_risk.methods.full_likelihood.maximise_constrained", lambda _, start: (start, False)
    )
    model = jointly()
    assert model.warnings[-1].code == "full_ml_fallback"
    assert model.margins[0].parameters == model_of(RETURNS, margins=GARCH).margins[0].parameters


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"margins": {"distribution": "evt"}}, "'evt' innovations have no likelihood"),
        ({"margins": GARCH | {"overrides": {"b": {"distribution": "empirical"}}}}, "'empirical' innovations"),
        ({"family": "student", "dynamics": "dcc"}, "dynamic copula"),
        ({"family": "frechet_upper"}, "frechet_upper copula"),
        ({"returns": np.tile(RETURNS, 6)}, f"up to {capacity.MAX_FULL_ML_SERIES} series"),
        ({"returns": np.tile(RETURNS, 2), "family": "vine"}, "up to 3 series"),
        ({"returns": np.tile(RETURNS, 2)}, "repeats others"),
    ],
)
def test_a_refusal_gives_its_reason_and_the_alternatives(options, reason):
    with pytest.raises(InputError, match=f"{reason}.*Use 'ifm' or 'cml', or else") as refusal:
        jointly(**options)
    assert refusal.value.pointer == "/model/estimation"

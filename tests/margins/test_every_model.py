"""What every mean, volatility and innovation distribution must do together."""

from itertools import product

import numpy as np
import pytest

from copula_risk import codec
from copula_risk.margins.estimation.fitting import fit_margin
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.margins.margin import Margin
from copula_risk.margins.mean.models import MEANS
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.models import VOLATILITIES
from copula_risk.simulation.spec import SimulationSpec
from tests.support.margins import fitted_sp500, index_returns, model_of, next_quantile

DAYS = 500
RETURNS = index_returns(DAYS)[:, 0]
# Every pair of parts meets once. All triples would take five times as long.
SPECS = [
    {"mean": [*MEANS][(row + column) % len(MEANS)], "volatility": volatility, "distribution": distribution}
    for (row, volatility), (column, distribution) in product(enumerate(VOLATILITIES), enumerate(INNOVATIONS))
]
pytestmark = pytest.mark.parametrize("spec", SPECS, ids=lambda spec: "-".join(spec.values()))


def test_it_converges_and_covers_its_own_window(spec):
    fit = fitted_sp500(DAYS, **spec)
    assert fit.margin.status == "converged"
    assert {warning.code for warning in fit.warnings} <= {"arma_roots_cancel"}
    assert fit.margin.standard_errors.keys() == fit.margin.parameters.keys()
    afresh, scores = fit.margin.filtered(RETURNS).residuals, fit.margin.innovation.scores
    np.testing.assert_allclose(afresh, fit.residuals, atol=1e-9)
    np.testing.assert_allclose(scores(afresh), scores(fit.residuals), atol=1e-9)
    assert 0.03 < (scores(fit.residuals) < -1.645).mean() < 0.08


def test_the_unit_of_the_changes_plays_no_part(spec):
    margin, small = fitted_sp500(DAYS, **spec).margin, fitted_sp500(DAYS, scale=1e-4, **spec).margin
    assert 1e4 * next_quantile(small, 0.01) == pytest.approx(next_quantile(margin, 0.01), rel=2e-3)
    for name in {"alpha", "beta", "decay"}.intersection(margin.parameters):
        assert small.parameters[name] == pytest.approx(margin.parameters[name], abs=2e-3)


def test_a_stored_margin_carries_on_as_the_original(spec):
    margin = fitted_sp500(DAYS, **spec).margin
    restored = codec.decode(codec.encode(margin), Margin)
    assert restored.spec == margin.spec
    later = restored.advanced(RETURNS[:7])[0].advanced(RETURNS[7:20])[0]
    assert next_quantile(later, 0.01) == pytest.approx(next_quantile(margin.advanced(RETURNS[:20])[0], 0.01))


def test_a_warm_start_stays_at_the_maximum(spec):
    margin = fitted_sp500(DAYS, **spec).margin
    again = fit_margin("SP500", RETURNS, MarginSpec(**spec), margin).margin
    assert again.log_likelihood == pytest.approx(margin.log_likelihood, abs=2e-3)


def test_simulation_follows_the_margin_at_any_horizon(spec, monkeypatch):
    fit = fitted_sp500(DAYS, **spec)
    monkeypatch.setattr("copula_risk.margins.estimation.fitting.fit_margin", lambda *_: fit)  # spares a fit
    model = model_of(RETURNS, margins=spec)
    one, ten, year = (
        np.ptp(
            np.quantile(np.log1p(model.scenarios(days, SimulationSpec(paths=paths)).moves), [0.025, 0.975])
        )
        for days, paths in ((1, 16_384), (10, 4096), (250, 512))
    )
    assert one == pytest.approx(np.ptp(next_quantile(fit.margin, [0.025, 0.975])), rel=0.01)
    assert 0.7 < ten / (one * 10**0.5) < 1.5
    assert 0.4 < year / (one * 250**0.5) < 2

"""Every family inside a whole model, on real prices."""

from functools import cache

import numpy as np
import pytest

from copula_risk.analysis.model_report import ReportRequest, report_model
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.registry import FAMILIES
from copula_risk.errors import InputError
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.copulas import drawn, equicorrelation
from tests.support.data import history_of, index_prices

MARGINS = {"mean": "zero", "volatility": "constant", "distribution": "normal"}


@cache
def model_of(family, **options):
    factors = market_window(history_of(index_prices()), window=300)
    return fit_model(factors, ModelSpec(margins=MARGINS, copula={"family": family, **options}))


def var_of(model, values, horizon_days=1, paths=16_384):
    positions = [
        {"asset": name, "value": value} for name, value in zip(model.window.names, values, strict=True)
    ]
    request = RiskRequest(
        portfolio={"positions": positions}, horizon_days=horizon_days, simulation={"paths": paths}
    )
    return assess_risk(model, request).risk[0]


@pytest.mark.parametrize("horizon_days", [1, 4])
@pytest.mark.parametrize(
    ("family", "options"),
    [*((family, {}) for family in [*FAMILIES, "auto"]), ("hac", {"generator": "clayton", "survival": True})],
)
def test_no_copula_changes_the_risk_of_one_position(family, options, horizon_days):
    model = model_of(family, **options)
    figure, volatility = var_of(model, [0.0, 1.0], horizon_days), model.margins[1].forecast[1]
    exact = -np.expm1(-2.326348 * volatility * np.sqrt(horizon_days))
    assert figure.var == pytest.approx(exact, abs=4 * figure.var_se + 1e-3 * exact)


def test_comonotone_positions_add_up():
    model = model_of("frechet_upper")
    alone = var_of(model, [1.0, 0.0]).var + var_of(model, [0.0, 2.0]).var
    assert var_of(model, [1.0, 2.0]).var == pytest.approx(alone, rel=1e-5)


def test_a_vine_refuses_hours_of_simulation():
    with pytest.raises(InputError, match="A vine of 1 pairs"):
        var_of(model_of("vine"), [1.0, 1.0], horizon_days=250, paths=2_000_000)


def test_closed_days_leave_the_standard_errors_as_they_are_on_the_open_days():
    returns = 0.01 * drawn(StudentCopula(equicorrelation(3, 0.5), 5.0), 600).normal_scores.T
    with_closed = np.insert(returns, np.arange(0, 600, 6), 0.0, axis=0)

    def errors(rows, estimation):
        spec = ModelSpec(
            margins={"mean": "zero", "volatility": "constant", "distribution": "normal"},
            copula={"family": "student"},
            estimation=estimation,
        )
        model = fit_model(market_window(History.of(list("abc"), rows, kind="log_returns")), spec)
        return report_model(model, ReportRequest(diagnostics=["copula_standard_errors"])).copula

    closed, open_only = errors(with_closed, "ifm"), errors(returns, "cml")
    assert closed.standard_error_method == "rank_sandwich"
    for name, expected in open_only.standard_errors.items():
        assert np.array(closed.standard_errors[name]) == pytest.approx(np.array(expected), rel=1e-3)


def test_auto_keeps_the_options_that_any_family_takes():
    returns = 0.01 * drawn(StudentCopula(equicorrelation(2, 0.5), 5.0), 200).normal_scores.T
    spec = ModelSpec(copula={"family": "auto", "hedges": "spreads", "lead_lag": "variance_ratios"})
    chosen = fit_model(market_window(History.of(list("ab"), returns, kind="log_returns")), spec).spec.copula
    assert (chosen.family != "auto", chosen.hedges, chosen.lead_lag) == (True, "spreads", "variance_ratios")

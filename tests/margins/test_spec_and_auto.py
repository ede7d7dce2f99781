import numpy as np
import pytest
from arch import arch_model
from arch.univariate import Normal, SkewStudent
from pydantic import ValidationError

from copula_risk import capacity, codec
from copula_risk.errors import InputError
from copula_risk.margins.estimation.fitting import fit_margin
from copula_risk.margins.spec import MarginSpec
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.margins import fitted_sp500, index_returns, model_of

AUTO = {"mean": "auto", "volatility": "auto", "distribution": "auto"}


@pytest.mark.parametrize(
    ("spec", "complaint"),
    [
        ({"decay": 0.94}, "'decay' applies only to 'ewma'"),
        ({"mean": "ar1", "ar_order": 3}, "'ar_order' applies only to 'ar'"),
        ({"criterion": "aic"}, "'criterion' applies only to 'auto'"),
        (
            {"overrides": {"a": {"average_days": 20}}},
            "in the override of 'a' applies only to 'moving_average'",
        ),
        ({"volatility": "ewma", "decay": 0.06}, "greater than or equal to 0.5"),
        ({"overrides": {"a": {"overrides": {}}}}, "Extra inputs"),
    ],
)
def test_an_option_that_would_do_nothing_or_harm_is_refused(spec, complaint):
    with pytest.raises(ValidationError, match=complaint):
        MarginSpec.model_validate(spec)


def test_an_override_inherits_what_still_applies():
    overrides = {"a": {"volatility": "garch"}, "b": {"mean": "ar"}}
    spec = MarginSpec(volatility="ewma", decay=0.97, distribution="evt", overrides=overrides)
    assert spec.for_series("a") == MarginSpec(volatility="garch", distribution="evt")
    assert spec.for_series("b") == MarginSpec(
        mean="ar", ar_order=2, volatility="ewma", decay=0.97, distribution="evt"
    )
    assert spec.for_series("c") == MarginSpec(volatility="ewma", decay=0.97, distribution="evt")


def test_a_model_applies_overrides_and_names_those_it_cannot():
    overrides = {"b": {"distribution": "normal"}, "typo": {"mean": "zero"}}
    model = model_of(index_returns(), margins={"distribution": "student", "overrides": overrides})
    assert ["nu" in margin.parameters for margin in model.margins] == [True, False]
    assert [(warning.code, "'typo'" in warning.message) for warning in model.warnings] == [
        ("unused_override", True)
    ]
    assert codec.decode(codec.encode(model), FittedModel).spec == model.spec


@pytest.mark.parametrize(
    ("theirs", "distribution", "parameters", "expected"),
    [
        ({"mean": "Zero", "vol": "Constant"}, Normal, [1.0], ("zero", "constant", "normal")),
        (
            {"mean": "AR", "lags": 1, "o": 1},
            SkewStudent,
            [0.1, 0.2, 0.1, 0.02, 0.25, 0.75, 4, -0.4],
            ("ar1", "gjr", "skew_student"),
        ),
    ],
)
def test_auto_finds_the_true_model(theirs, distribution, parameters, expected):
    source = arch_model(None, **theirs)
    source.distribution = distribution(seed=0)
    chosen = fit_margin(
        "x", source.simulate(parameters, 2000)["data"].to_numpy(), MarginSpec(**AUTO)
    ).margin.spec
    assert (chosen.mean, chosen.volatility, chosen.distribution) == expected


@pytest.mark.parametrize(("criterion", "penalty"), [("aic", 2), ("bic", np.log(500))])
def test_auto_takes_the_lowest_criterion(criterion, penalty):
    candidates = [
        fitted_sp500(500, distribution=distribution).margin
        for distribution in ("normal", "student", "skew_student", "ihs")
    ]
    best = min(candidates, key=lambda each: penalty * len(each.parameters) - 2 * each.log_likelihood)
    assert fitted_sp500(500, distribution="auto", criterion=criterion).margin.spec == best.spec


def test_the_echoed_model_names_every_choice_and_fits_the_same_again():
    margins = {"mean": "constant", "volatility": "garch", "distribution": "auto"}
    model = model_of(index_returns(300), margins=margins, copula={"family": "auto"})
    echoed = model.spec.model_dump(mode="json")
    assert echoed["margins"]["overrides"] == {
        name: each.spec.model_dump() for name, each in zip("ab", model.margins, strict=True)
    }
    assert echoed["copula"]["family"] == model.dependence.copula.family
    again = fit_model(model.window, ModelSpec.model_validate(echoed))
    assert again.spec == model.spec
    assert again.dependence.log_likelihood == model.dependence.log_likelihood


def test_too_large_a_search_is_refused(monkeypatch):
    monkeypatch.setattr(capacity, "MAX_AUTO_MARGIN_CELLS", 1999)
    with pytest.raises(InputError, match="2 × 1,000") as refusal:
        model_of(index_returns(), margins=AUTO)
    assert refusal.value.pointer == "/model/margins"

import pytest
from pydantic import ValidationError

from copula_risk.methods.defaults import DEFAULT_COPULA, DEFAULT_MARGINS
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec

OPTIONS = {"margins": {}, "copula": {}, "estimation": "ifm", "decay": 0.94}


@pytest.mark.parametrize("method", METHODS)
def test_the_echo_holds_what_applies_and_is_a_request(method):
    spec = ModelSpec(method=method, window=500)
    assert set(spec.model_dump()) == {"method", "window", *METHODS[method].options}
    assert ModelSpec.model_validate_json(spec.model_dump_json()) == spec


@pytest.mark.parametrize("method", METHODS)
def test_a_field_that_the_method_does_not_read_is_refused_by_name(method):
    for option in set(OPTIONS).difference(METHODS[method].options):
        with pytest.raises(ValidationError) as refusal:
            ModelSpec.model_validate({"method": method, option: OPTIONS[option]})
        (error,) = refusal.value.errors()
        assert (error["type"], error["loc"]) == ("option_not_applicable", (option,))


def test_absent_objects_are_the_defaults():
    assert (ModelSpec().margins, ModelSpec().copula) == (DEFAULT_MARGINS, DEFAULT_COPULA)


def test_a_rivals_defaults_fill_the_gaps_in_its_margins():
    margins = ModelSpec(method="dcc_garch", margins={"mean": "zero"}).margins
    assert (margins.mean, margins.volatility, margins.distribution) == ("zero", "garch", "normal")


@pytest.mark.parametrize("method", ["garch", ["copula"], None])
def test_an_unknown_method_is_the_only_error(method):
    with pytest.raises(ValidationError) as refusal:
        ModelSpec.model_validate({"method": method, "decay": 0.9})
    assert [error["loc"] for error in refusal.value.errors()] == [("method",)]


@pytest.mark.parametrize("decay", [-3, 0.06, 1, 94])
def test_decay_is_a_weight(decay):
    with pytest.raises(ValidationError):
        ModelSpec(method="riskmetrics", decay=decay)


def test_a_client_that_sends_the_schemas_defaults_can_name_any_method():
    fields = ModelSpec.model_json_schema()["properties"]
    defaults = {name: field["default"] for name, field in fields.items() if "default" in field}
    assert [ModelSpec(**defaults | {"method": method}).method for method in METHODS] == list(METHODS)

import json
from typing import get_args

import pytest
from pydantic import TypeAdapter

from copula_risk import capacity
from copula_risk.analysis.catalog import Catalog, catalog
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError
from copula_risk.margins.spec import MarginSpec
from copula_risk.methods.full_likelihood import ModelEstimation
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from tests.support.margins import index_returns, model_of

ANSWER = json.loads(TypeAdapter(Catalog).dump_json(catalog(), warnings="error"))
PICKERS = [
    ("methods", ModelSpec, "method"),
    ("means", MarginSpec, "mean"),
    ("volatilities", MarginSpec, "volatility"),
    ("innovations", MarginSpec, "distribution"),
    ("copulas", CopulaSpec, "family"),
]


def names(part):
    return [choice["name"] for choice in ANSWER[part]]


@pytest.mark.parametrize(("part", "spec", "field"), PICKERS)
def test_a_picker_offers_all_that_is_accepted_and_its_defaults_are_valid(part, spec, field):
    assert names(part) == spec.model_json_schema()["properties"][field]["enum"]
    for choice in ANSWER[part]:
        assert choice["summary"].endswith(".")
        defaults = {option["name"]: option["default"] for option in choice["options"]}
        spec.model_validate({field: choice["name"], **defaults})
        for option in choice["options"]:
            assert option["description"]
            for value in option["json_schema"].get("enum", ()):
                spec.model_validate({field: choice["name"], option["name"]: value})


def test_the_other_lists_are_complete():
    assert set(names("estimations")) == set(get_args(ModelEstimation))
    assert names("dynamics") == CopulaSpec.model_json_schema()["properties"]["dynamics"]["enum"]
    assert names("instruments") == list(INSTRUMENTS)
    assert ANSWER["limits"]["max_paths"] == capacity.MAX_PATHS
    assert ModelSpec.model_validate(ANSWER["default_model"]) == ModelSpec()


@pytest.mark.parametrize("choice", ANSWER["copulas"], ids=names("copulas"))
def test_an_estimation_that_a_copula_does_not_list_is_refused(choice):
    assert "ifm" in choice["estimations"]
    for estimation in set(names("estimations")).difference(choice["estimations"]):
        with pytest.raises(InputError, match="ifm"):
            model_of(
                index_returns(100),
                copula={"family": choice["name"], "dynamics": "static"},
                estimation=estimation,
            )

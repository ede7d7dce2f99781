import pytest
from pydantic import ValidationError

from copula_risk.codec import content_id, decode, encode
from copula_risk.copulas.spec import CopulaSpec


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"family": "gumbel", "truncation": 2}, "truncation", "that is for 'vine'"),
        ({"family": "hac", "structure": "d"}, "structure", "'binary', 'aggregated'"),
        ({"family": "hac", "structure": ["d"]}, "structure", "'binary', 'aggregated'"),
        ({"family": "auto", "survival": True}, "survival", "by itself"),
        ({"family": "student", "shrinkage": "cross_validated"}, "shrinkage", "that is for 'empirical'"),
        ({"parameters": {"nu": 4}, "hedges": "spreads"}, "hedges", "would not hold for their spreads"),
        ({"family": "auto", "parameters": {"nu": 4}}, "parameters", "none that can be fixed"),
        (
            {"family": "mixture", "components": [{"family": "vine"}, {"family": "frank"}]},
            "components",
            "clayton",
        ),
        ({"family": "mixture", "parameters": {"theta": 2}}, "parameters", "'weight', 'theta_1', 'theta_2'"),
        (
            {"family": "student", "parameters": {"{nu}": 4}},
            "parameters",
            "'{nu}': it can fix 'correlation', 'nu'",
        ),
        ({"family": "student", "parameters": {"nu": 2}}, "parameters", "from 2.05 to 200"),
        ({"family": "student", "parameters": {"nu": [[4]]}}, "parameters", "must be a number"),
        ({"family": "gaussian", "parameters": {"correlation": 60}}, "parameters", "between -1 and 1"),
        ({"family": "gaussian", "parameters": {"correlation": []}}, "parameters", "square matrix"),
        (
            {"family": "gaussian", "parameters": {"correlation": [[1, 0.2], [0.3, 1]]}},
            "parameters",
            "symmetric",
        ),
        (
            {"family": "gaussian", "parameters": {"correlation": [[4, 1], [1, 4]]}},
            "parameters",
            "ones on its diagonal",
        ),
    ],
)
def test_a_refusal_names_the_field_and_the_way_out(fields, field, words):
    with pytest.raises(ValidationError) as caught:
        CopulaSpec.model_validate(fields)
    first = caught.value.errors()[0]
    assert first["loc"][0] == field
    assert words in first["msg"]


def test_the_echo_has_the_familys_own_options_and_no_others():
    plain = {"dynamics": "static", "survival": False}
    assert CopulaSpec(family="frank").model_dump() == {"family": "frank", **plain}
    assert CopulaSpec(family="hac").model_dump() == {
        "family": "hac",
        **plain,
        "generator": "gumbel",
        "structure": "binary",
    }


def test_equal_specifications_have_one_id_and_survive_storage():
    first = CopulaSpec(family="mixture", parameters={"weight": 0.5, "theta_1": 2})
    parts = [{"family": "clayton"}, {"family": "gumbel"}]
    second = CopulaSpec(family="mixture", components=parts, parameters={"theta_1": 2.0, "weight": 0.5})
    assert content_id(first) == content_id(second)
    assert len({first, second, decode(encode(first), CopulaSpec)}) == 1

import math

import pytest

from tests.support.service import ASYNC, answer, finished_job, problem

PATH = "/v1/model-comparisons"
PAIR = {"history_id": "sample", "series": ["USD", "GBP"], "model": {"window": 400}}


def test_the_ranking_is_autos_and_its_figures_are_the_models(client):
    found = answer(client.post(PATH, json=PAIR))
    best, criteria = found["ranking"][0], [each["bic"] for each in found["ranking"]]
    assert criteria == sorted(criteria)
    assert {"student", "sjc", "survival gumbel", "mixture (clayton, gumbel)"} <= {
        each["name"] for each in found["ranking"]
    }
    assert best["bic"] == pytest.approx(best["parameter_count"] * math.log(400) - 2 * best["log_likelihood"])
    model = client.post(
        "/v1/models", json=PAIR | {"model": found["model"] | {"copula": {"family": "auto"}}}
    ).json()
    assert model["model"]["copula"] == best["copula"]
    assert model["copula"]["aic"] == pytest.approx(best["aic"])


def test_a_job_tests_the_fit_and_says_what_it_could_not(client):
    body = PAIR | {
        "copulas": ["independence", "frechet_upper", {"family": "student", "parameters": {"nu": 6}}],
        "criterion": "tail_distance",
        "goodness_of_fit": True,
        "replications": 19,
    }
    job = finished_job(client, client.post(PATH, json=body, headers=ASYNC).headers["Location"])
    assert job["result"] == answer(client.post(PATH, json=body))
    by_name = {each["name"]: each for each in job["result"]["ranking"]}
    assert next(iter(by_name)) == "student (nu fixed)"
    tests = [
        by_name[name]["goodness_of_fit"]["tail_weighted"] for name in ("independence", "student (nu fixed)")
    ]
    assert tests[0]["p_value"] < tests[1]["p_value"]
    bound = by_name["frechet_upper"]
    assert (bound["aic"], bound["ranks"]["aic"], bound["goodness_of_fit"]) == (None, None, None)
    assert [each["code"] for each in bound["warnings"]] == ["no_likelihood", "not_tested"]


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        ({"series": ["USD"]}, "too_few_series", "/series"),
        (
            {"series": ["USD", "GBP", "JPY"], "copulas": ["frank", "sjc"]},
            "unsupported_dimension",
            "/copulas/1/family",
        ),
        ({"copulas": ["auto"]}, "copula_option", "/copulas/0/family"),
        ({"copulas": [{"family": "frank", "pairs": "auto"}]}, "copula_option", "/copulas/0/pairs"),
        (
            {"copulas": ["vine"], "goodness_of_fit": True, "replications": 10_000},
            "limit_exceeded",
            "/replications",
        ),
    ],
)
def test_refusals_point_at_the_field(client, change, code, pointer):
    problem(client.post(PATH, json=PAIR | change), 422, code, pointer)

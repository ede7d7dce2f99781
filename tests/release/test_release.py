"""A program written against a release keeps working."""

import copy

import pytest

from tests.release.compatibility import answer_losses, api_losses, surface_losses
from tests.release.corrections import CORRECTIONS
from tests.release.record import frozen
from tests.release.surface import surface
from tests.support.service import answer

RELEASES = ("release-1", "release-2")
RELEASE = RELEASES[0]
EXCHANGES = {release: frozen(release, "exchanges") for release in RELEASES}
# Prose, clocks and cache keys: each must still be there, and may read differently.
_FREE = {"warnings", "message", "reason", "cached", "model_id", "id", "time", "request_id", "updated_at"}


@pytest.mark.parametrize("release", RELEASES)
def test_the_api_has_lost_nothing(client, release):
    assert list(api_losses(frozen(release, "openapi"), answer(client.get("/openapi.json")))) == []


@pytest.mark.parametrize("release", RELEASES)
def test_flags_settings_and_python_names_are_kept(release):
    assert list(surface_losses(frozen(release, "surface"), surface())) == []


@pytest.mark.parametrize("release", RELEASES)
def test_the_catalog_keeps_its_choices_and_its_room(client, release):
    before, after = frozen(release, "catalog"), answer(client.get("/v1/catalog"))
    for kind, choices in before.items():
        if isinstance(choices, list):
            assert {each["name"] for each in choices} <= {each["name"] for each in after[kind]}
    lower = {name for name, limit in before["limits"].items() if after["limits"][name] < limit}
    higher = {name for name, limit in before["limits"].items() if after["limits"][name] > limit}
    assert {name for name in lower if name.startswith("max")} == set()
    assert {name for name in higher if name.startswith("min")} == set()


@pytest.fixture(scope="module")
def released_sample_models(client):
    def fitted(release):
        body = {"history_id": "sample", "model": frozen(release, "catalog")["default_model"]}
        return answer(client.post("/v1/models", json=body))["id"]

    return {release: fitted(release) for release in RELEASES}


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASES for name in EXCHANGES[release]]
)
def test_an_echoed_model_gives_the_released_figures(client, released_sample_models, release, name):
    """In the recorded order, since some examples act on a book that an earlier one made."""
    method, path, body, before = EXCHANGES[release][name].values()
    sample_model = released_sample_models[release]
    path = path.replace("/models/sample", f"/models/{sample_model}").replace("/books/", f"/books/{release}-")
    if "model_id" in body:
        body = body | {"model_id": sample_model}
    elif "rows" in before and "history_id" in body:  # a bare table echoes no model
        body = {"model": frozen(release, "catalog")["default_model"]} | body
    elif "/roll" not in path:
        body = body | {field: before[field] for field in ("model", "models") if field in before}
    corrected, _reason = CORRECTIONS.get((release, name), ((), ""))
    after = answer(client.request(method, path, json=body))
    free = {*_FREE, *corrected, *(["name"] if "/books/" in path else [])}
    assert list(answer_losses(before, after, free)) == []


@pytest.mark.parametrize(
    "harm",
    [
        lambda api, _: api["paths"].pop("/v1/risk"),
        lambda _, schemas: schemas["RiskFigure"]["properties"].pop("es"),
        lambda _, schemas: schemas["SimulationSpec"]["properties"]["sampler"]["enum"].pop(),
        lambda _, schemas: schemas["SimulationSpec"].update(required=["seed"]),
        lambda _, schemas: schemas["SimulationSpec"]["properties"]["paths"].update(minimum=101),
        lambda _, schemas: schemas["Portfolio"]["properties"]["positions"]["items"]["anyOf"].pop(),
    ],
)
def test_a_loss_in_the_api_is_noticed(harm):
    harmed = frozen(RELEASE, "openapi")
    harm(harmed, harmed["components"]["schemas"])
    assert next(api_losses(frozen(RELEASE, "openapi"), harmed), None)


@pytest.mark.parametrize(
    "harm",
    [
        lambda parts: parts["flags"]["var"].pop("--seed"),
        lambda parts: parts["flags"]["var"]["--kind"]["choices"].pop(),
        lambda parts: parts["settings"].update(licence={"required": True}),
        lambda parts: parts["python"].pop("RiskResult.table"),
        lambda parts: parts["python"]["value_at_risk"]["model"].update(required=True),
    ],
)
def test_a_loss_in_flags_settings_or_python_is_noticed(harm):
    harm(harmed := frozen(RELEASE, "surface"))
    assert next(surface_losses(frozen(RELEASE, "surface"), harmed), None)


def test_a_changed_figure_is_noticed():
    before = EXCHANGES[RELEASE]["risk/dollars-and-pounds"]["answer"]
    after = copy.deepcopy(before)
    after["risk"][0]["es"] *= 1.001
    assert len(list(answer_losses(before, after, _FREE))) == 1

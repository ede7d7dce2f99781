"""A copula, a method and an instrument, each added by one file and one registration, serve over HTTP."""

import os
from pathlib import Path

import numpy as np
import pytest

from copula_risk.market.ecb_sample import sample_history
from tests.support.service import Server, answer, problem

# Python runs this at the start of the server and of each worker, as it would a line of each registry.
REGISTRATIONS = """
import tests.extension.toy_copula
import tests.extension.toy_instrument

tests.extension.toy_instrument.register()
import tests.extension.toy_method
"""
DOLLARS = {"asset": "USD", "value": 1000.0}
USD = sample_history().values[:, sample_history().names.index("USD")]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    (folder / "sitecustomize.py").write_text(REGISTRATIONS)
    path = [str(folder), str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    with Server(folder, env={"PYTHONPATH": os.pathsep.join(path)}) as server:
        yield server.client


def risk(client, positions, **fields):
    body = {"history_id": "sample", "portfolio": {"positions": positions}, "simulation": {"paths": 4096}}
    return client.post("/v1/risk", json=body | fields)


def test_the_catalog_and_the_api_description_offer_all_three(client):
    catalog, described = answer(client.get("/v1/catalog")), client.get("/openapi.json").text
    for kind, name in (("copulas", "toy"), ("methods", "largest_move"), ("instruments", "forward_purchase")):
        assert name in [each["name"] for each in catalog[kind]]
        assert f'"{name}"' in described
    toy = next(each for each in catalog["copulas"] if each["name"] == "toy")
    assert "sign" in [option["name"] for option in toy["options"]]


def test_the_copula_reads_an_option_of_its_own(client):
    book = [DOLLARS, {"asset": "GBP", "value": 1000.0}]
    alone = [answer(risk(client, [each], model={"copula": {"family": "toy"}})) for each in book]
    together = answer(risk(client, book, model={"copula": {"family": "toy"}}))
    opposed = answer(risk(client, book, model={"copula": {"family": "toy", "sign": "opposed"}}))
    # Comonotone risks add up.
    assert together["risk"][0]["var"] == pytest.approx(
        sum(each["risk"][0]["var"] for each in alone), rel=0.02
    )
    assert opposed["model"]["copula"]["sign"] == "opposed"
    assert opposed["risk"][0]["var"] < 0.3 * together["risk"][0]["var"]
    wrong = risk(client, book, model={"copula": {"family": "student", "sign": "opposed"}})
    problem(wrong, pointer="/model/copula/sign")


def test_the_method_answers_and_explains(client):
    found = answer(risk(client, [DOLLARS], model={"method": "largest_move"}, explain={}))
    assert found["risk"][0]["var"] == pytest.approx(-1000 * np.expm1(-np.abs(np.diff(np.log(USD))).max()))
    assert len(found["explanation"]["positions"]) == 1


def test_the_instrument_is_priced_and_leaves_a_book_at_its_own_kind_of_end(client):
    forward = {"type": "forward_purchase", "asset": "USD", "units": 1000, "agreed_price": 0.8}
    found, spot = (
        answer(risk(client, [each], model={"method": "historical"}))
        for each in (forward | {"delivery": 1.0}, {"asset": "USD", "quantity": 1000})
    )
    assert found["portfolio_value"] == pytest.approx(1000 * (USD[-1] - 0.8))
    assert found["risk"][0]["var"] == pytest.approx(spot["risk"][0]["var"])

    def model_through(last_day):
        history = sample_history().through(np.datetime64(last_day)).to_spec().model_dump(mode="json")
        return answer(
            client.post("/v1/models", json={"history": history, "model": {"method": "historical"}})
        )["id"]

    book = {
        "model_id": model_through("2025-06-30"),
        "portfolio": {"positions": [DOLLARS, forward | {"delivery": "2025-09-30"}]},
        "limits": [{"name": "gross", "measure": "gross_exposure", "limit": 1e6}],
    }
    answer(client.put("/v1/books/toy", json=book))
    moved = answer(client.put("/v1/books/toy", json={"model_id": model_through("2025-12-31")}))
    assert [each["type"] for each in moved["portfolio"]["positions"]] == ["linear"]

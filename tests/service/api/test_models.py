import math

import pytest

from copula_risk.codec import encode
from copula_risk_service.core.settings import Settings
from copula_risk_service.store import open_store
from copula_risk_service.store.base import Change
from copula_risk_service.store.workspace import Workspace
from tests.support.data import index_prices
from tests.support.service import answer, problem
from tests.support.service_bodies import INDICES, index_history

GARCH = {"margins": {"mean": "constant", "volatility": "garch", "distribution": "normal"}}


@pytest.fixture(scope="module")
def fitted(client):
    return answer(client.post("/v1/models", json={"history": index_history(0, 1000), "model": GARCH}), 201)


def test_a_model_is_fitted_and_read_back(client, fitted):
    assert {"mu", "omega", "alpha", "beta"} <= fitted["margins"]["SP500"]["parameters"].keys()
    assert answer(client.get(f"/v1/models/{fitted['id']}")) == fitted | {"cached": True}


def test_a_risk_request_shares_the_fit(client, fitted):
    body = {"history": index_history(0, 1000), "model": GARCH, "portfolio": INDICES}
    found = answer(client.post("/v1/risk", json=body))
    assert (found["model_id"], found["cached"]) == (fitted["id"], True)


@pytest.mark.parametrize(
    "query", ["diagnostics=ljung_box,qq_points", "diagnostics=ljung_box&diagnostics=qq_points"]
)
def test_diagnostics_come_on_request(client, fitted, query):
    found = answer(client.get(f"/v1/models/{fitted['id']}?{query}&ljung_box_lags=5"))["diagnostics"]
    assert {name for name, value in found.items() if value} == {"ljung_box", "qq_points"}


def test_only_the_named_series_are_fitted(client):
    body = {"history_id": "sample", "series": ["JPY", "USD"], "model": {"window": 250}}
    assert list(answer(client.post("/v1/models", json=body))["margins"]) == ["USD", "JPY"]
    problem(
        client.post("/v1/models", json=body | {"series": ["EUR"]}), code="unknown_series", pointer="/series"
    )


def test_a_roll_keeps_the_parameters_and_takes_one_step_of_the_recursion(client, fitted):
    def volatility(model):  # under normal innovations, VaR at 84.13% is one deviation from the mean
        portfolio = {"positions": [{"asset": "SP500", "value": 1}]}
        body = {"model_id": model["id"], "portfolio": portfolio, "confidence": 0.8413447}
        return parameters["mu"] - math.log1p(-answer(client.post("/v1/risk", json=body))["risk"][0]["var"])

    rolled = answer(client.post(f"/v1/models/{fitted['id']}/roll", json={"history": index_history(0, 1001)}))
    parameters = fitted["margins"]["SP500"]["parameters"]
    assert rolled["margins"]["SP500"]["parameters"] == parameters
    assert rolled["as_of"] == index_history(0, 1001)["dates"][-1]
    before, after = index_prices()["SP500"].iloc[999:1001]
    shock = math.log(after / before) - parameters["mu"]
    variance = (
        parameters["omega"] + parameters["alpha"] * shock**2 + parameters["beta"] * volatility(fitted) ** 2
    )
    assert volatility(rolled) == pytest.approx(math.sqrt(variance), rel=5e-3)
    assert volatility(rolled) != pytest.approx(volatility(fitted), rel=1e-2)


def test_a_roll_on_another_history_is_refused(client, fitted):
    response = client.post(f"/v1/models/{fitted['id']}/roll", json={"history": index_history(2000, 2400)})
    problem(response, code="history_mismatch", pointer="/history")
    problem(client.post("/v1/models/none/roll", json={"history_id": "sample"}), 404, "model_not_found")


def test_a_pinned_model_outlives_the_cache(tmp_path):
    def workspace():
        settings = Settings(data_dir=tmp_path, redis_url=None)
        return Workspace(settings, open_store(settings))

    found = workspace().model("sample")
    workspace().store.commit(Change(write={f"model/{found.id}": encode(found.model)}))
    for file in tmp_path.glob("cache.*"):
        file.unlink()
    assert workspace().model(found.id).model.window.as_of == found.model.window.as_of


def test_the_catalog_states_the_limits_of_the_library_and_of_the_service(client):
    limits = answer(client.get("/v1/catalog"))["limits"]
    assert limits["max_cells"] >= 500 * 5000
    assert limits["max_body_bytes"] >= 20 * limits["max_cells"]
    assert {"max_series", "max_rows", "max_paths", "max_horizon_days", "max_request_seconds"} <= limits.keys()

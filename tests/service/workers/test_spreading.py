"""One large request on both workers."""

from tests.support.service import ASYNC, answer, finished_job
from tests.support.service_bodies import inline_risk


def test_a_large_simulation_uses_both_workers_and_gives_the_answer_of_one(server, client):
    body = inline_risk(100, 700) | {"horizon_days": 100, "simulation": {"paths": 1_048_576}}
    answer(client.post("/v1/risk", json=body | {"simulation": {"paths": 1024}}))  # loads the kernels
    workers, fits = server.workers()[:2], len(server.events("model_made"))
    before = [each.cpu_times().user for each in workers]
    shared = answer(client.post("/v1/risk", json=body))
    spent = [each.cpu_times().user - earlier for each, earlier in zip(workers, before, strict=True)]
    assert min(spent) > 0.1 * sum(spent)
    assert len(server.events("model_made")) == fits
    location = client.post("/v1/risk", json=body, headers=ASYNC).headers["location"]  # a job has one process
    assert finished_job(client, location)["result"] == shared

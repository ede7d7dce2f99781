"""Keys, roles and origins, and the other bounds on a guarded server."""

import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.cli.errors import CommandError
from copula_risk_service.cli.serve import listen
from copula_risk_service.core.access import Keyring
from copula_risk_service.core.settings import Settings
from tests.support.service import ASYNC, Server, answer, frozen, metric, problem
from tests.support.service_bodies import SAMPLE_RISK
from tests.support.waiting import wait_until

KEYS = {role: f"test-key-of-the-{role}" for role in ("reader", "analyst", "checker", "trader", "admin")}
ORIGIN = "https://desk.example"
MAY_USE = {
    "reader": set(KEYS),
    "analyst": {"analyst", "admin"},
    "checker": {"checker", "trader", "admin"},
    "trader": {"trader", "admin"},
    "admin": {"admin"},
}


def bearing(role):
    return {"Authorization": f"Bearer {KEYS[role]}"}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory, redis_for_module):
    """On Redis with no job worker, so that its jobs stay queued."""
    keys = ",".join(f"our-{role}:{role}:{key}" for role, key in KEYS.items())
    bounds = {"max_queue": 1, "max_body_bytes": 100_000, "max_jobs": 3, "shutdown_seconds": 1}
    access = {"api_keys": keys, "cors_origins": ORIGIN, "log_level": "debug"}
    with Server(
        tmp_path_factory.mktemp("guarded"), redis_url=redis_for_module.url, **access, **bounds
    ) as running:
        yield running


@pytest.fixture(scope="module")
def admin(guarded):
    with httpx.Client(base_url=guarded.url, headers=bearing("admin"), timeout=60, trust_env=False) as client:
        yield client


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
def test_every_route_but_the_probes_asks_for_its_role(guarded, operation):
    def status(headers):
        path = operation.path.replace("{", "").replace("}", "")
        return guarded.client.request(operation.method, path, headers=headers).status_code

    if operation.path in ("/healthz", "/readyz"):
        assert status({}) == 200
    else:
        assert status({}) == status({"X-API-Key": "not-one-of-the-keys"}) == 401
        assert {role for role in KEYS if status(bearing(role)) != 403} == MAY_USE[operation.role]


def test_a_key_goes_in_either_header_and_never_reaches_a_log(guarded, admin):
    key = KEYS["analyst"]
    assert answer(guarded.client.post("/v1/risk", json=SAMPLE_RISK, headers={"X-API-Key": key}))["risk"]
    refusal = guarded.client.get(f"/v1/models/{key}?api_key={key}", headers={"Authorization": key})
    problem(refusal, 401, "unauthenticated")
    assert refusal.headers["www-authenticate"] == "Bearer"
    assert "test-key" not in admin.get("/metrics").text + guarded.log_text + guarded.printed
    assert "our-analyst" in guarded.log_text


def test_jobs_and_idempotency_keys_belong_to_their_caller_and_jobs_are_bounded(guarded, admin):
    def submit(role, key):
        headers = bearing(role) | ASYNC | {"Idempotency-Key": key}
        return guarded.client.post("/v1/risk", json=SAMPLE_RISK, headers=headers)

    own, other, third = (submit(*each) for each in (("analyst", "a"), ("admin", "a"), ("admin", "b")))
    assert len({answer(each, 202)["id"] for each in (own, other, third)}) == 3
    problem(guarded.client.get(other.headers["location"], headers=bearing("analyst")), 404)
    problem(guarded.client.delete(own.headers["location"], headers=bearing("reader")), 404)
    problem(submit("admin", "c"), 503, "too_many_jobs")
    assert answer(submit("admin", "b"), 202) == answer(third)
    assert answer(admin.delete(own.headers["location"]))["status"] == "cancelled"
    answer(submit("admin", "c"), 202)


def test_only_listed_origins_may_call_from_a_browser(admin):
    def preflight(origin):
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        return admin.options("/v1/risk", headers={"Origin": origin, **asked}).headers

    def post(origin):
        return admin.post("/v1/risk", json={}, headers={"Origin": origin, "Sec-Fetch-Site": "cross-site"})

    assert preflight(ORIGIN)["access-control-allow-origin"] == ORIGIN
    assert "access-control-allow-origin" not in preflight("https://other.example")
    assert post(ORIGIN).headers["access-control-allow-origin"] == ORIGIN
    problem(post(ORIGIN), 422)
    problem(post("https://other.example"), 403, "origin_not_allowed")


def test_no_origin_is_listed_by_default(client):
    assert "access-control-allow-origin" not in client.get("/v1/catalog", headers={"Origin": ORIGIN}).headers


@pytest.mark.parametrize("chunked", [False, True])
def test_too_large_a_body_is_refused(admin, chunked):
    content = b" " * 100_001
    problem(admin.post("/v1/risk", content=iter([content]) if chunked else content), 413, "body_too_large")
    problem(admin.post("/v1/risk", content=content[1:]), 422, "invalid_json")


def test_a_full_queue_answers_503_at_once_and_so_do_the_probes(guarded, admin):
    with ThreadPoolExecutor(2) as threads:
        with frozen(guarded.workers()):
            waiting = [threads.submit(admin.post, "/v1/risk", json=SAMPLE_RISK) for _ in range(2)]
            wait_until(lambda: metric(admin, "copula_risk_admitted", gate="requests") == 2)
            assert metric(admin, "copula_risk_admitted_requests") == 2
            body = admin.build_request("POST", "/v1/risk", json=SAMPLE_RISK).content
            wait_until(lambda: metric(admin, "copula_risk_admitted_bytes") == 2 * len(body))
            refusal = admin.post("/v1/risk", json=SAMPLE_RISK)
            assert answer(admin.get("/healthz")) == {"status": "ok"}
            assert answer(admin.get("/readyz"))["store"] == "redis"
        assert all(answer(each.result())["risk"] for each in waiting)
    problem(refusal, 503, "queue_full")
    assert int(refusal.headers["retry-after"]) > 0
    assert metric(admin, "copula_risk_admitted") == 0


def test_a_request_that_outlasts_the_shutdown_is_told_so(guarded, admin):
    with ThreadPoolExecutor(1) as thread, frozen(guarded.workers()):
        pending = thread.submit(admin.post, "/v1/risk", json=SAMPLE_RISK)
        wait_until(lambda: metric(admin, "copula_risk_busy_workers"))
        assert guarded.stop() == 0
    problem(pending.result(), 503, "shutting_down")


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_beyond_loopback_needs_keys_or_consent(host, monkeypatch):
    monkeypatch.setattr(socket, "create_server", lambda address, **_: address)  # nothing is really opened
    with pytest.raises(CommandError, match="COPULA_RISK_API_KEYS"):
        listen(host, 8000, loopback_only=True)
    assert listen(host, 8000, loopback_only=False)[1] == 8000
    assert listen("localhost", 8000, loopback_only=True) == ("127.0.0.1", 8000)


@pytest.mark.parametrize(
    "entries",
    [
        "secret-secret-secret",
        "a:admin:secret",
        "a:secret:0123456789abcdef",
        "a:admin:secret-secret-secret " * 2,
    ],
)
def test_a_mistyped_key_is_refused_without_being_shown(entries):
    with pytest.raises(ValueError, match=r"API key \d") as refusal:
        Keyring(entries)
    assert "secret" not in str(refusal.value)


def test_keys_may_come_from_a_file_which_must_hold_one(tmp_path):
    file = tmp_path / "keys"
    file.write_text("# the desk\ndesk:analyst+checker:0123456789abcdef\n")
    caller = Settings(api_keys_file=file).keyring().identify("0123456789abcdef")
    assert (caller.name, caller.roles) == ("desk", {"reader", "analyst", "checker"})
    file.write_text("# to be filled\n")
    with pytest.raises(ValueError, match="no key"):
        Settings(api_keys_file=file).keyring()

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from tests.support.redis_server import RedisServer
from tests.support.service import Server

settings.register_profile(
    "quick", derandomize=True, max_examples=30, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    """As in the service's workers; more threads only fight the other test processes."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real server on SQLite, with two workers and no keys. Shared: do not stop it or harm it."""
    with Server(tmp_path_factory.mktemp("server"), workers=2) as running:
        yield running


@pytest.fixture(scope="session")
def client(server):
    return server.client


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path / "redis") as running:
        yield running


@pytest.fixture(scope="module")
def redis_for_module(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        yield running

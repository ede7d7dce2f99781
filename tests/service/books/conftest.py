import pytest

from tests.support.redis_server import RedisServer
from tests.support.service import Server


@pytest.fixture(scope="session")
def closing_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("closes")) as server:
        yield server


@pytest.fixture(scope="session")
def shared_redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        yield running


@pytest.fixture(scope="session")
def replicas(tmp_path_factory, shared_redis):
    first, second = (Server(tmp_path_factory.mktemp("replica"), redis_url=shared_redis.url) for _ in range(2))
    with first, second:
        yield first, second

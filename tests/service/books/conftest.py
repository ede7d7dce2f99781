import pytest

from tests.support.service import Server


@pytest.fixture(scope="session")
def closing_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("closes")) as server:
        yield server


@pytest.fixture(scope="module")
def replicas(tmp_path_factory, redis_for_module):
    first, second = (
        Server(tmp_path_factory.mktemp("replica"), redis_url=redis_for_module.url) for _ in range(2)
    )
    with first, second:
        yield first, second

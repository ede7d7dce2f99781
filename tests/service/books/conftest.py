import pytest

from tests.support.service import Server


@pytest.fixture(scope="session")
def closing_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("closes")) as server:
        yield server

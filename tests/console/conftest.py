import pytest

from tests.console.driver import Console
from tests.support.browser import chromium


@pytest.fixture(scope="module")
def browser():
    """Not for the session: Playwright holds an event loop, which other tests need for themselves."""
    with chromium() as running:
        yield running


@pytest.fixture
def console(browser, server):
    """The console of the shared server, not yet opened."""
    with Console(browser, server.url) as watched:
        yield watched

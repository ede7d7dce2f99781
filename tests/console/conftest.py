import pytest

from tests.console.driver import Console
from tests.support.browser import chromium


@pytest.fixture(scope="module")
def window():
    """Not for the session: Playwright holds an event loop, which other tests need for themselves."""
    with chromium() as browser:
        context = browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
        context.new_page()  # keeps the window open, since a tab costs less than a window
        yield context


@pytest.fixture
def console(window, server):
    """The console of the shared server, not yet opened."""
    with Console(window, server.url) as watched:
        yield watched

"""A real Chromium: Playwright's own, or else the system's."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

_FLAGS = ["--disable-background-networking", "--disable-gpu"]  # an emulated GPU only costs time


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        choices = (
            playwright.chromium.executable_path,
            shutil.which("chromium"),
            shutil.which("google-chrome"),
        )
        path = next((path for path in choices if path and Path(path).exists()), None)
        if path is None:
            pytest.skip("no Chromium is installed; `playwright install chromium` fetches one")
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()

import os
import re
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def field_data():
    folder = os.environ.get("STRESSBLOCK_FIELD_DATA")
    if not folder:
        pytest.skip("STRESSBLOCK_FIELD_DATA is not set")
    return Path(folder).resolve()


def pytest_sessionfinish(session):
    """With STRESSBLOCK_NO_SKIPS, as in CI, a skipped test is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("STRESSBLOCK_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture
def browser():
    """A page of real Chromium, at a laptop's size. Any error or foreign request fails the test."""
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not path:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    trouble, requests = [], []
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=path).new_context(
            viewport={"width": 1366, "height": 768}
        )
        page = context.new_page()
        page.on("console", lambda said: trouble.append(said.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda request: requests.append(request.url))
        yield page
    # The browser logs each refusal of the server, which some tests ask for.
    assert not [one for one in trouble if not re.search("status of 40[09]", str(one))]
    assert all(url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")) for url in requests)

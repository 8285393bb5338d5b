import os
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

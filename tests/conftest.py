import os

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.cast", "tests.browser.fixtures", "tests.services"]

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    if os.environ.get("NOISELAB_TEST_SERVICES") != "1":
        for item in items:
            if item.get_closest_marker("services"):
                item.add_marker(pytest.mark.skip(reason="starts its own servers: set NOISELAB_TEST_SERVICES=1"))


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active; the next test must not inherit it."""
    from django.utils import translation

    with translation.override("en"):
        yield


@pytest.fixture
def plain_pdf(monkeypatch):
    """Stands in for the renderer where a test does not look inside the file."""
    monkeypatch.setattr("protocols.pdf.sealed_pdf", lambda protocol: f"%PDF {protocol.number}".encode())

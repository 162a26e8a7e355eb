import gc
import os
import re

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.blank_pdf", "tests.cast", "tests.browser.fixtures", "tests.services"]

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


# A test that takes one of these starts a browser or whole Noiselab processes.
DEAR_FIXTURES = {"chromium", "new_installation"}
THE_JOURNEY = "test_three_people_take_a_protocol_from_readings_to_the_client[plain]"
# `make test` keeps to numbers, readings, review and access. These lay out documents or make a job for each test.
SLOW_SUITES = (
    *("accreditation/", "arshin/", "directory/", "look/", "pdf/", "register/", "running/", "security/", "speed/"),
    *("starting/", "issued/", "sealing/test_verify.py", "test_demo.py", "entry/test_gost_", "entry/test_plant_"),
    *("imports/test_filling.py", "imports/test_plans.py", "imports/test_provenance.py"),
)
FUZZERS = re.compile(r"test_(a_)?(garbled|garbage|no_typing)_|test_from_every_state_")


def is_slow(item):
    if DEAR_FIXTURES.intersection(item.fixturenames):
        return item.name != THE_JOURNEY
    return item.nodeid.removeprefix("tests/").startswith(SLOW_SUITES) or bool(FUZZERS.match(item.name))


def pytest_itemcollected(item):
    """Marks are given here, before `-m` selects by them."""
    needs_services = item.get_closest_marker("services")
    if needs_services or is_slow(item):
        item.add_marker(pytest.mark.slow)
    if {"db", "transactional_db", "live_server"}.intersection(item.fixturenames) or item.get_closest_marker(
        "django_db"
    ):
        item.add_marker(pytest.mark.database)
    if needs_services and os.environ.get("NOISELAB_TEST_SERVICES") != "1":
        item.add_marker(pytest.mark.skip(reason="starts its own servers: set NOISELAB_TEST_SERVICES=1"))


def pytest_collection_finish():
    # What is imported by now lives to the end, and the collector would walk it again every few tests.
    gc.freeze()
    gc.set_threshold(20_000)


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

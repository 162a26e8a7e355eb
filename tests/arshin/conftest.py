import pytest

from tests.arshin.stand_in import StandIn


@pytest.fixture
def register(settings, monkeypatch):
    """The stand-in, turned on, with the waits between requests cut short."""
    monkeypatch.setattr("measurements.arshin.client.PAUSE_S", 0)
    monkeypatch.setattr("measurements.arshin.client.RETRY_WAITS_S", (0, 0))
    with StandIn() as server:
        settings.ARSHIN_URL = server.url
        yield server

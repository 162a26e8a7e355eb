"""Starting an installation is slow, so the tests share two, and each takes drafts of its own."""

import pytest

from tests.faults.lab import Lab
from tests.services import Postgres, Redis


@pytest.fixture(scope="session")
def _with_workers(tmp_path_factory):
    with Postgres() as postgres, Redis() as redis, Lab(tmp_path_factory.mktemp("workers"), postgres, redis) as lab:
        yield lab


@pytest.fixture(scope="session")
def _embedded(tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("embedded")) as lab:
        yield lab


def _ready(lab):
    if not hasattr(lab, "server"):
        lab.open(drafts=30, processes=2)
    lab.mend()
    return lab


@pytest.fixture
def with_workers(_with_workers):
    """PostgreSQL, Redis, a web server, a worker and the scheduler."""
    return _ready(_with_workers)


@pytest.fixture
def embedded(_embedded):
    """SQLite, and a web server that runs the tasks itself."""
    return _ready(_embedded)


@pytest.fixture(params=["with_workers", "embedded"])
def either(request):
    return request.getfixturevalue(request.param)

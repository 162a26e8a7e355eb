import pytest

from labs.scope import acting_as
from tests.builders import outdoor_draft, session_of
from tests.imports.files import emptied


@pytest.fixture
def protocol(engineer, customer):
    with acting_as(engineer):
        yield outdoor_draft(engineer, customer)


@pytest.fixture
def session(protocol):
    return emptied(session_of(protocol))

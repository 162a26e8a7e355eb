import pytest

from tests.accreditation.support import give_ids
from tests.builders import indoor_draft, issued


@pytest.fixture
def protocol(engineer, supervisor, customer, plain_pdf):
    """Issued, with all that the report needs."""
    made = issued(indoor_draft(engineer, customer))
    give_ids()
    return made

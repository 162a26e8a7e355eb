import pytest

from tests.builders import indoor_draft, issued
from tests.issued.steps import require_signature


@pytest.fixture
def protocol(plain_pdf, engineer, customer, supervisor, client_member):
    return issued(indoor_draft(engineer, customer))


@pytest.fixture
def waiting(plain_pdf, lab, engineer, customer, supervisor, client_member):
    """Issued, and kept from the client until it is signed."""
    require_signature(lab)
    return issued(indoor_draft(engineer, customer))

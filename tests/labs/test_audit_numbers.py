import pytest

from labs.models import record, writing
from labs.services.audit_check import check_chain


@pytest.mark.parametrize("number", [-0.0, 1e16, -1.2345678901234567e22, 1e300, 5e-324, 54.0, 0.1 + 0.2])
def test_the_chain_holds_whatever_the_database_does_to_a_number(lab, number):
    with writing():
        record("changed", lab, {"x": [None, number]})
    assert check_chain().problems == []

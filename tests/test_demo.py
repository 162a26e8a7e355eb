import pytest
from django.contrib.auth import authenticate
from django.test import RequestFactory

from labs.models import Lab, Member
from labs.scope import in_lab
from labs.services.audit_check import check_chain
from measurements.methods.registry import METHODS
from noiselab.installation.demo import load_demo, was_interrupted
from protocols.models import Protocol, State
from protocols.services.retry import retry_issue
from protocols.tasks import sweep


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("wait", [pytest.param(True, marks=pytest.mark.slow), False])
def test_the_demo_has_every_state_and_every_method_and_loads_once(blank_pdf, wait):
    first = load_demo(wait=wait)
    with in_lab(Lab.objects.get().pk):
        if not wait:
            assert Protocol.objects.exclude(pdf=None).count() == 2
            sweep()
        assert set(Protocol.objects.values_list("state", flat=True)) == set(State) - (
            set() if wait else {State.APPROVED}
        )
        issued = Protocol.objects.filter(state=State.ISSUED)
        assert {protocol.job.method for protocol in issued} == set(METHODS)
        cases = [
            session["case"]
            for p in issued.filter(job__method="gost-23337-2014")
            for session in p.submission.snapshot["sessions"]
        ]
        assert {(case["noise"]["kind"], "room" in case) for case in cases} >= {("fluctuating", False), ("steady", True)}
        assert check_chain().problems == []

        retry_issue(Protocol.objects.get(state=State.FAILED))
        assert not Protocol.objects.filter(state=State.FAILED).exists()

        assert not was_interrupted()
        Member.objects.update(password="!")
        assert was_interrupted()
        count, second = Protocol.objects.count(), load_demo()
        assert Protocol.objects.count() == count

    assert len({password for _role, _email, password in first + second}) == 8
    for _role, email, password in second:
        assert authenticate(RequestFactory().post("/"), username=email, password=password).email == email

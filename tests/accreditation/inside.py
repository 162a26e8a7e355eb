"""Runs inside an installation restored from a release's backup."""

from base64 import b64decode
from hashlib import sha256

from django.conf import settings

from labs.models import Member
from labs.scope import acting_as
from protocols.models import Protocol
from tests.accreditation.support import ask, give_ids, parsed, pdf_text, unprinted


def check():
    settings.ALLOWED_HOSTS = ["testserver"]
    with acting_as(supervisor := Member.objects.get_by_natural_key("supervisor@demo.example")):
        assert ask(supervisor).status_code == 409
        give_ids()
        methods, amendments = set(), 0
        for element in parsed(ask(supervisor)):
            protocol, scan = Protocol.objects.get(number=element[0].text), b64decode(element.findtext(".//Content"))
            assert sha256(scan).hexdigest() == protocol.pdf.sha256
            assert protocol.submission.printed_to_tenths
            assert not unprinted(element, pdf_text(scan)), protocol.number
            methods.add(protocol.job.method)
            amendments += element.find("AdditionKindId") is not None
        assert not Protocol.objects.filter(pdf=None, submission__printed_to_tenths=True).exists()
        print(len(methods), amendments)

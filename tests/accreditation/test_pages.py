import re
from datetime import timedelta
from hashlib import sha256
from html import unescape

from django.template.loader import render_to_string
from django.urls import reverse

from labs.models import AuditRecord, Client, Member
from measurements.models import Instrument, Job
from protocols.models import PortalMethod, Protocol
from tests.accreditation.support import ask, parsed
from tests.cast import http_as

PICK, FILES, XML, IDS = (f"/accreditation/{rest}" for rest in ("", "report/", "report.xml", "ids/"))


def copies(protocol, count):
    """Further issued protocols with the same content, each a day older than the last."""
    same = {
        name: getattr(protocol, name) for name in ("lab", "client", "author", "state", "submission", "pdf", "released")
    }
    jobs = Job.objects.bulk_create(
        Job(lab=protocol.lab, method=protocol.job.method, site=protocol.job.site) for _ in range(count)
    )
    return Protocol.objects.bulk_create(
        Protocol(job=job, number=f"К-{n}", issued_on=protocol.issued_on - timedelta(n), **same)
        for n, job in enumerate(jobs, 1)
    )


def typed_over(page, **changes):
    """What a browser posts from the page of ids."""
    inputs = re.findall(r'<input type="(?:text|hidden)" name="([^"]+)"(?: value="([^"]*)")?', page.text)
    return {name: unescape(value) for name, value in inputs if name != "next"} | changes


def test_pick_download_and_mark(protocol, lab, supervisor):
    http, data = http_as(supervisor), {"protocol": protocol.pk}
    assert protocol.number in http.get(PICK).text
    assert "Choose from 1" in http.post(PICK, follow=True).text
    assert "File 1 of 1" in http.post(PICK, data, follow=True).text
    content = b"".join(http.post(XML, data))
    assert content == b"".join(ask(supervisor))
    refused = http.post(FILES, data | {"reported_on": lab.today() - timedelta(1)})
    assert "cannot have been reported before" in refused.text
    assert "No issued protocol is waiting" in http.post(FILES, data | {"reported_on": lab.today()}, follow=True).text
    download, _api, marking = AuditRecord.objects.filter(job_id=protocol.job_id).order_by("-sequence")[:3][::-1]
    assert (download.action, download.changes["sha256"][1]) == ("downloaded", sha256(content).hexdigest())
    assert (marking.changes, marking.actor_id) == ({"reported_on": [None, str(lab.today())]}, supervisor.pk)
    assert "A second upload" in http.post(PICK, data, follow=True).text


def test_files_hold_100_protocols_the_oldest_first(protocol, lab, supervisor):
    older, http = copies(protocol, 100), http_as(supervisor)
    first, second = http.post(PICK, {"protocol": [each.pk for each in (protocol, *older)]}, follow=True).context[
        "files"
    ]
    assert (first.protocols, second.protocols) == (older[::-1], [protocol])
    assert [element[0].text for element in parsed(ask(supervisor))] == [f"К-{n}" for n in range(100, 0, -1)]
    page = http.post(FILES, {"protocol": [each.pk for each in older], "reported_on": lab.today()}, follow=True)
    assert [file.protocols for file in page.context["files"]] == [[protocol]]


def test_each_gap_links_to_its_field_and_stops_the_download(protocol, engineer, supervisor, customer):
    Instrument.objects.update(portal_id=None, archived=True)
    Member.objects.update(portal_id=None)
    Member.objects.filter(pk=engineer.pk).update(role="client", client=customer)
    Client.objects.update(kind="")
    http, data = http_as(supervisor), {"protocol": protocol.pk}
    gaps = http.post(PICK, data, follow=True).context["gaps"]
    # The client's kind, three instruments and two people.
    assert len(gaps) == len(ask(supervisor).json()["reasons"]) == 6
    for _text, link in gaps:
        url, field = link.split("#")
        assert f'id="{field}"' in http.get(url).text
    assert "The report lacks" in http.post(XML, data, follow=True).text


def test_many_values_and_a_withdrawal_are_warned_of(protocol, supervisor, monkeypatch):
    monkeypatch.setattr("protocols.accreditation.entries.MANY_VALUES", 9)
    Protocol.objects.update(state="withdrawn")
    http = http_as(supervisor)
    page = http.post(PICK, {"protocol": protocol.pk}, follow=True)
    (link,) = [link for text, link in page.context["warnings"] if "has 10 values" in text]
    assert f'id="{link.split("#")[1]}"' in http.get(IDS).text
    assert "no longer valid" in page.text
    assert not page.context["files"][0].blocked


def test_the_page_of_ids_saves_only_what_was_changed_or_nothing(protocol, engineer, supervisor):
    http, (meter, other, _third) = http_as(supervisor), Instrument.objects.order_by("pk")
    page = http.get(IDS)
    Instrument.objects.filter(pk=other.pk).update(portal_id=5)
    added = Instrument.objects.create(kind="other", model="Рулетка", serial="1", portal_id=6)
    good = {f"instrument-{meter.pk}-portal_id": "9007199254740993", "plant-survey-document_id": "7"}
    for bad in ("-1", "x", str(2**31)):
        refused = http.post(IDS, typed_over(page, **good, **{f"member-{engineer.pk}-portal_id": bad}))
        assert ("Nothing is saved" in refused.text, "9007199254740993" in refused.text) == (True, True)
    assert not PortalMethod.objects.exists()
    saved = http.post(f"{IDS}?next={FILES}", typed_over(refused, **{f"member-{engineer.pk}-portal_id": "3"}))
    assert saved.url == FILES
    stored = dict(Instrument.objects.values_list("pk", "portal_id"))
    assert [stored[item.pk] for item in (meter, other, added)] == [9007199254740993, 5, 6]
    assert list(PortalMethod.objects.values_list("method", "document_id", "object_type_id")) == [("plant-survey", 7, 8)]
    assert AuditRecord.objects.filter(object_type="labs.member").latest("sequence").changes["portal_id"][1] == 3


def test_late_reports_are_shown_to_supervisors_and_their_author(protocol, lab, engineer, supervisor, head):
    def panel(member):
        member.lab = lab
        return render_to_string("protocols/accreditation/late.html", {"user": member}).strip()

    lab.reporting_days = 5
    lab.save()
    assert panel(supervisor) == ""
    Protocol.objects.update(issued_on=lab.today() - timedelta(10))
    assert (protocol.number in panel(engineer), reverse("accreditation") in panel(engineer)) == (True, False)
    assert reverse("accreditation") in panel(supervisor)
    assert "Report overdue" in http_as(head).get(PICK).text
    assert "Overdue reports" in http_as(head).get("/").text
    Protocol.objects.update(author=head)
    assert panel(engineer) == ""

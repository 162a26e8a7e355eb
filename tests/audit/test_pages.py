from datetime import timedelta

import pytest
from django.utils import translation

from labs.models import AuditHead, AuditRecord, record, writing
from labs.scope import acting_as
from labs.services import files
from measurements.methods.registry import METHODS
from measurements.models import LimitRow
from measurements.models.recording import ImportedReading, Recording
from protocols.services.drafts import delete_draft
from protocols.trail.reading import read
from tests.builders import draft, outdoor_draft, session_of, type_in
from tests.cast import http_as


def latest():
    return read([AuditRecord.objects.latest("sequence")])[0]


def test_fields_choices_and_limits_read_as_words(lab, engineer, customer):
    engineer.role, engineer.client, engineer.is_active = "client", customer, False
    engineer.save()
    assert (latest().action, latest().subject) == ("Modification", "Member: Engineer")
    assert latest().rows == [("Role", "Engineer", "Client"), ("Client", "", customer.name), ("May log in", "yes", "no")]
    limit = LimitRow.objects.first()
    limit.levels |= {"31.5": 80.5, "LAmax": 56}
    limit.save()
    with translation.override("ru"):
        assert latest().rows == [("31,5 Гц", "79", "80,5"), ("LAmax", "55", "56")]
    assert latest().subject.endswith(limit.limit_set.name)


def test_a_cell_keeps_its_label_when_the_sheet_changes_or_is_deleted(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    type_in(session_of(protocol), {"p1.r2:LAeq": "50.5"})
    type_in(session_of(protocol), {"p1.r2:LAeq": "61,0"})
    entry, ((label, old, new),) = latest().record, latest().rows
    assert "LAeq" in label and "p1" not in label and (old, new) == ("50.5", "61")
    type_in(session_of(protocol), {"kind": "steady"})
    with translation.override("ru"):
        assert latest().rows[0][2].lower() == "постоянный"
    assert read([entry])[0].rows == [(label, old, new)]
    with acting_as(engineer):
        delete_draft(protocol)
    assert read([entry])[0].rows == [(label, old, new)]


@pytest.mark.parametrize("method", METHODS)
def test_every_cell_of_every_method_has_a_label(engineer, customer, method):
    protocol = draft(engineer, customer, method)
    rows = [row for entry in read(AuditRecord.objects.filter(job_id=protocol.job_id)) for row in entry.rows]
    assert len(rows) > 30 and [row for row in rows if row[0].startswith("Cell ")] == []


def test_a_protocol_s_trail_has_its_own_records_and_text_stays_text(engineer, customer):
    protocol, other = outdoor_draft(engineer, customer), outdoor_draft(engineer, customer)
    type_in(protocol, {"purpose": "<script>1</script>"})
    http, url = http_as(engineer), f"/protocols/{protocol.pk}/audit/"
    page = http.get(url)
    assert {entry.record.job_id for entry, _rows in page.context["entries"]} == {protocol.job_id}
    assert "&lt;script&gt;1" in page.text and "<script>1" not in page.text
    long = max((entry for entry, _rows in page.context["entries"]), key=lambda entry: len(entry.rows))
    assert len(http.get(url, {"record": long.record.sequence}).context["entries"][0][1]) == len(long.rows) > 8
    for foreign in (1, AuditRecord.objects.filter(job_id=other.job_id).first().sequence):
        assert http.get(url, {"record": foreign}).context["entries"] == []


def test_filters(lab, supervisor, engineer, customer):
    with acting_as(engineer):
        customer.name = "АО «Новое»"
        customer.save()
    http, last, today = http_as(supervisor), latest().record.sequence, lab.today()

    def found(**query):
        return [entry.record.sequence for entry, _rows in http.get("/audit/", query).context["entries"]]

    assert found(actor=engineer.pk) == found(action="changed", kind="labs.client") == [last]
    assert found(kind="labs.client", object=customer.pk) == [last, last - 1]
    assert found(since=today, until=today)[0] == last
    assert found(since=today + timedelta(1)) == found(until=today - timedelta(1)) == []
    assert found(record="x") == found(object="9" * 30) == found(action="?") == []


def test_the_button_checks_the_chain(supervisor):
    http, head = http_as(supervisor), AuditHead.objects.get()
    assert f"intact. Records checked: {head.sequence}." in http.post("/audit/").text
    head.sequence += 1
    head.signature = head.expected_signature()
    head.save()
    assert f"Audit records are missing: {head.sequence}." in http.post("/audit/").text


def test_a_record_of_another_version_still_reads(lab):
    with writing():
        record("looked_at", lab, {"new_thing": [None, {"some_key": [1.5, True]}]})
    assert (latest().action, latest().rows) == ("Looked at", [("New thing", "", "Some key: 1.5; yes")])


def test_a_meter_file_s_records_read_by_its_clock(engineer, customer):
    session, file = session_of(outdoor_draft(engineer, customer)), files.put(b"1", "log.csv", "recordings")
    file.save()
    recording = Recording.objects.create(job=session.job, file=file, facts={"timing": "elapsed"})
    recording.exclusions = [{"start": 60, "end": 90, "reason": "Лай"}]
    recording.mapping = {"columns": {"Ур. 1": "LAeq"}, "interval_s": 0.5}
    recording.save()
    assert sorted(latest().rows) == [
        ("Excluded stretches", "", "0:01:00 – 0:01:30: Лай"),
        ("Interval between rows, s", "", "0.5"),
        ("Meaning of the column “Ур. 1”", "", "LAeq"),
    ]
    cells = {"p1.r1:63": ["54,3", "octave:63"]}
    ImportedReading.objects.create(session=session, recording=recording, start_s=0, end_s=3600, cells=cells)
    assert [new for _label, _old, new in latest().rows][-3:] == ["0:00:00", "1:00:00", "63 Hz: 54,3"]

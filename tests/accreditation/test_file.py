from base64 import b64decode
from datetime import timedelta
from random import Random
from xml.etree import ElementTree

import pytest
from django.core.files.storage import default_storage
from hypothesis import given
from hypothesis import strategies as st

from labs.models import AuditRecord, Client
from labs.scope import acting_as
from measurements.models import Instrument
from protocols.accreditation import writer
from protocols.models import PortalMethod, Protocol
from protocols.services import amendments, reporting
from tests.accreditation.support import ask, give_ids, parsed
from tests.builders import draft, indoor_draft, issued, type_in


def leaves(element):
    return [(item.tag, item.text or "") for item in element.iter() if not len(item)]


def test_a_protocol_element_by_element(protocol, lab, engineer, supervisor):
    (element,) = parsed(ask(supervisor))
    snapshot, measured = protocol.submission.snapshot, lab.today() - timedelta(3)
    first, *others = element.findall(".//ResearchObjectInfo")
    for item in others:
        element.find(".//ResearchObject").remove(item)
    address = [("idCodeOksm", "643"), ("IdAddrType", "3"), ("UniqueAddress", "true")]
    citation = snapshot["method"]["citation"]
    assert leaves(element) == [
        *(("DocId", protocol.number), ("DocCreationDate", str(lab.today()))),
        *(("DocStartDate", str(measured)), ("DocValidityDate", str(measured))),
        *(("DataStatusId", "20"), ("ProtocolStatusId", "6"), ("Extension", "pdf"), ("FileName", protocol.pdf.name)),
        *(("Content", element.findtext("ProtocolScan/Content")), ("TerritoryFeature", "true")),
        *(*address, ("UniqueAddressText", protocol.job.site.address)),
        *(("ApplicationDate", str(measured - timedelta(10))), ("CustomerKindId", "1"), ("InnId", "0000000000")),
        *(address[0], ("IdAddrType", "1"), address[2], ("UniqueAddressText", "г. Примерск, ул. Вторая, 2")),
        ("NoEquipmentInfo", "false"),
        *(("EquipmentId", str(1000 + item.pk)) for item in Instrument.objects.order_by("pk")),
        *(("idFullName", str(2000 + engineer.pk)), ("PostName", "Специалист"), ("idRoleName", "1")),
        *(("idFullName", str(2000 + supervisor.pk)), ("PostName", "Специалист")),
        *(("idRoleName", "2"), ("idRoleName", "3"), ("TypeObjectId", "8"), ("FullNameObject", protocol.job.site.name)),
        *(
            ("IndicatorId", ""),
            ("UniqueIndicator", "Уровень звука LA, дБА; точка 1; Спальня, ночью"),
            ("Directory", ""),
        ),
        *(("FactValue", first.findtext("FactValue")), ("MeasurementId", "429"), ("DocNameId", "")),
        *(("UniqueMethod", citation), ("UniqueMethodik", citation), ("IsLab", "false"), ("IsAnotherDoc", "true")),
        *(("AnotherDocName", "СанПиН 1.2.3685-21"), ("AnotherDocNumber", "-")),
    ]
    assert [item.tag for item in element][6:] == [
        *("ProtocolScan", "TerritoryFeature", "Address", "ApplicationDate", "Customer", "NoEquipmentInfo"),
        *("Equipment", "ApprovedUser", "ObjectInfo"),
    ]


def test_the_scan_is_the_issued_file_and_a_long_visit_has_two_dates(engineer, supervisor, customer, monkeypatch):
    content = Random(1).randbytes(2 * writer.PIECE_BYTES + 1)
    monkeypatch.setattr("protocols.pdf.sealed_pdf", lambda protocol: content)
    protocol = issued(draft(engineer, customer, "gost-r-53695-2009"))
    give_ids()
    (element,) = parsed(ask(supervisor))
    assert b64decode(element.findtext("ProtocolScan/Content"), validate=True) == content
    cells = [session.values for session in protocol.job.sessions.all()]
    typed = sorted(values[key] for values in cells for key in ("date", "end_date") if values.get(key))
    assert element.findtext("DocStartDate") == typed[0] < typed[-1] == element.findtext("DocValidityDate")
    assert leaves(element.find(".//AnotherDoc")) == [("AnotherDocName", "-"), ("AnotherDocNumber", "-")]


def test_later_edits_do_not_reach_what_the_pdf_prints(protocol, supervisor, customer):
    before = b"".join(ask(supervisor))
    Client.objects.update(name="Другое", inn="1111111111", legal_address="Другой")
    protocol.job.site.address = supervisor.post = "Другой"
    protocol.job.site.save()
    supervisor.save(update_fields=["post"])
    assert b"".join(ask(supervisor)) == before


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"kind": "person", "legal_address": ""},
            {"CustomerKindId": "4", "FioFl": "А & <Б>", "UniqueAddressText": "Дом"},
        ),
        ({"kind": "foreign"}, {"CustomerKindId": "3", "FullNameDetails": "А & <Б>", "idCodeOksm": None}),
        ({"ogrn": "3" * 15}, {"CustomerKindId": "2", "OgrnId": "3" * 15, "FioFl": None}),
        ({"ogrn": "1" * 13}, {"CustomerKindId": "1", "OgrnId": "1" * 13}),
    ],
)
def test_each_kind_of_client(engineer, supervisor, customer, plain_pdf, changes, expected):
    Client.objects.update(name="А & <Б>", actual_address="Дом", **changes)
    issued(indoor_draft(engineer, customer))
    give_ids()
    Client.objects.update(kind=changes.get("kind", ""))
    found = dict(leaves(parsed(ask(supervisor))[0].find("Customer")))
    assert {name: found.get(name) for name in expected} == expected


def test_a_method_s_ids_take_the_place_of_its_name(protocol, supervisor):
    given = {"document_id": 11, "technique_id": 12, "object_type_id": 9, "object_name": "Жилые здания"}
    PortalMethod.objects.create(method=protocol.job.method, **given)
    found = dict(leaves(parsed(ask(supervisor))[0]))
    names = ("DocNameId", "DocNameMethodikId", "TypeObjectId", "FullNameObject", "UniqueMethod", "UniqueMethodik")
    assert [found.get(name) for name in names] == ["11", "12", "9", "Жилые здания", None, None]


def test_an_amendment_follows_and_names_what_it_replaces(protocol, engineer, supervisor):
    with acting_as(engineer):
        amendment = amendments.amend(engineer, protocol)
        type_in(amendment, {"amendment_reason": "Опечатка"})
    amendment = issued(amendment)
    response = ask(supervisor, amendment, protocol)
    old, new = parsed(response)
    assert response["X-Protocols"] == f"{protocol.pk},{amendment.pk}"
    assert old.find("AdditionKindId") is None
    assert (new.findtext("AdditionKindId"), new.findtext("AdditionKindDate")) == (protocol.number, old[1].text)


def test_the_api_marks_nothing_and_gives_a_reported_protocol_only_by_name(protocol, lab, supervisor):
    before = list(Protocol.objects.values())
    assert len(parsed(ask(supervisor))) == 1
    assert list(Protocol.objects.values()) == before
    reporting.set_reported([protocol.pk], lab.today())
    assert "No issued protocol" in ask(supervisor).json()["detail"]
    assert len(parsed(ask(supervisor, protocol))) == 1


def test_the_api_refuses_what_it_cannot_report(protocol, engineer, supervisor, customer, outsider):
    assert "does not exist" in ask_as_outsider(outsider, protocol).json()["detail"]
    assert "not been issued" in ask(supervisor, indoor_draft(engineer, customer)).json()["detail"]
    assert "1 to 100" in ask(supervisor, query={"protocols": ",".join(map(str, range(101)))}).json()["detail"]
    for query in ({"protocols": ""}, {"protocols": "1,x"}, {"protocols": "9" * 30}, {"protocol": protocol.pk}):
        assert ask(supervisor, query=query).status_code == 400
    assert ask(supervisor, query={"protocols": [0, protocol.pk]}).status_code == 409


def ask_as_outsider(outsider, protocol):
    with acting_as(outsider):
        return ask(outsider, protocol)


def test_a_damaged_or_lost_scan_gives_no_file(protocol, supervisor):
    with default_storage.open(protocol.pdf.path, "ab") as file:
        file.write(b"x")
    assert "does not match its hash" in ask(supervisor).json()["detail"]
    default_storage.delete(protocol.pdf.path)
    assert "is missing" in ask(supervisor).json()["detail"]
    assert not AuditRecord.objects.filter(action="downloaded").exists()


@given(st.text(st.characters() | st.sampled_from("<>&\x00\x0b\ud800\uffff")))
def test_any_text_stays_text(text):
    element = ElementTree.fromstring(writer._xml({"a": text}).encode())
    assert len(element) == 0
    assert [char for char in element.text or "" if char.isprintable() and char != " "] == [
        char for char in text if char.isprintable() and char != " "
    ]

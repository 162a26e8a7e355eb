"""An entry as XML. The portal's schema fixes the order of the elements, and the numbers here are its codes."""

import re
from base64 import b64encode
from collections.abc import Iterator, Mapping
from typing import Any
from xml.sax.saxutils import escape

from labs.models import Client
from labs.services import files
from protocols.accreditation.entries import Customer, Entry

OPENING, CLOSING = b'<?xml version="1.0" encoding="UTF-8"?>\n<root>\n', b"</root>\n"
DRAFT, IN_FORCE, DECIBEL, RUSSIA = 20, 6, 429, 643
CUSTOMER_ADDRESS, SITE_ADDRESS = 1, 3
KINDS: dict[str, int] = {
    Client.Kind.COMPANY: 1,
    Client.Kind.SOLE_TRADER: 2,
    Client.Kind.FOREIGN: 3,
    Client.Kind.PERSON: 4,
}
NO_DOCUMENT = "-"
# A multiple of 3, so that the pieces of base64 join with no padding between them.
PIECE_BYTES = 3 * 2**16
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def chunks(entry: Entry) -> Iterator[bytes]:
    """One `<protocol>`. Raises Refused or StoreError where the issued PDF cannot be read whole."""
    days = entry.days
    heading = {
        "DocId": entry.protocol.number,
        "DocCreationDate": entry.protocol.issued_on,
        "DocStartDate": days[0],
        "DocValidityDate": days[-1],
        "DataStatusId": DRAFT,
        "ProtocolStatusId": IN_FORCE,
    }
    scan = {"Extension": "pdf", "FileName": entry.scan.name}
    yield f"<protocol>\n{_xml(heading)}<ProtocolScan>\n{_xml(scan)}<Content>".encode()
    content = files.read(entry.scan)
    for start in range(0, len(content), PIECE_BYTES):
        yield b64encode(content[start : start + PIECE_BYTES])
    yield f"</Content>\n</ProtocolScan>\n{_xml(_after_scan(entry))}</protocol>\n".encode()


def _xml(elements: Mapping[str, Any]) -> str:
    """A dict nests, a list repeats its element, and None leaves it out."""
    return "".join(
        f"<{name}>{_content(item)}</{name}>\n"
        for name, value in elements.items()
        for item in (value if isinstance(value, list) else [value])
        if item is not None
    )


def _content(value: Any) -> str:
    if isinstance(value, dict):
        return "\n" + _xml(value)
    return str(value).lower() if isinstance(value, bool) else escape(_NOT_IN_XML.sub(" ", str(value)))


def _after_scan(entry: Entry) -> dict[str, Any]:
    replaced = entry.snapshot["replaces"] or {}
    equipment = [{"EquipmentId": portal_id} for portal_id in entry.equipment]
    people = [
        {"idFullName": portal_id, "PostName": person.post, "idRoleName": person.roles}
        for portal_id, person in entry.people.items()
    ]
    return {
        "TerritoryFeature": True,
        "Address": _address(SITE_ADDRESS, entry.snapshot["site"]["address"]),
        "AdditionKindId": replaced.get("number"),
        "AdditionKindDate": replaced.get("issued_on"),
        "ApplicationDate": entry.requested_on,
        "Customer": _customer(entry.customer),
        "NoEquipmentInfo": False,
        "Equipment": {"EquipmentDetails": equipment},
        "ApprovedUser": {"ApprovedUserDetails": people},
        "ObjectInfo": _object(entry),
    }


def _address(kind: int, text: str) -> dict[str, Any] | None:
    details = {"idCodeOksm": RUSSIA, "IdAddrType": kind, "UniqueAddress": True, "UniqueAddressText": text}
    return {"AddressDetails": details} if text else None


def _customer(customer: Customer) -> dict[str, Any]:
    foreign = customer.kind == Client.Kind.FOREIGN
    return {
        "CustomerKindId": KINDS[customer.kind],
        "InnId": customer.inn or None,
        "OgrnId": customer.ogrn or None,
        "FullNameDetails": customer.name if foreign else None,
        "FioFl": customer.name if customer.kind == Client.Kind.PERSON else None,
        # An address needs its country's code, which no record holds.
        "Address": None if foreign else _address(CUSTOMER_ADDRESS, customer.address),
    }


def _object(entry: Entry) -> dict[str, Any]:
    method, citation = entry.method, entry.snapshot["method"]["citation"]
    cited = {
        "DocNameId": "" if method.document_id is None else method.document_id,
        "UniqueMethod": citation if method.document_id is None else None,
        "DocNameMethodikId": method.technique_id,
        "UniqueMethodik": citation if method.technique_id is None else None,
    }
    values = [
        {
            "IndicatorId": "",
            "UniqueIndicator": row.indicator,
            "Directory": "",
            "FactValue": row.figure,
            "MeasurementId": DECIBEL,
            **cited,
        }
        for row in entry.rows
    ]
    documents = [
        {"AnotherDocName": name, "AnotherDocNumber": NO_DOCUMENT} for name in entry.limit_documents or [NO_DOCUMENT]
    ]
    return {
        "TypeObjectId": method.object_type_id,
        "FullNameObject": method.object_name or entry.snapshot["site"]["name"],
        "ResearchObject": {"ResearchObjectInfo": values} if values else None,
        "IsLab": False,
        "IsAnotherDoc": True,
        "AnotherDoc": {"AnotherDocDetails": documents},
    }

"""Finding all the records of one instrument."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from measurements.arshin.client import Client, RegisterError, Unreadable
from measurements.arshin.records import Record, folded, from_details, from_item, serial_pattern

# This year and the four before it.
YEARS = 5
ROWS = 100
MAX_IN_A_YEAR = 500
MAX_PAGES = 20
# A second reading picks up what the first lost between its pages.
READINGS = 2
MAX_DETAILS = 30


class TooMany(RegisterError):
    """The serial number alone fits too many instruments."""


class Found(NamedTuple):
    """Without `whole`, the register has records that it did not hand over in a usable shape."""

    records: list[Record]
    whole: bool


def find(client: Client, serial: str, type_number: str, year: int, known_ids: Sequence[str] = ()) -> Found:
    """Without a type number, the records are of every type that has this serial number.

    `known_ids` are those of the instrument's own certificates, the first of which can tell its type.
    """
    records: dict[str, Record] = {}
    if not type_number and known_ids and (own := _details(client, known_ids[0])) and _is_of(own, serial, ""):
        type_number, records[own.id] = own.type_number, own
    query = {"mi_number": serial_pattern(serial)} | ({"mit_number": folded(type_number)} if type_number else {})
    whole = True
    for each in range(year, year - YEARS, -1):
        listed = _of_year(client, query, each)
        records |= {record.id: record for record in listed.records}
        whole &= listed.whole
    kept = [record for record in records.values() if _is_of(record, serial, type_number, unless_known=True)]
    for record in [record for record in kept if not record.is_whole][:MAX_DETAILS]:
        if more := _details(client, record.id):
            records[record.id] = record.filled_from(more)
    kept = [record for record in records.values() if _is_of(record, serial, type_number, unless_known=True)]
    usable = [record for record in kept if record.is_usable]
    return Found(usable, whole and len(usable) == len(kept))


def _is_of(record: Record, serial: str, type_number: str, *, unless_known: bool = False) -> bool:
    """With `unless_known`, a record that names no serial number may still be of this instrument."""
    types = {folded(number) for number in (record.type_number, type_number) if number}
    return len(types) < 2 and (folded(record.serial) == folded(serial) or (unless_known and not record.serial))


def _of_year(client: Client, query: dict[str, str], year: int) -> Found:
    """The order of the items changes between pages, so a page may repeat some and skip others."""
    found: dict[str, Record] = {}
    for _reading in range(READINGS):
        start = 0
        for _page in range(MAX_PAGES):
            result = client.result("vri", **query, year=year, rows=ROWS, start=start)
            count, items = result.get("count"), result.get("items") or []
            if not isinstance(count, int) or not isinstance(items, list):
                raise Unreadable("no count or items")
            if count > MAX_IN_A_YEAR:
                raise TooMany(f"{count} records in {year}")
            found |= {record.id: record for item in items[:ROWS] if (record := from_item(item))}
            if len(found) >= count:
                return Found(list(found.values()), True)
            start += len(items[:ROWS])
            if not items or start >= count:
                break
    return Found(list(found.values()), False)


def _details(client: Client, record_id: str) -> Record | None:
    """What the service answers to an unknown id is not known, so any answer without a record stands for that."""
    with suppress(Unreadable):
        return from_details(record_id, client.result(f"vri/{record_id}"))
    return None

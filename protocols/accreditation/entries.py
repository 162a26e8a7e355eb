"""What the report says of one protocol, and what it lacks.

All that the PDF prints comes from the snapshot. The portal's ids and the client's kind come from today's records,
since a lab may look them up after the issue.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from labs.models import Client, Member, StoredFile
from measurements.directory.fields import label_of
from measurements.models import Instrument
from protocols.accreditation.values import Row, rows_of
from protocols.models import PortalMethod, Protocol, State

MEASURED, APPROVED, SIGNED = 1, 2, 3
# One lab has met trouble on the portal above this many values in a protocol.
MANY_VALUES = 100
REGISTERED = (Client.Kind.COMPANY, Client.Kind.SOLE_TRADER)
# Only a Russian company has an ОГРН of 13 digits, and only a sole trader one of 15.
KIND_BY_OGRN = {13: Client.Kind.COMPANY, 15: Client.Kind.SOLE_TRADER}


class Remark(NamedTuple):
    """`url` and `field` lead to the form's field that settles it."""

    text: str
    url: str = ""
    field: str = ""


class Customer(NamedTuple):
    kind: str
    name: str
    inn: str
    ogrn: str
    address: str


class Person(NamedTuple):
    post: str
    roles: list[int]


@dataclass
class Entry:
    """With any `gaps` it cannot be written. `warnings` do not stop it."""

    protocol: Protocol
    scan: StoredFile
    snapshot: dict[str, Any]
    method: PortalMethod
    rows: list[Row]
    customer: Customer
    requested_on: date | None
    equipment: list[int] = field(default_factory=list)
    people: dict[int, Person] = field(default_factory=dict)
    gaps: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    @property
    def days(self) -> list[str]:
        """Those on which a session began or ended, by the site's clock."""
        cases = [session["case"] for session in self.snapshot["sessions"]]
        return sorted(case[key][:10] for case in cases for key in ("started_at", "ended_at"))

    @property
    def limit_documents(self) -> list[str]:
        used = filter(None, (session.get("limits") for session in self.snapshot["sessions"]))
        return list(dict.fromkeys(limits["document"] or limits["set"] for limits in used))


class Reader:
    """Loads the lab's ids once, for any number of protocols."""

    def __init__(self) -> None:
        self.instruments = dict(Instrument.objects.values_list("pk", "portal_id"))
        self.members = dict(Member.objects.values_list("pk", "portal_id"))
        self.methods = {row.method: row for row in PortalMethod.objects.all()}
        self.ids_page = reverse("accreditation-ids")

    def entry(self, pk: int) -> Entry:
        protocol = Protocol.objects.select_related("submission", "client", "pdf").get(pk=pk)
        submission = protocol.submission
        assert submission and submission.approval and protocol.pdf
        snapshot = submission.snapshot
        name = snapshot["method"]["name"]
        method = self.methods.get(name) or PortalMethod(method=name)
        rows = rows_of(submission, governing_only=method.governing_only)
        customer = _customer(snapshot["client"], protocol.client)
        entry = Entry(protocol, protocol.pdf, snapshot, method, rows, customer, _requested_on(snapshot))
        if not entry.requested_on:
            message = _(
                "%(protocol)s gives no date of the client's request. Enter this protocol on the portal by hand."
            )
            entry.gaps.append(Remark(message % {"protocol": protocol}))
        _check_customer(entry)
        for session in snapshot["sessions"]:
            for item in session["instruments"]:
                self._add_instrument(entry, item)
            for member in session["staff"]:
                self._add_person(entry, member, MEASURED)
        self._add_person(entry, submission.approval | {"id": submission.decided_by_id}, APPROVED, SIGNED)
        entry.warnings += self._warnings(entry)
        return entry

    def _add_instrument(self, entry: Entry, item: dict[str, Any]) -> None:
        if (portal_id := self.instruments.get(item["id"])) is None:
            text = f"{item['model']} № {item['serial']}: {label_of(Instrument, 'portal_id')}"
            entry.gaps.append(Remark(text, self.ids_page, f"instrument-{item['id']}-portal_id"))
        elif portal_id not in entry.equipment:
            entry.equipment.append(portal_id)

    def _add_person(self, entry: Entry, member: dict[str, Any], *roles: int) -> None:
        if (portal_id := self.members.get(member["id"])) is None:
            text = f"{member['name']}: {label_of(Member, 'portal_id')}"
            entry.gaps.append(
                Remark(text, f"{self.ids_page}?member={member['id']}", f"member-{member['id']}-portal_id")
            )
            return
        person = entry.people.setdefault(portal_id, Person(member["post"], []))
        person.roles.extend(role for role in roles if role not in person.roles)
        if not person.post:
            message = _("%(protocol)s gives no post for %(name)s. Add it on the portal.")
            entry.warnings.append(Remark(message % {"protocol": entry.protocol, "name": member["name"]}))

    def _warnings(self, entry: Entry) -> Iterator[Remark]:
        protocol, named = entry.protocol, {"protocol": entry.protocol}
        if len(entry.rows) > MANY_VALUES:
            message = _("%(protocol)s has %(count)s values, and the portal may fail above %(most)s.")
            text = message % (named | {"count": len(entry.rows), "most": MANY_VALUES})
            if entry.method.governing_only:
                yield Remark(text)
            else:
                text += " " + _("You can report only the governing point.")
                yield Remark(text, self.ids_page, f"{entry.method.method}-governing_only")
        if protocol.state != State.ISSUED:
            message = _("%(protocol)s is no longer valid, but the file says “in force”. Set its status on the portal.")
            yield Remark(message % named)
        elif not protocol.released:
            yield Remark(_("%(protocol)s still waits for its qualified signature.") % named)
        if old := entry.snapshot["replaces"]:
            message = _("%(protocol)s replaces No. %(old)s. Check on the portal that the two are linked.")
            yield Remark(message % (named | {"old": old["number"]}))
        if protocol.reported_on:
            message = _("%(protocol)s was reported on %(date)s. A second upload may make a duplicate.")
            yield Remark(message % (named | {"date": f"{protocol.reported_on:%d.%m.%Y}"}))


def _requested_on(snapshot: dict[str, Any]) -> date | None:
    try:
        return datetime.strptime(snapshot["details"]["cells"]["basis_date"]["text"], "%d.%m.%Y").date()
    except (KeyError, ValueError):
        return None


def _customer(printed: dict[str, str], client: Client) -> Customer:
    """A number that the protocol does not print is taken from the client's record."""
    inn, ogrn = printed["inn"] or client.inn, printed["ogrn"] or client.ogrn
    kind = client.kind or KIND_BY_OGRN.get(len(ogrn), "")
    return Customer(kind, printed["name"], inn, ogrn, printed["legal_address"] or printed["actual_address"])


def _check_customer(entry: Entry) -> None:
    client, customer = entry.protocol.client, entry.customer
    url = reverse("client-edit", args=[client.pk])
    if not customer.kind:
        entry.gaps.append(Remark(f"{client}: {label_of(Client, 'kind')}", url, "kind"))
    # The file has no place for the name of a company or a sole trader: the portal knows them by these numbers.
    if customer.kind in REGISTERED and not customer.inn:
        entry.gaps.append(Remark(f"{client}: {label_of(Client, 'inn')}", url, "inn"))
    if customer.kind in REGISTERED and not customer.ogrn:
        message = _("%(client)s has no registration number (OGRN), and the file goes without it.")
        entry.warnings.append(Remark(message % {"client": client}, url, "ogrn"))

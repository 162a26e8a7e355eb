"""A lab that has been set up, and the steps that end every job. All its names and figures are made up."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from io import BytesIO
from itertools import count
from typing import Any

from django.utils import timezone
from pypdf import PdfReader

from benchmarks.jobs.person import Person
from benchmarks.jobs.tally import real
from labs.models import Member, Role
from labs.scope import in_lab
from measurements.models import Instrument, LimitSet
from protocols.examples import make_kit
from protocols.models import Protocol
from tests.cast import PASSWORD, make_lab, make_member

_numbers = count(1)
OWN_PASSWORD = real("password", PASSWORD[:15])


@dataclass(frozen=True)
class Lab:
    engineer: Member
    supervisor: Member
    meter: Instrument
    today: date


@contextmanager
def working_lab() -> Iterator[Lab]:
    """As the Set-up job leaves one: it has no client, site, template or usual reason yet."""
    lab, number = make_lab(), next(_numbers)
    with in_lab(lab.pk):
        engineer = make_member(Role.ENGINEER, f"engineer{number}")
        supervisor = make_member(Role.SUPERVISOR, f"supervisor{number}")
        supervisor.set_password(OWN_PASSWORD)
        for member, name in ((engineer, "Инженеров Б. Б."), (supervisor, "Первова А. А.")):
            member.language, member.name = "ru", name
            member.save()
        LimitSet.objects.update(confirmed_by=supervisor, confirmed_at=timezone.now())
        # Its certificates cover last quarter's visit too.
        kit = make_kit(lab.today() - timedelta(days=30))
        yield Lab(engineer, supervisor, kit.meter, lab.today())


def order(engineer: Person, basis: str, dated: date) -> None:
    engineer.type(engineer.field("basis"), real("contract", basis))
    engineer.type(engineer.field("basis_date"), f"{dated:%d%m%Y}")


def conditions(engineer: Person, session: int, figures: dict[str, str]) -> None:
    engineer.row([(engineer.field(f"c{session}-{key}"), text) for key, text in figures.items()])


def submit(engineer: Person) -> None:
    engineer.saved()
    engineer.go("Отправить на проверку")
    engineer.sees("Протокол отправлен на проверку", "main > [role=alert]")


def approve(supervisor: Person) -> None:
    """From the home page to the page of the issued protocol."""
    supervisor.arrive()
    supervisor.go(supervisor.main.locator("a[href^='/review/']").first)
    supervisor.type(supervisor.field("password"), OWN_PASSWORD)
    supervisor.enter()
    supervisor.sees("Скачать PDF")


def newest() -> tuple[Protocol, dict[str, Any]]:
    """The last protocol, which must have been issued, and its snapshot."""
    protocol = Protocol.objects.select_related("submission").first()
    assert protocol and protocol.state == "issued" and protocol.submission
    return protocol, protocol.submission.snapshot


def check(what: str, found: Any, expected: Any) -> None:
    if found != expected:
        raise AssertionError(f"{what}: expected {expected!r}, found {found!r}")


def check_printed(pdf: bytes, texts: list[str], absent: tuple[str, ...] = ()) -> None:
    printed = " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())
    check("missing from the PDF", [text for text in texts if text not in printed], [])
    check("wrongly in the PDF", [text for text in absent if text in printed], [])


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

"""A made-up lab and its protocols, made through the real services. Import it once Django is loaded."""

import random
from dataclasses import replace
from typing import NamedTuple

from labs.models import Client, Member, Role
from labs.scope import acting_as, in_lab
from measurements.acoustics.bands import THIRDS
from measurements.entry.common.demo import rows
from measurements.entry.session_sheet import evaluate
from measurements.standards.gost_23337_2014.demo import pump, traffic
from protocols.examples import draft_example
from protocols.models import Protocol
from protocols.services import review
from tests.builders import kit_of, session_of, submitted, type_in
from tests.cast import make_lab, make_member


class Staff(NamedTuple):
    engineer: Member
    supervisor: Member
    customer: Client


def staffed_lab(number: int = 1) -> Staff:
    with in_lab(make_lab(f"Лаборатория {number}").pk):
        return Staff(
            make_member(Role.ENGINEER, f"engineer{number}"),
            make_member(Role.SUPERVISOR, f"supervisor{number}"),
            Client.objects.create(name="ООО «Заказчик»", legal_address="г. Примерск, ул. Вторая, 2"),
        )


def thirds_draft(engineer: Member, customer: Client, points: int) -> Protocol:
    """Steady noise in third octaves, with limits and a plan. Each point has three readings and a background."""
    chance, columns = random.Random(1), [*(f"t{band}" for band in THIRDS), "LA"]

    def spectrum(top_db: float) -> list[float]:
        return [round(level + chance.uniform(-1, 1), 1) for level in (*(top_db - n for n in range(27)), top_db - 12)]

    with acting_as(engineer):
        kit = kit_of(engineer.lab)
        example = pump(kit)
        cells = {key: text for key, text in example.sessions[0].items() if not key.startswith("p1")}
        places = [(str(n + 1), "В комнате", 1.2, 250 + n % 12 * 42, 110 + n // 12 * 38) for n in range(points)]
        cells |= {"steady_bands": "third", **rows("p", ("name", "description", "height", "x", "y"), places)}
        for number in range(1, points + 1):
            cells |= rows(f"p{number}.r", columns, [spectrum(46) for _reading in range(3)])
            cells |= rows(f"p{number}.b", columns, [spectrum(38)])
        return draft_example(engineer, customer, "gost-23337-2014", replace(example, sessions=[cells]), kit)


def small_draft(engineer: Member, customer: Client) -> Protocol:
    """One point with no bands, and a plan with no picture."""
    with acting_as(engineer):
        kit = kit_of(engineer.lab)
        example = traffic(kit)
        cells = {key: text for key, text in example.sessions[0].items() if not key.startswith(("p2", "p3", "p4"))}
        return draft_example(engineer, customer, "gost-23337-2014", replace(example, sessions=[cells], plan=()), kit)


def in_review(protocol: Protocol) -> Protocol:
    """Submit it, with a reason for each deviation."""
    with acting_as(protocol.author):
        session = session_of(protocol)
        type_in(session, {f"reason-{code}": "Учебный пример" for code in evaluate(session).sheet.printed["reasons"]})
        return submitted(protocol)


def approve(supervisor: Member, protocol: Protocol) -> None:
    with acting_as(supervisor):
        review.approve(supervisor, protocol, protocol.submission_id or 0)

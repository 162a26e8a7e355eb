"""The made-up lab. Its protocols reach their states through the same services as anyone's."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from itertools import count

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.utils import translation

from labs.models import Client, Lab, Member, Role
from labs.scope import acting_as, all_labs, in_lab
from labs.services.founding import create_lab
from measurements.entry.registry import standard
from measurements.methods.registry import METHODS
from measurements.models import Instrument
from noiselab.errors import OperatorError
from protocols import seal_keys
from protocols.examples import draft_example, make_kit, type_in
from protocols.models import Protocol, State
from protocols.sealing.keys import generate_self_signed
from protocols.services import amendments, closing, planning, review
from protocols.services.drafts import current, repeat_protocol
from protocols.services.issuing import issue

LAB = {
    "name": "Испытательная лаборатория «Демо»",
    "legal_name": "ООО «Вымышленная лаборатория»",
    "address": "000000, г. Примерск, ул. Несуществующая, д. 1",
    "phone": "+7 000 000-00-00",
    "email": "lab@demo.example",
    "inn": "0000000000",
    "ogrn": "0000000000000",
    "accreditation_number": "ДЕМО.000000",
    "number_pattern": "Ш-{n:3}/{year}",
    "reporting_days": 5,
}
PEOPLE = {
    Role.ENGINEER: ("engineer", "Примеров П. П.", "Инженер-акустик"),
    Role.SUPERVISOR: ("supervisor", "Условная У. У.", "Технический руководитель"),
    Role.ADMIN: ("head", "Выдумкин В. В.", "Начальник лаборатории"),
    Role.CLIENT: ("client", "Образцов О. О.", "Главный инженер"),
}
SHORT_KEY_LIFE = timedelta(seconds=3)
# One engineer with one meter is never in two places at once, and the longest example takes four days.
BETWEEN_VISITS = timedelta(days=4)


def load_demo(*, wait: bool = True) -> list[tuple[str, str, str]]:
    """Make the lab unless it is there, and give its people new passwords. Returns (role, email, password).

    Without `wait`, the protocols that no later step needs stay approved, and a running server's sweep issues them.
    """
    lab = Lab.objects.filter(is_demo=True).first()
    if not lab:
        lab = create_lab(is_demo=True, **LAB)
        with in_lab(lab.pk), translation.override("ru"), running_tasks("inline"):
            Story(lab).tell(wait=wait)
    with in_lab(lab.pk):
        return [
            _with_new_password(member)
            for member in Member.objects.filter(email__endswith="@demo.example").order_by("pk")
        ]


def was_interrupted() -> bool:
    """The passwords are given last, so a demo lab that has none was stopped on the way."""
    with all_labs():
        people = Member.objects.filter(lab__is_demo=True)
        return people.exists() and not any(member.has_usable_password() for member in people)


@contextmanager
def running_tasks(mode: str) -> Iterator[None]:
    usual, settings.TASK_MODE = settings.TASK_MODE, mode
    try:
        yield
    finally:
        settings.TASK_MODE = usual


def _with_new_password(member: Member) -> tuple[str, str, str]:
    password = secrets.token_urlsafe(12)
    member.password = make_password(password)
    member.save(update_fields=["password"])
    return member.email.partition("@")[0], member.email, password


class Story:
    def __init__(self, lab: Lab) -> None:
        self.lab, self.kit = lab, make_kit(lab.today())
        self.visits = count()
        # The portal's ids are made up too.
        for portal_id, instrument in enumerate(Instrument.objects.order_by("pk"), 9_000_001):
            instrument.portal_id = portal_id
            instrument.save(update_fields=["portal_id"])
        numbers = {"kind": Client.Kind.COMPANY, "inn": "0000000000", "ogrn": "0000000000000"}
        self.client = Client.objects.create(
            name="ООО «Вымышленный заказчик»", legal_address="г. Примерск, пр. Условный, д. 7", **numbers
        )
        people = {
            role: Member.objects.create(
                email=f"{login}@demo.example",
                name=name,
                post=post,
                role=role,
                password=make_password(None),
                client=self.client if role == Role.CLIENT else None,
                portal_id=None if role == Role.CLIENT else portal_id,
            )
            for portal_id, (role, (login, name, post)) in enumerate(PEOPLE.items(), 8_000_001)
        }
        self.engineer, self.supervisor = people[Role.ENGINEER], people[Role.SUPERVISOR]

    def tell(self, *, wait: bool = True) -> None:
        finish = self.approve if wait else self.leave_to_sweep
        with self.failing_on_an_expired_key():
            examples = [
                self.submit(self.draft(method, index))
                for method in METHODS
                for index in range(len(standard(method).examples(self.kit)))
            ]
            amended, withdrawn, returned, unwanted = (self.submit(self.draft()) for _each in range(4))
            self.submit(self.draft(index=0))
            self.draft(index=0)
            last = self.submit(self.draft())
        issued = [finish(example) for example in examples]
        finish(self.submit(self.amend(self.approve(amended))))
        with acting_as(self.supervisor):
            reason = "Заказчик сообщил, что источник работал не в обычном режиме."
            amendments.withdraw(self.supervisor, self.approve(withdrawn), reason)
            review.send_back(
                self.supervisor, returned, returned.submission_id or 0, "Уточните, где стоит источник шума."
            )
        with acting_as(self.engineer):
            next_visit = repeat_protocol(self.engineer, issued[0])
            planning.plan(self.engineer, next_visit, self.engineer, self.lab.today() + BETWEEN_VISITS, repeat_months=3)
            closing.cancel(self.engineer, unwanted, "Заказчик отказался от работы.")
        self.leave_to_sweep(last)

    def draft(self, method: str = next(iter(METHODS)), index: int = -1) -> Protocol:
        kit = replace(self.kit, day=self.kit.day - next(self.visits) * BETWEEN_VISITS)
        with acting_as(self.engineer):
            return draft_example(self.engineer, self.client, method, standard(method).examples(kit)[index], kit)

    def submit(self, protocol: Protocol) -> Protocol:
        with acting_as(self.engineer):
            review.submit(self.engineer, protocol)
        return current(protocol)

    def leave_to_sweep(self, submitted: Protocol) -> Protocol:
        """As if its message had been lost: it stays approved until the running server's sweep issues it."""
        with running_tasks("sweep"):
            return self.approve(submitted, State.APPROVED)

    def approve(self, protocol: Protocol, outcome: State = State.ISSUED) -> Protocol:
        with acting_as(self.supervisor):
            review.approve(self.supervisor, protocol, protocol.submission_id or 0)
        protocol = current(protocol)
        if protocol.state != outcome:
            raise OperatorError(f"A demo protocol is {protocol.state}, not {outcome}: {protocol.failure}")
        return protocol

    def amend(self, protocol: Protocol) -> Protocol:
        with acting_as(self.engineer):
            amendment = amendments.amend(self.engineer, protocol)
            type_in(amendment, {"amendment_reason": "Опечатка в номере договора.", "basis": "Договор № 71-Д"})
        return amendment

    @contextmanager
    def failing_on_an_expired_key(self) -> Iterator[None]:
        """The body runs while the key expires. The lab gets a good key afterwards, so trying again works."""
        failed, voided = (self.leave_to_sweep(self.submit(self.draft())) for _each in range(2))
        seal_keys.install_key(generate_self_signed(self.lab.legal_name, SHORT_KEY_LIFE), "")
        expiry = time.monotonic() + SHORT_KEY_LIFE.total_seconds()
        yield
        time.sleep(max(0, expiry - time.monotonic()))
        issue(failed.pk)
        issue(voided.pk)
        with acting_as(self.supervisor):
            closing.void(self.supervisor, voided, "Протокол оформлен повторно по ошибке.")
        seal_keys.generate_key()
